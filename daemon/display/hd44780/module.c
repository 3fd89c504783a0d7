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
