/* Carries commands and data to an OLED, on I2C or SPI. */
#include <stdlib.h>

#include "display/oled/internal.h"
#include "hw/gpio.h"
#include "hw/i2c.h"
#include "hw/kernel.h"
#include "hw/spi.h"
#include "proto/base/alloc.h"

enum {
	SPI_MODE = 0,
	SPI_USUAL_HZ = 4000000, /* the most that the SH1106 and SH1107 take */
	SPI_BUFFER_BYTES = 132, /* a page of the widest memory */
	/* The controllers need microseconds, but modules have capacitors on the reset pin. */
	RESET_LOW_MS = 10,
	RESET_RECOVERY_MS = 100,
	NS_PER_MS = 1000000,
};

struct oled_bus {
	enum oled_byte kind;	/* of the bytes being gathered */
	struct i2c_stream *i2c; /* NULL on SPI, which has the other members */

	struct spi_device spi;
	struct gpio_outputs lines;
	uint8_t gathered[SPI_BUFFER_BYTES];
	size_t count;
	uint64_t sent;
	bool failed;
	struct error failure;
};

static bool open_i2c(struct oled_bus *bus, const struct panel_settings *settings,
		     struct error *error)
{
	struct i2c_target target = { .device = settings->device,
				     .address = settings->address,
				     .hz = settings->bus_hz,
				     .min_length = 2 };

	bus->i2c = i2c_open(target, error);
	return bus->i2c != NULL;
}

/* A released line may become an input, and a low reset pin darkens the glass. Where the pull-up
 * outlasts the request, the last picture stays. */
static bool open_spi(struct oled_bus *bus, const struct panel_settings *settings,
		     struct error *error)
{
	bus->spi = (struct spi_device){ .path = settings->device,
					.mode = SPI_MODE,
					.hz = settings->bus_hz ? settings->bus_hz : SPI_USUAL_HZ };
	bus->lines = (struct gpio_outputs){ .chip = settings->gpio_chip,
					    .lines = settings->pins.line,
					    .count = PIN_COUNT,
					    .levels = PIN_LEVEL(PIN_RESET),
					    .pulled_up = true,
					    .fd = -1 };
	return spi_open(&bus->spi, error) && gpio_outputs_open(&bus->lines, error);
}

struct oled_bus *oled_bus_open(const struct panel_settings *settings, struct error *error)
{
	struct oled_bus *bus = xcalloc(1, sizeof *bus);

	bus->spi.fd = bus->lines.fd = -1;
	if ((settings->interface == INTERFACE_SPI ? open_spi : open_i2c)(bus, settings, error))
		return bus;
	oled_bus_close(bus);
	return NULL;
}

void oled_bus_close(struct oled_bus *bus)
{
	i2c_close(bus->i2c);
	kernel_close(bus->lines.fd);
	kernel_close(bus->spi.fd);
	free(bus);
}

static void set_lines(struct oled_bus *bus, uint32_t levels)
{
	bus->failed = bus->failed || !gpio_outputs_set(&bus->lines, levels, &bus->failure);
}

static void flush_spi(struct oled_bus *bus)
{
	if (!bus->count)
		return;
	set_lines(bus, PIN_LEVEL(PIN_RESET) | (bus->kind == OLED_DATA ? PIN_LEVEL(PIN_DC) : 0));
	bus->failed =
		bus->failed || !spi_write(&bus->spi, bus->gathered, bus->count, &bus->failure);
	if (!bus->failed)
		bus->sent += bus->count;
	bus->count = 0;
}

void oled_bus_reset(struct oled_bus *bus)
{
	if (bus->i2c || bus->lines.lines[PIN_RESET] < 0)
		return;
	set_lines(bus, 0);
	oled_bus_pause(bus, RESET_LOW_MS);
	set_lines(bus, PIN_LEVEL(PIN_RESET));
	oled_bus_pause(bus, RESET_RECOVERY_MS);
}

void oled_bus_put(struct oled_bus *bus, enum oled_byte kind, uint8_t byte)
{
	if (bus->i2c) {
		if (kind != bus->kind)
			i2c_end_message(bus->i2c);
		if (!i2c_in_message(bus->i2c))
			i2c_put(bus->i2c, kind);
		i2c_put(bus->i2c, byte);
	} else {
		if (kind != bus->kind || bus->count == sizeof bus->gathered)
			flush_spi(bus);
		bus->gathered[bus->count++] = byte;
	}
	bus->kind = kind;
}

void oled_bus_pause(struct oled_bus *bus, int ms)
{
	if (bus->i2c) {
		i2c_pause(bus->i2c, ms * NS_PER_MS);
		return;
	}
	flush_spi(bus);
	if (!bus->failed)
		pause_ns(ms * NS_PER_MS);
}

enum transfer_result oled_bus_finish(struct oled_bus *bus, struct error *error)
{
	if (bus->i2c)
		return i2c_finish(bus->i2c, error);
	flush_spi(bus);
	if (!bus->failed)
		return TRANSFER_DONE;
	*error = bus->failure;
	return TRANSFER_FAILED;
}

uint64_t oled_bus_bytes_sent(const struct oled_bus *bus)
{
	return bus->i2c ? i2c_bytes_sent(bus->i2c) : bus->sent;
}
