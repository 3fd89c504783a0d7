/* The OLED family: the checks of its settings, and its test pattern. */
#include "display/oled/internal.h"
#include "proto/base/alloc.h"

enum { SH1106_SPARE_COLUMNS = 4 };

/* Appends "128x64, 128x32 or 96x16": the chip's sizes, but for one that may be left out. */
static void list_sizes(const struct oled_chip *chip, const struct oled_glass *left_out,
		       struct strbuf *out)
{
	const char *separator = "";
	int remaining = left_out ? -1 : 0;

	for (const struct oled_glass *glass = chip->sizes; glass->width; glass++)
		remaining++;
	for (const struct oled_glass *glass = chip->sizes; glass->width; glass++) {
		if (glass != left_out) {
			strbuf_printf(out, "%s%dx%d", separator, glass->width, glass->height);
			separator = --remaining > 1 ? ", " : " or ";
		}
	}
}

static bool refuse_size(const struct model *model, int width, int height, struct error *error)
{
	AUTO(strbuf) sizes = { 0 };

	for (const struct model *other = oled_models; other->name; other++)
		if (oled_glass_find(other, width, height))
			return refuse(error, "%s cannot be %dx%d; for that size, set model = %s",
				      model->name, width, height, other->name);
	list_sizes(model->details, NULL, &sizes);
	return refuse(
		error,
		"%s cannot be %dx%d; write its pixels, %s, and choose the size of text with font",
		model->name, width, height, strbuf_text(&sizes));
}

static bool complete_column_offset(struct panel_settings *settings, const struct oled_glass *glass,
				   struct error *error)
{
	const struct oled_chip *chip = settings->model->details;
	int spare = chip->columns - oled_glass_columns(glass);
	/* A scan wraps around. A module that seems to have no spare columns may be an SH1106. */
	int most = chip->scans_columns ? chip->columns - 1 : spare ? spare : SH1106_SPARE_COLUMNS;

	if (settings->column_offset < 0 && glass->starts_at_0)
		settings->column_offset = settings->flip ? spare : 0;
	else if (settings->column_offset < 0)
		settings->column_offset = spare / 2;
	return settings->column_offset <= most ||
	       refuse(error, "this glass cannot start at column %d; write 0 to %d",
		      settings->column_offset, most);
}

static bool complete_pins(struct panel_settings *settings, struct error *error)
{
	struct pins *pins = &settings->pins;

	if (!pins->given)
		pins_unwire(pins);
	if (pins_wired(pins) & ~(PIN_LEVEL(PIN_DC) | PIN_LEVEL(PIN_RESET)))
		return refuse(error, "only a character module has such pins; an OLED has none on "
				     "I2C, and e.g. pins = dc=24, reset=25 on SPI");
	if (settings->interface != INTERFACE_SPI) {
		pins_unwire(pins);
		return true;
	}
	return pins_check_set(settings, PIN_LEVEL(PIN_DC), PIN_LEVEL(PIN_RESET), "dc=24, reset=25",
			      error) &&
	       pins_check_numbers(settings, error);
}

static bool complete(struct panel_settings *settings, const char **key, struct error *error)
{
	const struct oled_chip *chip = settings->model->details;
	int width = settings->width, height = settings->height;
	const struct oled_glass *given = oled_glass_find(settings->model, width, height);
	const struct oled_glass *glass = given ? given : chip->sizes;
	struct font_size font = font_sizes[settings->font];

	unifont_seek_again();
	settings->width = glass->width;
	settings->height = glass->height;
	settings->cols = settings->width / font.width;
	settings->rows = font.height <= settings->height ? settings->height / font.height : 1;

	*key = "size";
	if (width && !given)
		return refuse_size(settings->model, width, height, error);
	*key = "font";
	if (font.height > settings->height)
		return refuse(error,
			      "this font is %d pixels high, and the glass %d; use a smaller one",
			      font.height, settings->height);
	*key = "column_offset";
	if (!complete_column_offset(settings, glass, error))
		return false;
	*key = "interface";
	if (panel_has_expander(settings) || settings->interface == INTERFACE_GPIO)
		return refuse(error,
			      "%s is driven only over I2C or SPI; set device = /dev/i2c-1 or "
			      "/dev/spidev0.0, and remove interface",
			      settings->model->name);
	*key = settings->pins.given ? "pins" : "device";
	return complete_pins(settings, error);
}

