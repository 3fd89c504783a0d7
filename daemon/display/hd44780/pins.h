/* The `pins` key: which expander bit or GPIO line drives which of the module's inputs. */
#ifndef LCDMUX_DISPLAY_HD44780_PINS_H
#define LCDMUX_DISPLAY_HD44780_PINS_H

#include <stdint.h>

#include "display/hd44780/script.h"

/* Fills in the default for the interface, and checks that it has the pins it needs. */
bool pins_complete(struct panel_settings *settings, struct error *error);

static inline bool pin_is_wired(const struct pins *pins, enum pin pin)
{
	return pins->line[pin] >= 0;
}

/* A set of levels has one bit for each enum pin. */
#define PIN_LEVEL(pin) (1U << (pin))

static inline uint32_t pins_light_level(const struct pins *pins, bool on)
{
	return on != pins->light_inverted ? PIN_LEVEL(PIN_LIGHT) : 0;
}

/* The levels of RS and the light during a step. On the plate, this pin lights the blue. */
static inline uint32_t pins_control_levels(const struct script *script, const struct op *op)
{
	return pins_light_level(&script->settings->pins, script->light & LIGHT_BLUE) |
	       (op->kind == OP_DATA ? PIN_LEVEL(PIN_RS) : 0);
}

static inline uint32_t pins_enable_level(const struct script *script)
{
	return PIN_LEVEL(script->controller ? PIN_E2 : PIN_E);
}

#endif
