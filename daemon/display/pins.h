/* The `pins` key says which expander bit or GPIO line drives each input of a module. These are the
 * checks that the families of displays share. */
#pragma once

#include "display/settings.h"

/* A set of pins, or of their levels, has one bit for each enum pin. */
#define PIN_LEVEL(pin) (1U << (pin))

static inline bool pin_is_wired(const struct pins *pins, enum pin pin)
{
	return pins->line[pin] >= 0;
}

uint32_t pins_wired(const struct pins *pins);
void pins_unwire(struct pins *pins);

/* Checks that every needed pin is wired, and no other but the optional ones. The error for a
 * missing pin shows the example. */
bool pins_check_set(const struct panel_settings *settings, uint32_t needed, uint32_t optional,
		    const char *example, struct error *error);

/* Checks that no two pins share a line, and that an expander has those bits. */
bool pins_check_numbers(const struct panel_settings *settings, struct error *error);
