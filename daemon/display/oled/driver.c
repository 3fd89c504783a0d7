/* The OLED family: its controllers, the checks of its settings, and its test pattern. */
#include "display/oled/internal.h"

enum { USUAL_ADDRESS = 0x3c, MAX_COLUMN_OFFSET = 4 };

#define SHIFT_PERIOD (5 * MINUTE)
#define SETUP(...) .setup = { __VA_ARGS__ }, .setup_length = sizeof((uint8_t[]){ __VA_ARGS__ })

/* A controller's set-up must restore every register that noise can change and paint.c does not
 * write. It must change nothing on a controller that is already set up. */
/* clang-format off */
static const struct oled_chip ssd1306 = {
	.columns = 128,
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
	.columns = 128,
	.drives = { { 0xd3, 0x20 }, { 0x73, 0x20 }, { 0x23, 0x00 } },
	SETUP(0xfd, 0x12,	/* commands unlocked; the rest as above */
	      0x2e, 0x23, 0x00, 0xd6, 0x00, 0x20, 0x02, 0xd5, 0xa0, 0x8d, 0x14),
};

/* Its deselect level stays as it is, because a lower one has blanked such glass. */
static const struct oled_chip sh1106 = {
	.columns = 132,
	.warm_up_ms = 100,
	.starts_dark = true,
	.drives = { { 0x1f, 0x40 }, { 0x17, 0x40 }, { 0x12, 0x40 } },
	SETUP(0xee,		/* out of read-modify-write */
	      0xd5, 0x80,	/* the oscillator */
	      0xad, 0x8b,	/* the charge pump on */
	      0x32),		/* at 8 V */
};
/* clang-format on */

static const struct model models[] = {
	{ "ssd1306", &oled_driver, INTERFACE_I2C, USUAL_ADDRESS, SHIFT_PERIOD, &ssd1306 },
	{ "sh1106", &oled_driver, INTERFACE_I2C, USUAL_ADDRESS, SHIFT_PERIOD, &sh1106 },
	{ "ssd1309", &oled_driver, INTERFACE_I2C, USUAL_ADDRESS, SHIFT_PERIOD, &ssd1309 },
	{ 0 },
};

static bool address_fits_oled(int address)
{
	return address == 0x3c || address == 0x3d;
}

/* clang-format off */
static const struct appearance appearances[] = {
	{ address_fits_oled, "a small OLED of dots, under an inch across (0.91\" or 0.96\")",
	  "ssd1306", NULL, { "128x64", "128x32" } },
	{ address_fits_oled, "an OLED of dots, 1.3\"", "sh1106", NULL, { NULL } },
	{ address_fits_oled, "a large OLED of dots, 1.54\" or 2.42\"", "ssd1309", NULL, { NULL } },
	{ 0 },
};
/* clang-format on */

enum { SMALL_CELL_WIDTH = GLYPH_WIDTH + 1, SHORT_HEIGHT = USUAL_HEIGHT / 2 };

static bool complete(struct panel_settings *settings, const char **key, struct error *error)
{
	const struct oled_chip *chip = settings->model->details;
	int width = settings->width, height = settings->height;
	bool large = settings->large_font;

	settings->width = BITMAP_WIDTH;
	settings->height = height == SHORT_HEIGHT ? SHORT_HEIGHT : USUAL_HEIGHT;
	settings->cols = settings->width / (large ? LARGE_GLYPH_WIDTH : SMALL_CELL_WIDTH);
	settings->rows = settings->height / (large ? LARGE_GLYPH_HEIGHT : GLYPH_HEIGHT);
	if (settings->column_offset < 0)
		settings->column_offset = (chip->columns - settings->width) / 2;

	*key = "size";
	if (width && (width != settings->width || height != settings->height))
		return refuse(error,
			      "%s cannot be %dx%d; write its pixels, 128x64 or 128x32, and choose "
			      "the size of text with font",
			      settings->model->name, width, height);
	*key = "column_offset";
	if (settings->column_offset > MAX_COLUMN_OFFSET)
		return refuse(error, "no controller has %d spare columns; write 0 to %d",
			      settings->column_offset, MAX_COLUMN_OFFSET);
	*key = "interface";
	if (settings->interface != INTERFACE_I2C && settings->interface != INTERFACE_VIRTUAL)
		return refuse(error,
			      "%s is driven only over I2C; set device = /dev/i2c-1, and remove "
			      "interface",
			      settings->model->name);
	return true;
}

static const char *hint(const struct panel_settings *settings)
{
	const struct oled_chip *chip = settings->model->details;

	if (settings->interface == INTERFACE_I2C && !address_fits_oled(settings->address))
		return "an OLED answers at 0x3c or 0x3d, not at this address; lcdmuxd --probe "
		       "finds it";
	if (settings->width + settings->column_offset > chip->columns)
		return "this controller has no spare columns; a module that needs a "
		       "column_offset is most likely model = sh1106";
	return NULL;
}

static void describe(const struct panel_settings *settings, struct capabilities *out)
{
	out->cols = settings->cols;
	out->rows = settings->rows;
	out->width = settings->width;
	out->height = settings->height;
	out->rasterizer = &oled_rasterizer;
	out->charset.rom = ROM_NONE;
	out->can_switch_light = out->can_dim = true;
}

enum { NUMBER_COL = 1, FIRST_LETTER_COL = 3 };

/* Numbered rows inside a line along the four edges of the glass. */
static void draw_pattern(const struct panel_settings *settings, struct frame *out)
{
	struct capabilities display = { 0 };
	struct canvas canvas;
	int letter = 0;
	/* Small letters would touch the line. */
	int margin = settings->large_font ? 0 : 1;

	describe(settings, &display);
	canvas_init(&canvas, &display);
	for (int row = margin; row < display.rows - margin; row++) {
		canvas_put(&canvas, row, NUMBER_COL, (uint32_t)('1' + row - margin));
		for (int col = FIRST_LETTER_COL; col < display.cols - 1; col++)
			canvas_put(&canvas, row, col, (uint32_t)('A' + letter++ % 26));
	}
	canvas_to_frame(&canvas, out);
	bitmap_outline(&out->pixels, (struct box){ 0, 0, display.width, display.height });
}

static void explain_pattern(const struct panel_settings *settings, struct strbuf *out)
{
	const struct oled_chip *chip = settings->model->details;

	strbuf_puts(out, "with a thin line along all four edges.\n"
			 "Nothing: check the power, model and address; tie a RES pin high.\n");
	strbuf_printf(out, "An edge missing or out of place, or noise at one side: set %s.\n",
		      chip->columns > settings->width ? "column_offset = 0, or model = ssd1306"
						      : "model = sh1106");
	strbuf_printf(out, "Letters squeezed, stretched or striped: set size = 128x%d.\n",
		      settings->height == USUAL_HEIGHT ? USUAL_HEIGHT / 2 : USUAL_HEIGHT);
	strbuf_printf(out, "Upside down: set flip = %s.\n", settings->flip ? "no" : "yes");
}

const struct driver oled_driver = {
	.models = models,
	.appearances = appearances,
	.complete = complete,
	.describe = describe,
	.hint = hint,
	.draw_pattern = draw_pattern,
	.explain_pattern = explain_pattern,
	.open = oled_open,
	.start = oled_start,
	.show = oled_show,
	.heal = oled_heal,
	.close = oled_close,
};
