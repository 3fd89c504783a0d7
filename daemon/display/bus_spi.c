/* The RW1063's 4-line SPI: a byte a transfer through spidev, with RS on a GPIO line. */
#include <errno.h>
#include <linux/spi/spidev.h>

#include "display/bus.h"
#include "display/gpio_outputs.h"
#include "display/pins.h"
#include "hw/device.h"
#include "hw/kernel.h"
#include "hw/pause.h"
#include "proto/base/alloc.h"

struct spi_bus {
	struct bus bus;
	int fd;
	struct gpio_outputs outputs;
};

static bool call(const struct spi_bus *spi, const char *device, unsigned long request,
		 void *argument, struct error *error)
{
	int result = kernel_ioctl(spi->fd, request, argument);

	if (result == -EINVAL)
		return refuse(error,
			      "%s cannot do SPI mode 3 at this speed; change bus_speed, or use "
			      "another controller (SPI0 on a Raspberry Pi)",
			      device);
	return result >= 0 || device_refuse(DEVICE_SPI, device, -result, error);
}

static enum bus_result play(struct bus *bus, const struct script *script, struct error *error)
{
	struct spi_bus *spi = (struct spi_bus *)bus;
	const struct panel_settings *settings = script->settings;

	for (const struct op *op = script->ops; op < script->ops + script->count; op++) {
		struct spi_ioc_transfer transfer = {
			.tx_buf = (uintptr_t)&op->byte,
			.len = 1,
			.speed_hz =
				(uint32_t)(settings->bus_hz ? settings->bus_hz : ASSUMED_BUS_HZ),
			.bits_per_word = 8,
		};

		if (!gpio_outputs_set(&spi->outputs, pins_control_levels(&settings->pins, op),
				      error))
			return BUS_FAILED;
		if (op->kind != OP_REST) {
			if (!call(spi, settings->device, SPI_IOC_MESSAGE(1), &transfer, error))
				return BUS_FAILED;
			bus->bytes++;
		}
		pause_ns(op->busy_ns);
	}
	return BUS_DONE;
}

static void release(struct bus *bus)
{
	struct spi_bus *spi = (struct spi_bus *)bus;

	kernel_close(spi->outputs.fd);
	kernel_close(spi->fd);
}

struct bus *bus_spi_open(const struct panel_settings *settings, struct error *error)
{
	struct spi_bus *spi = xcalloc(1, sizeof(*spi));
	uint8_t mode = SPI_MODE_3; /* and with it the top bit first, and chip select low */

	spi->bus = (struct bus){ .costs = { 1, 1 }, .play = play, .release = release };
	spi->outputs.fd = -1;
	spi->fd = device_open(DEVICE_SPI, settings->device, error);
	if (spi->fd >= 0 && call(spi, settings->device, SPI_IOC_WR_MODE, &mode, error) &&
	    gpio_outputs_open(&spi->outputs, settings->gpio_chip, &settings->pins, error))
		return &spi->bus;
	bus_close(&spi->bus);
	return NULL;
}