static const char *hint(const struct panel_settings *settings)
{
	const struct oled_chip *chip = settings->model->details;

	if (settings->interface == INTERFACE_I2C && !address_fits_oled(settings->address))
		return "an OLED answers at 0x3c or 0x3d, not at this address; lcdmuxd --probe "
		       "finds it";
	if (!chip->scans_columns && settings->width + settings->column_offset > chip->columns)
		return "this controller has no spare columns; a module that needs a "
		       "column_offset is most likely model = sh1106";
	return NULL;
}

static void describe(const struct panel_settings *settings, struct capabilities *out)
{
	out->width = settings->width;
	out->height = settings->height;
	out->rasterizer = &oled_rasterizer;
	out->charset.rom = ROM_NONE;
	out->can_switch_light = out->can_dim = true;
	out->own_font = settings->font;
	*out = display_in_font(out, settings->font);
}

enum { NUMBER_COL = 1, FIRST_LETTER_COL = 3 };

/* Numbered rows inside a line along the four edges of the glass. */
static void draw_pattern(const struct panel_settings *settings, struct frame *out)
{
	struct capabilities display = { 0 };
	struct canvas canvas;
	int letter = 0;
	/* Small letters would touch the line. Two rows of them leave room for one in the middle. */
	bool is_low = settings->font == FONT_SMALL && settings->rows == 2;
	int margin = settings->font != FONT_SMALL || is_low ? 0 : 1;
	int rows = is_low ? 1 : settings->rows - 2 * margin;

	describe(settings, &display);
	canvas_init(&canvas, &display);
	for (int row = margin; row < margin + rows; row++) {
		canvas_put(&canvas, row, NUMBER_COL, (uint32_t)('0' + (1 + row - margin) % 10));
		for (int col = FIRST_LETTER_COL; col < display.cols - 1; col++)
			canvas_put(&canvas, row, col, (uint32_t)('A' + letter++ % 26));
	}
	canvas_to_frame(&canvas, out);
	if (is_low)
		bitmap_shift(&out->pixels, 0, GLYPH_HEIGHT / 2);
	bitmap_outline(&out->pixels, (struct box){ 0, 0, display.width, display.height });
}

static const char *remedy_for_edges(const struct panel_settings *settings)
{
	const struct oled_chip *chip = settings->model->details;

	if (chip->scans_columns)
		return "column_offset = 0, 32 or 96";
	if (settings->width < BITMAP_WIDTH)
		return "another size, or column_offset";
	return chip->columns > settings->width ? "column_offset = 0, or model = ssd1306"
					       : "model = sh1106";
}

static void explain_pattern(const struct panel_settings *settings, struct strbuf *out)
{
	strbuf_printf(out,
		      "with a thin line along all four edges.\nNothing: check the power, %s.\n",
		      settings->interface == INTERFACE_SPI
			      ? "model and pins, and that CS is on this device's CE pin"
			      : "model and address; tie a RES pin high");
	strbuf_printf(out, "An edge missing or out of place, or noise at one side: set %s.\n",
		      remedy_for_edges(settings));
	strbuf_puts(out, "Letters squeezed, stretched or striped: set size = ");
	list_sizes(settings->model->details,
		   oled_glass_find(settings->model, settings->width, settings->height), out);
	strbuf_puts(out, ".\n");
	strbuf_printf(out, "Upside down: set flip = %s.\n", settings->flip ? "no" : "yes");
}

const struct driver oled_driver = {
	.models = oled_models,
	.appearances = oled_appearances,
	.complete = complete,
	.describe = describe,
	.hint = hint,
	.load_picture = oled_load_picture,
	.draw_pattern = draw_pattern,
	.explain_pattern = explain_pattern,
	.open = oled_open,
	.start = oled_start,
	.show = oled_show,
	.heal = oled_heal,
};
