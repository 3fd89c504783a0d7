#include "text/frame.h"

#include "text/font.h"
#include "text/rom.h"
#include "text/shape.h"

void frame_set_cursor(struct frame *frame, struct cursor cursor)
{
	frame->cursor = cursor;
}

static bool cell_equal(const struct cell *a, const struct cell *b)
{
	return a->character == b->character && a->custom == b->custom && a->code == b->code &&
	       shape_equal(&a->glyph, &b->glyph);
}

bool frame_same_cells(const struct frame *a, const struct frame *b)
{
	if (a->cols != b->cols || a->rows != b->rows || a->rom != b->rom)
		return false;
	for (int i = 0; i < a->cols * a->rows; i++)
		if (!cell_equal(&a->cells[i], &b->cells[i]))
			return false;
	return true;
}

bool frame_equal(const struct frame *a, const struct frame *b)
{
	return a->power == b->power && a->light == b->light && a->brightness == b->brightness &&
	       a->color == b->color && a->cursor.style == b->cursor.style &&
	       a->cursor.row == b->cursor.row && a->cursor.col == b->cursor.col &&
	       frame_same_cells(a, b);
}

void frame_row_text(const struct frame *frame, int row, struct strbuf *out)
{
	for (int col = 0; col < frame->cols; col++)
		strbuf_put_utf8(out, frame->cells[row * frame->cols + col].character);
}

struct glyph frame_cell_pixels(const struct frame *frame, int row, int col)
{
	const struct cell *cell = &frame->cells[row * frame->cols + col];
	struct glyph pixels = cell->glyph;

	if (!cell->custom)
		font_glyph(rom_character(frame->rom, cell->code), &pixels);
	return pixels;
}
