/* An I2C expander: each byte on the wire becomes the levels of the module's 4-bit bus. A PCF8574
 * takes nothing else; an MCP230xx wants the number of its port first in every message. */
#include "display/hd44780/bus.h"
#include "display/hd44780/mcp230xx.h"
#include "display/hd44780/pins.h"

/* Short waits are filled with repeated bytes, which keeps them within one message. */
enum { MAX_PADDING = 12 };

struct port {
	struct bus *bus;
	int number; /* of its register; negative if it has none */
	uint32_t enable;
	uint32_t levels; /* as last sent */
	bool settled;	 /* whether any were, in this script */
};

static uint8_t byte_of(const struct pins *pins, uint32_t levels)
{
	uint8_t byte = 0;

	for (int pin = 0; pin < PIN_COUNT; pin++)
		if (levels & PIN_LEVEL(pin) && pin_is_wired(pins, pin))
			byte |= 1U << pins->line[pin];
	return byte;
}

static void put_levels(struct port *port, uint32_t levels)
{
	struct i2c_stream *i2c = port->bus->i2c;

	if (port->number >= 0 && !i2c_in_message(i2c))
		i2c_put(i2c, (uint8_t)port->number);
	i2c_put(i2c, byte_of(&port->bus->settings->pins, levels));
	port->levels = levels;
	port->settled = true;
}

static void put_nibble(struct port *port, uint32_t control, uint32_t nibble)
{
	uint32_t levels = control | nibble << PIN_D4;

	/* Data counts only as E falls, but RS must have settled before E rises. */
	if (!port->settled || (port->levels ^ levels) & PIN_LEVEL(PIN_RS))
		put_levels(port, levels);
	put_levels(port, levels | port->enable);
	put_levels(port, levels);
}

static void wait_for(struct port *port, const struct op *op)
{
	int32_t byte_ns = I2C_BYTE_BITS * i2c_bit_ns(port->bus->i2c);
	/* E takes two bytes to fall again anyway. */
	int32_t padding = (op->busy_ns + byte_ns - 1) / byte_ns - 2;

	if (padding > MAX_PADDING)
		i2c_pause(port->bus->i2c, op->busy_ns);
	else
		while (padding-- > 0)
			put_levels(port, port->levels);
}

static enum transfer_result play(struct bus *bus, const struct script *script, struct error *error)
{
	struct port port = { bus, mcp230xx_port(bus->settings),
			     .enable = pins_enable_level(script) };

	for (const struct op *op = script->ops; op < script->ops + script->count; op++) {
		uint32_t control = pins_control_levels(script, op);

		if (op->kind == OP_REST) {
			if (port.number >= 0)
				mcp230xx_set_up(bus, byte_of(&bus->settings->pins, control),
						script->light);
			put_levels(&port, control);
		} else {
			put_nibble(&port, control, op->byte >> 4);
			if (op->kind != OP_HALF_COMMAND)
				put_nibble(&port, control, op->byte & 0x0f);
		}
		wait_for(&port, op);
	}
	return i2c_finish(bus->i2c, error);
}

bool bus_open_expander(struct bus *bus, struct error *error)
{
	/* A jump is a command, with RS changing before and after. */
	bus->costs = (struct costs){ .byte = 4, .jump = 1 + 4 + 1 };
	bus->play = play;
	return bus_open_i2c(bus, mcp230xx_port(bus->settings) >= 0 ? 2 : 1, error);
}
