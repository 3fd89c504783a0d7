/* The settings of an OLED, and what follows from them. */
#include "display/address.h"
#include "display/oled/parts.h"
#include "text/font.h"

enum { SMALL_CELL_WIDTH = GLYPH_WIDTH + 1, SHORT_HEIGHT = BITMAP_HEIGHT / 2 };

static bool complete(struct panel_settings *settings, const char **key, struct error *error)
{
	const struct oled_chip *chip = settings->model->details;
	int width = settings->width, height = settings->height;
	bool large = settings->large_font;

	settings->width = BITMAP_WIDTH;
	settings->height = height == SHORT_HEIGHT ? SHORT_HEIGHT : BITMAP_HEIGHT;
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
	if (settings->column_offset > OLED_MAX_COLUMN_OFFSET)
		return refuse(error, "no controller has %d spare columns; write 0 to %d",
			      settings->column_offset, OLED_MAX_COLUMN_OFFSET);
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

void oled_describe(const struct panel_settings *settings, struct capabilities *out)
{
	out->cols = settings->cols;
	out->rows = settings->rows;
	out->width = settings->width;
	out->height = settings->height;
	out->charset.rom = ROM_NONE;
	out->can_switch_light = out->can_dim = true;
}

const struct driver oled_driver = {
	.models = oled_models,
	.complete = complete,
	.describe = oled_describe,
	.hint = hint,
	.draw_pattern = oled_draw_pattern,
	.explain_pattern = oled_explain_pattern,
	.open = oled_open,
	.start = oled_start,
	.show = oled_show,
	.heal = oled_heal,
	.close = oled_close,
};
