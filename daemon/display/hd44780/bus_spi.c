/* The RW1063's 4-line SPI: a byte a transfer, with RS on a GPIO line. */
#include "display/hd44780/bus.h"
#include "display/hd44780/internal.h"
#include "hw/kernel.h"

enum { MODE = 3, DEFAULT_HZ = 400000 };

static enum transfer_result send_batch(struct bus *bus, const struct batch *batch,
				       struct error *error)
{
	for (const struct op *op = batch->ops; op < batch->ops + batch->count; op++) {
		if (!gpio_outputs_set(&bus->lines, pins_control_levels(batch, op), error))
			return TRANSFER_FAILED;
		if (op->kind != OP_IDLE) {
			if (!spi_write(&bus->spi, &op->byte, 1, error))
				return TRANSFER_FAILED;
			bus->ops_sent++;
		}
		pause_ns(op->busy_ns);
	}
	return TRANSFER_DONE;
}

bool bus_open_spi(struct bus *bus, struct error *error)
{
	const struct panel_settings *settings = bus->settings;

	bus->send = send_batch;
	bus->spi = (struct spi_device){ .path = settings->device,
					.mode = MODE,
					.hz = settings->bus_hz ? settings->bus_hz : DEFAULT_HZ };
	return spi_open(&bus->spi, error) && bus_open_lines(bus, settings->gpio_chip, error);
}
