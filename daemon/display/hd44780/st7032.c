/* The ST7032 makes the voltage for its glass itself, and is blank until a second table of
 * instructions has set that up. */
#include "display/hd44780/module.h"

enum {
	FUNCTION_SECOND_TABLE = 0x01,
	BIAS_AND_OSCILLATOR = 0x14, /* 1/5, and about 180 frames a second */
	POWER = 0x50,		    /* with the upper two bits of the contrast */
	POWER_BOOSTER = 0x04,
	FOLLOWER_ON = 0x6c,
	CONTRAST = 0x70, /* with its lower four bits */
};

enum { CONTRAST_AT_3V3 = 35, CONTRAST_AT_5V = 16, VOLTAGE_SETTLES_NS = 200000000 };

static void complete(struct panel_settings *settings)
{
	settings->rom = ROM_ST7032;
	if (settings->contrast < 0)
		settings->contrast =
			settings->supply == SUPPLY_5V ? CONTRAST_AT_5V : CONTRAST_AT_3V3;
}

/* The Function Set that follows returns to the first table. */
static void set_up(struct script *script, uint8_t function, bool cold)
{
	const struct panel_settings *settings = script->settings;
	int booster = settings->supply == SUPPLY_5V ? 0 : POWER_BOOSTER;

	script_command(script, function);
	script_command(script, function | FUNCTION_SECOND_TABLE);
	script_command(script, BIAS_AND_OSCILLATOR);
	script_command(script, (uint8_t)(CONTRAST | (settings->contrast & 0x0f)));
	script_command(script, (uint8_t)(POWER | booster | settings->contrast >> 4));
	script_command(script, FOLLOWER_ON);
	/* A heal does not wait: frames would too, and at worst the picture fades in. */
	if (cold)
		script_wait(script, VOLTAGE_SETTLES_NS);
}

const struct module st7032_module = {
	.write_ns = 30000,
	.clear_ns = 2000000,
	.cols = 16,
	.rows = 2,
	.has_own_rom = true,
	.has_own_supply = true,
	.complete = complete,
	.set_up = set_up,
};
