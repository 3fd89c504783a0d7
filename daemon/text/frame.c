#include "text/frame.h"

#include <string.h>

#include "text/canvas.h"
#include "text/charset.h"
#include "text/font.h"

const struct font_size font_sizes[FONT_AUTO] = {
	[FONT_SMALL] = { 6, 8, 0, 7 },
	[FONT_MEDIUM] = { 6, 12, 2, 8 },
	[FONT_LARGE] = { 8, 16, 0, 14 },
	[FONT_HUGE] = { 16, 32, 6, 20 },
};

struct capabilities display_in_font(const struct capabilities *display, enum font font)
{
	struct capabilities other = *display;

	if (!display->width)
		return other;
	while (font > FONT_SMALL &&
	       (font == FONT_AUTO || font_sizes[font].height > display->height))
		font--;
	other.font = font;
	other.cols = display->width / font_sizes[font].width;
	other.rows = display->height / font_sizes[font].height;
	other.charset.scripts =
		font_sizes[font].height >= SCRIPT_SIZE ? display->rasterizer->scripts : NULL;
	return other;
}

struct box frame_cell_box(const struct frame *frame, int row, int col)
{
	int width = frame->width / frame->cols, height = frame->height / frame->rows;

	return (struct box){ col * width, row * height, width, height };
}

void frame_set_cursor(struct frame *frame, struct cursor cursor)
{
	frame->cursor = cursor;
	if (!frame->width || cursor.style == CURSOR_OFF)
		return;

	struct box box = frame_cell_box(frame, cursor.row, cursor.col);

	if (cursor.style == CURSOR_UNDERLINE)
		box = (struct box){ box.x, box.y + box.height - 1, box.width - 1, 1 };
	bitmap_invert(&frame->pixels, box);
	frame->needed = box_reach(frame->needed, box.x + box.width, box.y + box.height);
}

bool cell_equal(const struct cell *a, const struct cell *b)
{
	return a->character == b->character && a->custom == b->custom && a->code == b->code &&
	       glyph_equal(&a->glyph, &b->glyph);
}

bool frame_same_cells(const struct frame *a, const struct frame *b)
{
	if (a->cols != b->cols || a->rows != b->rows || a->width != b->width ||
	    a->height != b->height || a->rom != b->rom)
		return false;
	if (a->width)
		return memcmp(&a->pixels, &b->pixels, sizeof a->pixels) == 0 &&
		       memcmp(a->text, b->text, (size_t)(a->cols * a->rows) * sizeof *a->text) == 0;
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
	for (int i = row * frame->cols; i < (row + 1) * frame->cols; i++)
		strbuf_put_utf8(out, frame->width ? frame->text[i] : frame->cells[i].character);
}

struct glyph frame_cell_pixels(const struct frame *frame, int row, int col)
{
	const struct cell *cell = &frame->cells[row * frame->cols + col];
	struct glyph pixels = cell->glyph;

	if (!cell->custom)
		font_glyph(rom_character(frame->rom, cell->code), &pixels);
	return pixels;
}
