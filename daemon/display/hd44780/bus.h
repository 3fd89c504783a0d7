/* A bus sends batches of operations to a controller. The kinds of bus are in bus_*.c. */
#pragma once

#include "display/driver.h"
#include "display/hd44780/diff.h"

struct bus {
	struct costs costs;
	/* Ends with the wait until the controller is ready for another batch. The caller finishes
	 * the link. */
	void (*send)(struct link *link, const struct batch *batch);
};

/* Each opens the link as its kind of bus needs it, and fills in *bus. */
bool bus_open_native(struct bus *bus, struct link *link);
bool bus_open_expander(struct bus *bus, struct link *link);
bool bus_open_gpio(struct bus *bus, struct link *link);

/* For Adafruit's plate: gives a bit for each enum plate_key that is held. */
enum transfer_result plate_read_keys(struct link *link, unsigned *keys);

/* For Adafruit's plate: restores the power-on numbers of its registers, for other programs. */
void plate_restore(struct link *link);

static inline uint32_t pins_light_level(const struct pins *pins, bool on)
{
	return on != pins->light_inverted ? PIN_LEVEL(PIN_LIGHT) : 0;
}

/* The levels of RS and the light during an operation. On Adafruit's plate, the light pin is the
 * blue LED's. */
static inline uint32_t pins_control_levels(const struct batch *batch, const struct op *op)
{
	return pins_light_level(&batch->settings->pins, batch->light & LIGHT_BLUE) |
	       (op->kind == OP_DATA ? PIN_LEVEL(PIN_RS) : 0);
}

static inline uint32_t pins_enable_level(const struct batch *batch)
{
	return PIN_LEVEL(batch->controller ? PIN_E2 : PIN_E);
}
