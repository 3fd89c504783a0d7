/* The test pattern: numbered rows inside a line along the four edges of the glass. */
#include "display/oled/parts.h"
#include "text/canvas.h"

enum { NUMBER_COL = 1, FIRST_LETTER_COL = 3 };

void oled_draw_pattern(const struct panel_settings *settings, struct frame *out)
{
	struct capabilities display = { 0 };
	struct canvas canvas;
	int letter = 0;
	/* Small letters would touch the line. */
	int margin = settings->large_font ? 0 : 1;

	oled_describe(settings, &display);
	canvas_init(&canvas, &display);
	for (int row = margin; row < display.rows - margin; row++) {
		canvas_put(&canvas, row, NUMBER_COL, (uint32_t)('1' + row - margin));
		for (int col = FIRST_LETTER_COL; col < display.cols - 1; col++)
			canvas_put(&canvas, row, col, (uint32_t)('A' + letter++ % 26));
	}
	canvas_to_frame(&canvas, out);
	bitmap_outline(&out->pixels, (struct box){ 0, 0, display.width, display.height });
}

void oled_explain_pattern(const struct panel_settings *settings, struct strbuf *out)
{
	const struct oled_chip *chip = settings->model->details;

	strbuf_puts(out, "with a thin line along all four edges.\n"
			 "Nothing: check the power, model and address; tie a RES pin high.\n");
	strbuf_printf(out, "An edge missing or out of place, or noise at one side: set %s.\n",
		      chip->columns > settings->width ? "column_offset = 0, or model = ssd1306"
						      : "model = sh1106");
	strbuf_printf(out, "Letters squeezed, stretched or striped: set size = 128x%d.\n",
		      settings->height == BITMAP_HEIGHT ? BITMAP_HEIGHT / 2 : BITMAP_HEIGHT);
	strbuf_printf(out, "Upside down: set flip = %s.\n", settings->flip ? "no" : "yes");
}
