/* An I2C expander: each byte on the wire becomes the levels of the module's 4-bit bus. A PCF8574
 * takes nothing else; an MCP230xx wants the number of its port first in every message. */
#include "display/hd44780/bus.h"

/* With BANK set, an MCP23017 is two MCP23008 in a row. Only then can one port be written again
 * and again; without it, the bytes of a message go to both in turn. */
enum { IODIR, IPOL, IOCON = 5, GPPU, GPIO = 9, OLAT, PORT_B = 0x10, IOCON_WITHOUT_BANK = 0x0a };
enum { IOCON_BANK = 0x80, IOCON_STAY = 0x20 /* on the register after a byte */ };

/* Port A of the plate. The keys pull their pins low, and the colours light when low. */
enum { PLATE_KEYS = 0x1f, PLATE_RED = 0x40, PLATE_GREEN = 0x80 };

/* The register that holds the module's lines, or -1 on a PCF8574, which has no registers. */
static int mcp230xx_port(const struct panel_settings *settings)
{
	if (settings->interface == INTERFACE_MCP23017)
		return PORT_B + OLAT;
	return settings->interface == INTERFACE_MCP23008 ? OLAT : -1;
}

/* If BANK is clear already, this reaches a register of interrupts that is 0 anyway. */
static void clear_bank(struct i2c_stream *i2c)
{
	i2c_put_register(i2c, IOCON, 0);
}

static void set_up_plate(struct i2c_stream *i2c, unsigned light)
{
	clear_bank(i2c);
	i2c_put_register(i2c, IOCON_WITHOUT_BANK, IOCON_BANK | IOCON_STAY);
	i2c_put_register(i2c, OLAT,
			 (light & LIGHT_RED ? 0 : PLATE_RED) |
				 (light & LIGHT_GREEN ? 0 : PLATE_GREEN));
	i2c_put_register(i2c, IODIR, (uint8_t) ~(PLATE_RED | PLATE_GREEN));
	i2c_put_register(i2c, GPPU, PLATE_KEYS);
	/* A key that is held then reads as 1, and a chip that was reset unnoticed as none. */
	i2c_put_register(i2c, IPOL, PLATE_KEYS);
}

/* Brings the chip from any state to one in which a message is the port's register number followed
 * by any number of its values. The port starts at the given value. */
static void mcp230xx_set_up(struct link *link, uint8_t port, unsigned light)
{
	int latch = mcp230xx_port(link->settings);

	if (link->settings->interface == INTERFACE_MCP23017)
		set_up_plate(link->i2c, light);
	else
		i2c_put_register(link->i2c, IOCON, IOCON_STAY);
	/* The levels come first, so that no pin starts as an output at a wrong one. */
	i2c_put_register(link->i2c, (uint8_t)latch, port);
	i2c_put_register(link->i2c, (uint8_t)(latch - OLAT + IODIR), 0);
}

enum transfer_result plate_read_keys(struct link *link, unsigned *keys)
{
	uint8_t pins = 0;
	enum transfer_result result = i2c_read_register(link->i2c, GPIO, &pins, link->fault);

	*keys = pins & PLATE_KEYS;
	return result;
}

void plate_restore(struct link *link)
{
	clear_bank(link->i2c);
	link_finish(link);
}

/* Short waits are filled with repeated bytes, which keeps them within one message. */
enum { MAX_PADDING = 12 };

struct port {
	struct link *link;
	int number; /* of its register; negative if it has none */
	uint32_t enable;
	uint32_t levels; /* as last sent */
	bool has_sent;	 /* whether any were, in this batch */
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
	struct i2c_stream *i2c = port->link->i2c;

	if (port->number >= 0 && !i2c_in_message(i2c))
		i2c_put(i2c, (uint8_t)port->number);
	i2c_put(i2c, byte_of(&port->link->settings->pins, levels));
	port->levels = levels;
	port->has_sent = true;
}

static void put_nibble(struct port *port, uint32_t control, uint32_t nibble)
{
	uint32_t levels = control | nibble << PIN_D4;

	/* Data counts only as E falls, but RS must have settled before E rises. */
	if (!port->has_sent || (port->levels ^ levels) & PIN_LEVEL(PIN_RS))
		put_levels(port, levels);
	put_levels(port, levels | port->enable);
	put_levels(port, levels);
}

static void wait_for(struct port *port, const struct op *op)
{
	int32_t byte_ns = I2C_BYTE_BITS * i2c_bit_ns(port->link->i2c);
	/* E takes two bytes to fall again anyway. */
	int32_t padding = (op->busy_ns + byte_ns - 1) / byte_ns - 2;

	if (padding > MAX_PADDING)
		i2c_pause(port->link->i2c, op->busy_ns);
	else
		while (padding-- > 0)
			put_levels(port, port->levels);
}

static void send_batch(struct link *link, const struct batch *batch)
{
	struct port port = { link, mcp230xx_port(link->settings),
			     .enable = pins_enable_level(batch) };

	for (const struct op *op = batch->ops; op < batch->ops + batch->count; op++) {
		uint32_t control = pins_control_levels(batch, op);

		if (op->kind == OP_IDLE) {
			if (port.number >= 0)
				mcp230xx_set_up(link, byte_of(&link->settings->pins, control),
						batch->light);
			put_levels(&port, control);
		} else {
			put_nibble(&port, control, op->byte >> 4);
			if (op->kind != OP_HALF_COMMAND)
				put_nibble(&port, control, op->byte & 0x0f);
		}
		wait_for(&port, op);
	}
}

bool bus_open_expander(struct bus *bus, struct link *link)
{
	/* A jump is a command, with RS changing before and after. */
	*bus = (struct bus){ { .byte = 4, .jump = 1 + 4 + 1 }, send_batch };
	return link_open_i2c(link, mcp230xx_port(link->settings) >= 0 ? 2 : 1);
}
