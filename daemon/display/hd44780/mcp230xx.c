#include "display/hd44780/mcp230xx.h"

/* With BANK set, an MCP23017 is two MCP23008 in a row. Only then can one port be written again
 * and again; without it, the bytes of a message go to both in turn. */
enum { IODIR, IPOL, IOCON = 5, GPPU, GPIO = 9, OLAT, PORT_B = 0x10, IOCON_WITHOUT_BANK = 0x0a };
enum { IOCON_BANK = 0x80, IOCON_STAY = 0x20 /* on the register after a byte */ };

/* Port A of the plate. The keys pull their pins low, and the colours light when low. */
enum { PLATE_KEYS = 0x1f, PLATE_RED = 0x40, PLATE_GREEN = 0x80 };

int mcp230xx_port(const struct panel_settings *settings)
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

void mcp230xx_set_up(struct bus *bus, uint8_t port, unsigned light)
{
	int latch = mcp230xx_port(bus->settings);

	if (bus->settings->interface == INTERFACE_MCP23017)
		set_up_plate(bus->i2c, light);
	else
		i2c_put_register(bus->i2c, IOCON, IOCON_STAY);
	/* The levels come first, so that no pin starts as an output at a wrong one. */
	i2c_put_register(bus->i2c, (uint8_t)latch, port);
	i2c_put_register(bus->i2c, (uint8_t)(latch - OLAT + IODIR), 0);
}

enum transfer_result plate_read_keys(struct bus *bus, unsigned *keys, struct error *error)
{
	uint8_t pins = 0;
	enum transfer_result result = i2c_read_register(bus->i2c, GPIO, &pins, error);

	*keys = pins & PLATE_KEYS;
	return result;
}

void plate_leave(struct bus *bus)
{
	struct error ignored;

	clear_bank(bus->i2c);
	i2c_finish(bus->i2c, &ignored);
}
