/* The models of the HD44780 family, with the extra start-up steps that some controllers need. */
#include "display/hd44780/internal.h"

enum { WAKE_UP_NS = 5000000, WAKE_UP_CALLS = 2 };

/* The AiP31068 of Grove's, Waveshare's and DFRobot's modules is an HD44780 with its own I2C. Those
 * makers all repeat the Function Set after power-on. */
static void set_up_aip31068(struct batch *batch, uint8_t function, bool cold)
{
	for (int i = 0; cold && i < WAKE_UP_CALLS; i++) {
		batch_command(batch, function);
		batch_wait(batch, WAKE_UP_NS);
	}
}

static const struct module aip31068 = { 37000, 1520000, 16, 2, .set_up = set_up_aip31068 };

/* The ST7032 makes the voltage for its glass itself, and stays blank until these instructions, from
 * its second instruction table, have set that up. */
enum {
	FUNCTION_SECOND_TABLE = 0x01,
	BIAS_AND_OSCILLATOR = 0x14, /* 1/5, and about 180 frames a second */
	POWER = 0x50,		    /* with the upper two bits of the contrast */
	POWER_BOOSTER = 0x04,
	FOLLOWER_ON = 0x6c,
	CONTRAST = 0x70, /* with its lower four bits */
};

enum { CONTRAST_AT_3V3 = 35, CONTRAST_AT_5V = 16, VOLTAGE_SETTLES_NS = 200000000 };

static void complete_st7032(struct panel_settings *settings)
{
	settings->rom = ROM_ST7032;
	if (settings->contrast < 0)
		settings->contrast =
			settings->supply == SUPPLY_5V ? CONTRAST_AT_5V : CONTRAST_AT_3V3;
}

/* The Function Set that follows returns to the first table. */
static void set_up_st7032(struct batch *batch, uint8_t function, bool cold)
{
	const struct panel_settings *settings = batch->settings;
	int booster = settings->supply == SUPPLY_5V ? 0 : POWER_BOOSTER;

	batch_command(batch, function);
	batch_command(batch, function | FUNCTION_SECOND_TABLE);
	batch_command(batch, BIAS_AND_OSCILLATOR);
	batch_command(batch, (uint8_t)(CONTRAST | (settings->contrast & 0x0f)));
	batch_command(batch, (uint8_t)(POWER | booster | settings->contrast >> 4));
	batch_command(batch, FOLLOWER_ON);
	/* A heal does not wait: frames would too, and at worst the picture fades in. */
	if (cold)
		batch_wait(batch, VOLTAGE_SETTLES_NS);
}

static const struct module st7032 = {
	.write_ns = 30000,
	.clear_ns = 2000000,
	.cols = 16,
	.rows = 2,
	.has_own_rom = true,
	.has_own_supply = true,
	.complete = complete_st7032,
	.set_up = set_up_st7032,
};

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
	{ "aip31068", &hd44780_driver, INTERFACE_I2C, 0x3e, NEVER, &aip31068 },
	{ "st7032", &hd44780_driver, INTERFACE_I2C, 0x3e, NEVER, &st7032 },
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
