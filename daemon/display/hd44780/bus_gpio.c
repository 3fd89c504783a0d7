/* The buses that have RS on a GPIO line: the module's parallel bus, four or eight bits wide, and
 * the RW1063's 4-line SPI, which takes a byte a transfer. */
#include "display/hd44780/bus.h"
#include "hw/kernel.h"

/* The data sheets' figures for 2.7 V, which also hold at 5 V, rounded up to a 1000 ns cycle. */
enum { SET_UP_NS = 200, E_HIGH_NS = 500, HOLD_NS = 300 };

enum { SPI_MODE = 3, SPI_USUAL_HZ = 400000 };

static bool set_for(struct gpio_outputs *outputs, uint32_t levels, int32_t ns, struct error *error)
{
	if (!gpio_outputs_set(outputs, levels, error))
		return false;
	pause_ns(ns);
	return true;
}

static bool strobe(struct gpio_outputs *outputs, uint32_t levels, uint32_t enable,
		   struct error *error)
{
	return set_for(outputs, levels, SET_UP_NS, error) &&
	       set_for(outputs, levels | enable, E_HIGH_NS, error) &&
	       set_for(outputs, levels, HOLD_NS, error);
}

static bool send_op(struct bus *bus, const struct batch *batch, const struct op *op,
		    struct error *error)
{
	const struct pins *pins = &bus->settings->pins;
	uint32_t control = pins_control_levels(batch, op), enable = pins_enable_level(batch);
	uint32_t byte = op->byte;

	if (op->kind == OP_IDLE)
		return gpio_outputs_set(&bus->lines, control, error);
	if (bus->settings->interface == INTERFACE_SPI)
		return gpio_outputs_set(&bus->lines, control, error) &&
		       spi_write(&bus->spi, &op->byte, 1, error);
	if (!strobe(&bus->lines, control | byte << PIN_D0, enable, error))
		return false;
	if (op->kind == OP_HALF_COMMAND || pin_is_wired(pins, PIN_D0))
		return true;
	return strobe(&bus->lines, control | (byte & 0x0f) << PIN_D4, enable, error);
}

static enum transfer_result send_batch(struct bus *bus, const struct batch *batch,
				       struct error *error)
{
	for (const struct op *op = batch->ops; op < batch->ops + batch->count; op++) {
		if (!send_op(bus, batch, op, error))
			return TRANSFER_FAILED;
		bus->ops_sent += op->kind != OP_IDLE;
		pause_ns(op->busy_ns);
	}
	return TRANSFER_DONE;
}

/* With the light on, and every other line low. */
static bool open_lines(struct bus *bus, const char *chip, struct error *error)
{
	const struct pins *pins = &bus->settings->pins;

	bus->lines = (struct gpio_outputs){ .chip = chip,
					    .lines = pins->line,
					    .count = PIN_COUNT,
					    .levels = pins_light_level(pins, true) };
	bus->send = send_batch;
	return gpio_outputs_open(&bus->lines, error);
}

bool bus_open_gpio(struct bus *bus, struct error *error)
{
	return open_lines(bus, bus->settings->device, error);
}

bool bus_open_spi(struct bus *bus, struct error *error)
{
	const struct panel_settings *settings = bus->settings;

	bus->spi = (struct spi_device){ .path = settings->device,
					.mode = SPI_MODE,
					.hz = settings->bus_hz ? settings->bus_hz : SPI_USUAL_HZ };
	return spi_open(&bus->spi, error) && open_lines(bus, settings->gpio_chip, error);
}
