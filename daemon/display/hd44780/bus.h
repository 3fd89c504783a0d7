/* A bus sends batches of operations to a controller. Each kind of bus has a file. */
#pragma once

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

/* For Adafruit's plate: leaves the registers numbered as after power-on, as other programs expect.
 */
void plate_restore(struct bus *bus);

/* bus_open() calls one of these, by the interface. */
bool bus_open_native(struct bus *bus, struct error *error);
bool bus_open_expander(struct bus *bus, struct error *error);
bool bus_open_gpio(struct bus *bus, struct error *error);
bool bus_open_spi(struct bus *bus, struct error *error);

/* Opens bus->i2c. min_length is as in struct i2c_target. */
bool bus_open_i2c(struct bus *bus, size_t min_length, struct error *error);

/* Opens bus->lines, with the light on and every other line low. */
bool bus_open_lines(struct bus *bus, const char *chip, struct error *error);
