/* The buses that have RS on a GPIO line: the module's parallel bus, four or eight bits wide, and
 * the RW1063's 4-line SPI, which takes a byte a transfer. */
#include "display/hd44780/bus.h"

/* The data sheets' figures for 2.7 V, which also hold at 5 V, rounded up to a 1000 ns cycle. */
enum { SET_UP_NS = 200, E_HIGH_NS = 500, HOLD_NS = 300 };

enum { SPI_MODE = 3, SPI_USUAL_HZ = 400000 };

static void strobe(struct link *link, uint32_t levels, uint32_t enable)
{
	link_set_lines(link, levels);
	link_pause(link, SET_UP_NS);
	link_set_lines(link, levels | enable);
	link_pause(link, E_HIGH_NS);
	link_set_lines(link, levels);
	link_pause(link, HOLD_NS);
}

static void send_op(struct link *link, const struct batch *batch, const struct op *op)
{
	uint32_t control = pins_control_levels(batch, op), enable = pins_enable_level(batch);
	uint32_t byte = op->byte;

	if (op->kind == OP_IDLE) {
		link_set_lines(link, control);
	} else if (link->settings->interface == INTERFACE_SPI) {
		link_set_lines(link, control);
		link_put_spi(link, op->byte);
	} else {
		strobe(link, control | byte << PIN_D0, enable);
		if (op->kind != OP_HALF_COMMAND && !pin_is_wired(&link->settings->pins, PIN_D0))
			strobe(link, control | (byte & 0x0f) << PIN_D4, enable);
		link_count_byte(link);
	}
}

static void send_batch(struct link *link, const struct batch *batch)
{
	for (const struct op *op = batch->ops; op < batch->ops + batch->count; op++) {
		send_op(link, batch, op);
		link_pause(link, op->busy_ns);
	}
}

/* It starts with the light on, and every other line low. */
bool bus_open_gpio(struct bus *bus, struct link *link)
{
	const struct panel_settings *settings = link->settings;

	*bus = (struct bus){ { .byte = 1, .jump = 1 }, send_batch };
	if (settings->interface == INTERFACE_SPI && !link_open_spi(link, SPI_MODE, SPI_USUAL_HZ))
		return false;
	return link_open_lines(link, pins_light_level(&settings->pins, true), false);
}
