/* A bus sends batches of operations to a controller. The kinds of bus are in bus_*.c. */
#pragma once

#include "display/driver.h"
#include "display/hd44780/diff.h"
#include "hw/gpio.h"
#include "hw/i2c.h"
#include "hw/spi.h"

struct bus {
	const struct panel_settings *settings; /* borrowed */
	struct costs costs;
	/* Blocks until the controller is ready for another batch. */
	enum transfer_result (*send)(struct bus *bus, const struct batch *batch,
				     struct error *error);

	/* Each kind of bus opens those that it needs. */
	struct i2c_stream *i2c;
	struct gpio_outputs lines;
	struct spi_device spi;
	uint64_t ops_sent; /* counted where there is no I2C stream to count bytes */
};

/* Takes the completed settings of a real panel, and sends nothing. Even after a failure, call
 * bus_close(). */
bool bus_open(struct bus *bus, const struct panel_settings *settings, struct error *error);
void bus_close(struct bus *bus);

uint64_t bus_bytes_sent(const struct bus *bus);

/* For Adafruit's plate: gives a bit for each enum plate_key that is held. */
enum transfer_result plate_read_keys(struct bus *bus, unsigned *keys, struct error *error);

/* For Adafruit's plate: restores the power-on numbers of its registers, for other programs. */
void plate_restore(struct bus *bus);

/* bus_open() calls one of these, by the interface. */
bool bus_open_native(struct bus *bus, struct error *error);
bool bus_open_expander(struct bus *bus, struct error *error);
bool bus_open_gpio(struct bus *bus, struct error *error);
bool bus_open_spi(struct bus *bus, struct error *error);

/* Opens bus->i2c. min_length is as in struct i2c_target. */
bool bus_open_i2c(struct bus *bus, size_t min_length, struct error *error);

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
