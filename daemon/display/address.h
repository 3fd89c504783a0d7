/* The I2C addresses at which displays live. */
#ifndef LCDMUX_DISPLAY_ADDRESS_H
#define LCDMUX_DISPLAY_ADDRESS_H

#include <stdbool.h>

enum {
	ADDRESS_FIRST = 0x03,
	ADDRESS_LAST = 0x77,
	ADDRESS_USUAL_MCP230XX = 0x20,
	ADDRESS_USUAL_BACKPACK = 0x27,
	ADDRESS_AIP31068 = 0x3e, /* and the ST7032; neither can have another */
};

static inline bool address_fits_native(int address)
{
	return address >= 0x3c && address <= 0x3f;
}

static inline bool address_fits_oled(int address)
{
	return address == 0x3c || address == 0x3d;
}

static inline bool address_fits_mcp230xx(int address)
{
	return address >= 0x20 && address <= 0x27;
}

/* The PCF8574 and the PCF8574A, which overlaps the native modules. */
static inline bool address_fits_backpack(int address)
{
	return address_fits_mcp230xx(address) || (address >= 0x38 && address <= 0x3f);
}

#endif
