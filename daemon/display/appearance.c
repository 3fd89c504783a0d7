#include "display/appearance.h"

#include "display/address.h"
#include "proto/base/alloc.h"

static bool fits_aip31068(int address)
{
	return address == ADDRESS_AIP31068;
}

/* clang-format off */
#define COMMON_SIZES { "16x2", "20x4", "16x4", "20x2", "40x2", "16x1", "8x2" }

static const struct {
	bool (*fits)(int address);
	struct appearance appearance;
} modules[] = {
	{ address_fits_oled, { "a small OLED of dots, under an inch across (0.91\" or 0.96\")",
		       "ssd1306", NULL, { "128x64", "128x32" } } },
	{ address_fits_oled, { "an OLED of dots, 1.3\"", "sh1106", NULL, { NULL } } },
	{ address_fits_oled, { "a large OLED of dots, 1.54\" or 2.42\"", "ssd1309", NULL, { NULL } } },
	{ fits_aip31068, { "characters, from Grove, Waveshare or DFRobot, with four wires",
			   "aip31068", NULL, { NULL } } },
	{ fits_aip31068, { "characters on thin glass with no contrast screw (AQM, MCCOG)",
			   "st7032", NULL, { "16x2", "8x2", "20x2" } } },
	{ address_fits_backpack, { "characters, with a small board and a contrast screw on the back",
				   "hd44780", NULL, COMMON_SIZES } },
	{ address_fits_mcp230xx, { "characters, with Adafruit's I2C/SPI backpack on the back",
				   "hd44780", "mcp23008", COMMON_SIZES } },
	{ address_fits_mcp230xx, { "characters, on a plate with five keys",
				   "hd44780", "mcp23017", { "16x2" } } },
	{ address_fits_native, { "20x4 characters, Orient Display AMC2004A",
				 "amc2004a", NULL, { NULL } } },
	{ address_fits_native, { "8x2 characters, Orient Display AMC0802B",
				 "amc0802b", NULL, { NULL } } },
	{ address_fits_native, { "20x4 characters, Winstar WH2004A2", "wh2004a2", NULL, { NULL } } },
	{ address_fits_native, { "other characters, with SDA and SCL on the module itself",
				 "rw1063", NULL, COMMON_SIZES } },
};
/* clang-format on */

const struct appearance *probe_appearance(int address, size_t index)
{
	for (size_t i = 0; i < ARRAY_LEN(modules); i++)
		if (modules[i].fits(address) && index-- == 0)
			return &modules[i].appearance;
	return NULL;
}
