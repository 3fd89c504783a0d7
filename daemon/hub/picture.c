#include "hub/picture.h"

static void add_row_pixels(const struct frame *frame, int row, struct strbuf *out)
{
	static const char hex[] = "0123456789abcdef";

	for (int col = 0; col < frame->cols; col++) {
		struct glyph dots = frame_cell_pixels(frame, row, col);

		for (int y = 0; y < GLYPH_HEIGHT; y++) {
			strbuf_putc(out, hex[dots.rows[y] >> 4]);
			strbuf_putc(out, hex[dots.rows[y] & 0xf]);
		}
	}
}

void report_rows(const struct frame *frame, const char *prefix, bool as_pixels, struct strbuf *out)
{
	for (int row = 0; row < frame->rows; row++) {
		strbuf_printf(out, "%s|", prefix);
		(as_pixels ? add_row_pixels : frame_row_text)(frame, row, out);
		strbuf_puts(out, "|\n");
	}
}
