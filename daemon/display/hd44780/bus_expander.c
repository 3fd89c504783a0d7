/* A PCF8574 backpack: each byte on the wire becomes the levels of the module's 4-bit bus. */
#include "display/hd44780/bus.h"
#include "display/hd44780/pins.h"

/* Short waits are filled with repeated bytes, which keeps them within one message. */
enum { MAX_PADDING = 12 };

struct port {
	struct bus *bus;
	uint32_t levels; /* as last sent */
	bool settled;	 /* whether any were, in this script */
};

static void put_levels(struct port *port, uint32_t levels)
{
	const struct pins *pins = &port->bus->settings->pins;
	uint8_t byte = 0;

	for (int pin = 0; pin < PIN_COUNT; pin++)
		if (levels & PIN_LEVEL(pin) && pin_is_wired(pins, pin))
			byte |= 1U << pins->line[pin];
	i2c_put(port->bus->i2c, byte);
	port->levels = levels;
	port->settled = true;
}

static void put_nibble(struct port *port, uint32_t control, uint32_t nibble)
{
	uint32_t levels = control | nibble << PIN_D4;

	/* Data counts only as E falls, but RS must have settled before E rises. */
	if (!port->settled || (port->levels ^ levels) & PIN_LEVEL(PIN_RS))
		put_levels(port, levels);
	put_levels(port, levels | PIN_LEVEL(PIN_E));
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
	struct port port = { .bus = bus };

	for (const struct op *op = script->ops; op < script->ops + script->count; op++) {
		uint32_t control = pins_control_levels(&script->settings->pins, op);

		if (op->kind == OP_REST) {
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
	return bus_open_i2c(bus, 1, error);
}
