/* The test pattern of a character module. */
#include "display/hd44780/internal.h"
#include "text/canvas.h"

enum { DEGREE_SIGN = 0xb0, FIRST_LETTER_COL = 3 };

void hd44780_draw_pattern(const struct panel_settings *settings, struct frame *out)
{
	int cols = settings->cols, rows = settings->rows;
	struct capabilities display = { cols, rows, .charset.rom = settings->rom };
	struct canvas canvas;
	int letter = 0;

	canvas_init(&canvas, &display);
	for (int row = 0; row < rows; row++) {
		canvas_put(&canvas, row, 0, (uint32_t)('1' + row));
		/* Both ROMs have it, at different codes. */
		canvas_put(&canvas, row, 1, DEGREE_SIGN);
		canvas_vbar(&canvas, row, 2, GLYPH_HEIGHT / 2);
		for (int col = FIRST_LETTER_COL; col < cols - 1; col++)
			canvas_put(&canvas, row, col, (uint32_t)('A' + letter++ % 26));
		canvas_put(&canvas, row, cols - 1, '>');
	}
	canvas_to_frame(&canvas, out);
}

void hd44780_explain_pattern(const struct panel_settings *settings, struct strbuf *out)
{
	strbuf_printf(out, "Nothing, or solid blocks: %s; check model and interface.\n",
		      module_of(settings)->has_own_supply ? "check supply, change contrast"
							  : "turn the contrast");
	strbuf_puts(out, "Rows out of order, or no \">\" at the right edge: check size.\n");
	if (settings->cols == 16 && settings->rows == 1)
		strbuf_puts(out, "Only the left half: change split.\n");
	if (controller_count(settings) > 1)
		strbuf_puts(out,
			    "Rows 3 and 4 on top, or missing: swap or check e and e2 in pins.\n");
	if (settings->light_chip || settings->interface == INTERFACE_MCP23017)
		strbuf_puts(out, "The light should be white.\n");
	if (!module_of(settings)->has_own_rom)
		strbuf_printf(out, "No degree sign in the second column: set rom = %s.\n",
			      settings->rom == ROM_A00 ? "a02" : "a00");
	strbuf_puts(out, "Wrong letters, the same each time: check pins and the data wires.\n"
			 "Letters missing, or a ragged half block: check bus_speed, or raise "
			 "slowdown.\n");
}
