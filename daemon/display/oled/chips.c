/* A row for each controller. Its set-up must put right every register that noise can reach and
 * paint.c does not write, and change nothing on a chip that is already set up. */
#include "display/oled/parts.h"

enum { USUAL_ADDRESS = 0x3c };

#define SHIFT_PERIOD (5 * MINUTE)
#define SETUP(...) .setup = { __VA_ARGS__ }, .setup_length = sizeof((uint8_t[]){ __VA_ARGS__ })

/* clang-format off */
static const struct oled_chip ssd1306 = {
	.columns = 128,
	SETUP(0x2e,		/* no scrolling */
	      0x23, 0x00,	/* no fading */
	      0xd6, 0x00,	/* no zoom */
	      0x20, 0x02,	/* address by pages */
	      0xd5, 0x80,	/* the oscillator */
	      0x8d, 0x14,	/* the charge pump on */
	      0xd9, 0xf1,	/* precharge */
	      0xdb, 0x40),	/* the deselect level */
};

/* It has no charge pump, but modules sold under its name may hold an SSD1306. Each chip takes the
 * argument of a command that it lacks for half a column address, which does no harm. */
static const struct oled_chip ssd1309 = {
	.columns = 128,
	SETUP(0xfd, 0x12,	/* commands unlocked; the rest as above */
	      0x2e, 0x23, 0x00, 0xd6, 0x00, 0x20, 0x02, 0xd5, 0xa0, 0x8d, 0x14, 0xd9, 0xd3,
	      0xdb, 0x20),
};

static const struct oled_chip sh1106 = {
	.columns = 132,
	.warm_up_ms = 100,
	SETUP(0xee,		/* out of read-modify-write */
	      0xd5, 0x80,	/* the oscillator */
	      0xad, 0x8b,	/* the charge pump on */
	      0x32,		/* at 8 V */
	      0xd9, 0x1f,	/* precharge */
	      0xdb, 0x40),	/* the deselect level */
};
/* clang-format on */

const struct model oled_models[] = {
	{ "ssd1306", &oled_driver, INTERFACE_I2C, USUAL_ADDRESS, SHIFT_PERIOD, &ssd1306 },
	{ "sh1106", &oled_driver, INTERFACE_I2C, USUAL_ADDRESS, SHIFT_PERIOD, &sh1106 },
	{ "ssd1309", &oled_driver, INTERFACE_I2C, USUAL_ADDRESS, SHIFT_PERIOD, &ssd1309 },
	{ 0 },
};
