/* The controllers of OLEDs, and the glass that each is sold with. */
#include "display/oled/internal.h"

enum { USUAL_ADDRESS = 0x3c };

#define SHIFT_PERIOD (5 * MINUTE)
#define SETUP(...) .setup = { __VA_ARGS__ }, .setup_length = sizeof((uint8_t[]){ __VA_ARGS__ })

static const struct oled_glass usual_sizes[] = {
	{ 128, 64, .rows_alternate = true },
	{ 128, 32, .rows_alternate = false },
	{ 0 },
};

static const struct oled_glass ssd1306_sizes[] = {
	{ 128, 64, .rows_alternate = true },
	{ 128, 32, .rows_alternate = false },
	{ 96, 16, .starts_at_0 = true },
	{ 72, 40, .rows_alternate = true, .lacks_resistor = true },
	{ 64, 48, .rows_alternate = true },
	{ 64, 32, .rows_alternate = true },
	{ 0 },
};

static const struct oled_glass sh1107_sizes[] = {
	{ 128, 128, .columns_lie_across = false },
	{ 128, 64, .columns_lie_across = true },
	{ 0 },
};

/* A controller's set-up must restore every register that noise can change and paint.c does not
 * write. It must change nothing on a controller that is already set up. */
/* clang-format off */
static const struct oled_chip ssd1306 = {
	.sizes = ssd1306_sizes,
	.columns = 128,
	.full_contrast = 0xcf,
	.drives = { { 0xf1, 0x40 }, { 0x71, 0x20 }, { 0x21, 0x00 } },
	SETUP(0x2e,		/* no scrolling */
	      0x23, 0x00,	/* no fading */
	      0xd6, 0x00,	/* no zoom */
	      0x20, 0x02,	/* address by pages */
	      0xd5, 0x80,	/* the oscillator */
	      0x8d, 0x14),	/* the charge pump on */
};

/* It has no charge pump, but modules sold under its name may hold an SSD1306. Each chip takes the
 * argument of a command that it lacks for half a column address, which does no harm. */
static const struct oled_chip ssd1309 = {
	.sizes = usual_sizes,
	.columns = 128,
	.full_contrast = 0xcf,
	.drives = { { 0xd3, 0x20 }, { 0x73, 0x20 }, { 0x23, 0x00 } },
	SETUP(0xfd, 0x12,	/* commands unlocked; the rest as above */
	      0x2e, 0x23, 0x00, 0xd6, 0x00, 0x20, 0x02, 0xd5, 0xa0, 0x8d, 0x14),
};

/* Its deselect level stays as it is, because a lower one has blanked such glass. */
static const struct oled_chip sh1106 = {
	.sizes = usual_sizes,
	.columns = 132,
	.warm_up_ms = 100,
	.starts_dark = true,
	.full_contrast = 0xcf,
	.drives = { { 0x1f, 0x40 }, { 0x17, 0x40 }, { 0x12, 0x40 } },
	SETUP(0xee,		/* out of read-modify-write */
	      0xd5, 0x80,	/* the oscillator */
	      0xad, 0x8b,	/* the charge pump on */
	      0x32),		/* at 8 V */
};

static const struct oled_chip sh1107 = {
	.sizes = sh1107_sizes,
	.columns = 128,
	.scans_columns = true,
	.warm_up_ms = 100,
	.starts_dark = true,
	.full_contrast = 0x80,
	.drives = { { 0x22, 0x35 }, { 0x21, 0x35 }, { 0x21, 0x35 } },
	SETUP(0xee,		/* out of read-modify-write */
	      0x20,		/* address by pages */
	      0xd5, 0x50,	/* the oscillator */
	      0xad, 0x8a),	/* its converter off, because the module has one */
};
/* clang-format on */

const struct model oled_models[] = {
	{ "ssd1306", &oled_driver, INTERFACE_I2C, USUAL_ADDRESS, SHIFT_PERIOD, &ssd1306 },
	{ "sh1106", &oled_driver, INTERFACE_I2C, USUAL_ADDRESS, SHIFT_PERIOD, &sh1106 },
	{ "sh1107", &oled_driver, INTERFACE_I2C, USUAL_ADDRESS, SHIFT_PERIOD, &sh1107 },
	{ "ssd1309", &oled_driver, INTERFACE_I2C, USUAL_ADDRESS, SHIFT_PERIOD, &ssd1309 },
	{ 0 },
};

/* clang-format off */
const struct appearance oled_appearances[] = {
	{ address_fits_oled, "a small OLED of dots, under an inch across (0.91\" or 0.96\")",
	  "ssd1306", NULL, { "128x64", "128x32" } },
	{ address_fits_oled, "an OLED of dots, 1.3\"", "sh1106", NULL, { NULL } },
	{ address_fits_oled, "a large OLED of dots, 1.54\" or 2.42\"", "ssd1309", NULL, { NULL } },
	{ address_fits_oled, "a tiny OLED of dots (0.42\" to 0.69\")",
	  "ssd1306", NULL, { "72x40", "64x48", "64x32", "96x16" } },
	{ address_fits_oled, "a square OLED of dots (1.12\" or 1.5\"), or a FeatherWing of 128x64",
	  "sh1107", NULL, { "128x128", "128x64" } },
	{ 0 },
};
/* clang-format on */

const struct oled_glass *oled_glass_find(const struct model *model, int width, int height)
{
	const struct oled_chip *chip = model->details;

	for (const struct oled_glass *glass = chip->sizes; glass->width; glass++)
		if (glass->width == width && glass->height == height)
			return glass;
	return NULL;
}
