#include "display/hd44780/module.h"

/* Times are from the makers' data sheets. */
static const struct module amc2004a = { 48000, 1980000, 20, 4, .has_one_size = true };
static const struct module amc0802b = { 48000, 1980000, 8, 2, .has_one_size = true };
static const struct module wh2004a2 = { 18500, 760000, 20, 4, true, .lacks_light = true };
static const struct module mc20805a = { 18500, 760000, 8, 2, .has_one_size = true };
static const struct module rw1063 = { .write_ns = 48000, .clear_ns = 1980000 };
static const struct module hd44780 = { .write_ns = 37000, .clear_ns = 1520000 };

const struct model hd44780_models[] = {
	{ "amc2004a", &hd44780_driver, INTERFACE_I2C, 0x3c, NEVER, &amc2004a },
	{ "amc0802b", &hd44780_driver, INTERFACE_I2C, 0x3c, NEVER, &amc0802b },
	{ "wh2004a2", &hd44780_driver, INTERFACE_I2C, 0x3c, 30 * MINUTE, &wh2004a2 },
	{ "mc20805a", &hd44780_driver, INTERFACE_PCF8574, 0, NEVER, &mc20805a },
	{ "rw1063", &hd44780_driver, INTERFACE_I2C, 0x3c, NEVER, &rw1063 },
	{ "hd44780", &hd44780_driver, INTERFACE_PCF8574, 0, NEVER, &hd44780 },
	{ "aip31068", &hd44780_driver, INTERFACE_I2C, 0x3e, NEVER, &aip31068_module },
	{ "st7032", &hd44780_driver, INTERFACE_I2C, 0x3e, NEVER, &st7032_module },
	{ 0 },
};

static bool fits_aip31068(int address)
{
	return address == ADDRESS_AIP31068;
}

/* clang-format off */
#define COMMON_SIZES { "16x2", "20x4", "16x4", "20x2", "40x2", "16x1", "8x2" }

const struct appearance hd44780_appearances[] = {
	{ fits_aip31068, "characters, from Grove, Waveshare or DFRobot, with four wires",
	  "aip31068", NULL, { NULL } },
	{ fits_aip31068, "characters on thin glass with no contrast screw (AQM, MCCOG)",
	  "st7032", NULL, { "16x2", "8x2", "20x2" } },
	{ address_fits_backpack, "characters, with a small board and a contrast screw on the back",
	  "hd44780", NULL, COMMON_SIZES },
	{ address_fits_mcp230xx, "characters, with Adafruit's I2C/SPI backpack on the back",
	  "hd44780", "mcp23008", COMMON_SIZES },
	{ address_fits_mcp230xx, "characters, on a plate with five keys",
	  "hd44780", "mcp23017", { "16x2" } },
	{ address_fits_native, "20x4 characters, Orient Display AMC2004A",
	  "amc2004a", NULL, { NULL } },
	{ address_fits_native, "8x2 characters, Orient Display AMC0802B",
	  "amc0802b", NULL, { NULL } },
	{ address_fits_native, "20x4 characters, Winstar WH2004A2", "wh2004a2", NULL, { NULL } },
	{ address_fits_native, "other characters, with SDA and SCL on the module itself",
	  "rw1063", NULL, COMMON_SIZES },
	{ 0 },
};
/* clang-format on */
