#include "display/pattern.h"

#include "text/canvas.h"

enum { DEGREE_SIGN = 0xb0, FIRST_LETTER_COL = 3 };

void test_pattern_draw(int cols, int rows, enum rom rom, struct frame *out)
{
	struct canvas canvas;
	int letter = 0;

	canvas_init(&canvas, cols, rows);
	for (int row = 0; row < rows; row++) {
		canvas_put(&canvas, row, 0, (uint32_t)('1' + row));
		/* Both ROMs have it, at different codes. */
		canvas_put(&canvas, row, 1, DEGREE_SIGN);
		canvas_vbar(&canvas, row, 2, GLYPH_HEIGHT / 2);
		for (int col = FIRST_LETTER_COL; col < cols - 1; col++)
			canvas_put(&canvas, row, col, (uint32_t)('A' + letter++ % 26));
		canvas_put(&canvas, row, cols - 1, '>');
	}
	canvas_to_frame(&canvas, &(struct charset){ .rom = rom }, out);
}

void test_pattern_explain(const struct frame *pattern, struct strbuf *out)
{
	strbuf_puts(out, "The panel should show:\n");
	for (int row = 0; row < pattern->rows; row++) {
		strbuf_putc(out, '|');
		frame_row_text(pattern, row, out);
		strbuf_puts(out, "|\n");
	}
	strbuf_puts(out, "Nothing, or solid blocks: turn the contrast; check model and interface.\n"
			 "Rows out of order, or no \">\" at the right edge: check size.\n");
	if (pattern->cols == 16 && pattern->rows == 1)
		strbuf_puts(out, "Only the left half: change split.\n");
	strbuf_printf(out, "No degree sign in the second column: set rom = %s.\n",
		      pattern->rom == ROM_A00 ? "a02" : "a00");
	strbuf_puts(out, "Wrong letters, the same each time: check pins and the data wires.\n"
			 "Letters missing, or a ragged half block: check bus_speed, or raise "
			 "slowdown.\n");
}
