/* Draws a canvas in pixels. An OLED has no character ROM, and no limit on custom glyphs. */
#include <math.h>

#include "display/oled/internal.h"
#include "proto/base/alloc.h"
#include "text/charset.h"
#include "text/font.h"
#include "text/unicode.h"

static void draw_rows(struct bitmap *bitmap, struct box cell, const uint8_t *rows, int width)
{
	for (int y = 0; y < cell.height; y++)
		for (int x = 0; rows[y] && x < width; x++)
			if (rows[y] >> (width - 1 - x) & 1)
				bitmap_light(bitmap, cell.x + x, cell.y + y);
}

/* Each pixel takes the dot under its centre, at a scale of so many dots to so many pixels. */
static int dot_under(int pixel, int dots, int pixels)
{
	return (2 * pixel + 1) * dots / (2 * pixels);
}

/* Stretches the glyph's width over the box's, and so many of its rows over so many pixels. */
static void draw_stretched(struct bitmap *bitmap, struct box box, const struct glyph *glyph,
			   int rows, int pixels)
{
	for (int y = 0; y < box.height; y++) {
		uint8_t row = glyph->rows[dot_under(y, rows, pixels)];

		for (int x = 0; x < box.width; x++)
			if (row >> (GLYPH_WIDTH - 1 - dot_under(x, GLYPH_WIDTH, box.width)) & 1)
				bitmap_light(bitmap, box.x + x, box.y + y);
	}
}

/* Among large letters it is as high as the capitals, with a row below for its eighth. */
static void draw_glyph(struct bitmap *bitmap, struct box cell, const struct glyph *glyph)
{
	struct box large = { cell.x, cell.y + LARGE_CAPITAL_TOP, LARGE_CAPITAL_WIDTH,
			     LARGE_CAPITAL_HEIGHT + 1 };

	if (cell.height == LARGE_GLYPH_HEIGHT)
		draw_stretched(bitmap, large, glyph, GLYPH_HEIGHT - 1, LARGE_CAPITAL_HEIGHT);
	else
		draw_rows(bitmap, cell, glyph->rows, GLYPH_WIDTH);
}

/* Lines run to the edges of their cell, and so join. False if the character is not one. */
static bool draw_lines(struct bitmap *bitmap, struct box cell, uint32_t character)
{
	int left = (cell.width - 1) / 2, above = (cell.height - 1) / 2;
	int x = cell.x + left, y = cell.y + above;
	const struct {
		const uint32_t *characters;
		struct box box;
	} arms[] = {
		{ U"─┐┘┤┬┴┼╮╯", { cell.x, y, left + 1, 1 } },
		{ U"─┌└├┬┴┼╭╰", { x, y, cell.width - left, 1 } },
		{ U"│└┘├┤┴┼╰╯", { x, cell.y, 1, above + 1 } },
		{ U"│┌┐├┤┬┼╭╮", { x, y, 1, cell.height - above } },
	};
	bool found = false;

	for (size_t i = 0; i < ARRAY_LEN(arms); i++) {
		if (unicode_index(arms[i].characters, character) >= 0) {
			bitmap_fill(bitmap, arms[i].box);
			found = true;
		}
	}
	return found;
}

/* Lights so many of every four pixels, evenly. */
static void draw_shade(struct bitmap *bitmap, struct box cell, int quarters)
{
	static const int order[2][2] = { { 0, 2 }, { 3, 1 } };

	for (int y = 0; y < cell.height; y++)
		for (int x = 0; x < cell.width; x++)
			if (order[y % 2][x % 2] < quarters)
				bitmap_light(bitmap, cell.x + x, cell.y + y);
}

/* False if no font has it. */
static bool draw_character(struct bitmap *bitmap, struct box cell, uint32_t character)
{
	struct large_glyph large;
	struct glyph glyph;

	if (character >= U'─' && draw_lines(bitmap, cell, character))
		return true;
	if (character >= U'░' && character <= U'▓')
		draw_shade(bitmap, cell, 1 + (int)(character - U'░'));
	else if (cell.height == LARGE_GLYPH_HEIGHT && oled_large_glyph(character, &large))
		draw_rows(bitmap, cell, large.rows, LARGE_GLYPH_WIDTH);
	else if (!oled_small_glyph(character, &glyph))
		return false;
	else if (unicode_is_block_element(character))
		draw_stretched(bitmap, cell, &glyph, GLYPH_HEIGHT, cell.height);
	else
		draw_glyph(bitmap, cell, &glyph);
	return true;
}

/* Returns the character that stands for the cell in text. */
static uint32_t draw_cell(const struct canvas *canvas, const struct canvas_cell *wanted,
			  struct box cell, struct bitmap *bitmap)
{
	const struct glyph *own = charset_user_glyph(&canvas->display->charset, wanted->character);

	if (wanted->in_pixels) {
		bitmap_add(bitmap, &canvas->pixels, cell);
		return wanted->character ? wanted->character : glyph_nearest_block(&wanted->shape);
	}
	if (own) {
		draw_glyph(bitmap, cell, own);
		return glyph_nearest_block(own);
	}
	if (wanted->character == ' ' || draw_character(bitmap, cell, wanted->character))
		return wanted->character;

	uint32_t lookalike = lookalike_for(ROM_NONE, wanted->character).character;

	draw_character(bitmap, cell, lookalike);
	return lookalike;
}

/* Small letters touch the top of their cell, so their band starts in the row above. */
static void highlight(struct frame *frame, int row)
{
	struct box band = frame_cell_box(frame, row, 0);
	int above = band.height == GLYPH_HEIGHT;

	bitmap_invert(&frame->pixels, (struct box){ 0, band.y - above, band.width * frame->cols,
						    band.height + above });
}

static void draw_frame(const struct canvas *canvas, struct frame *frame)
{
	for (int row = 0; row < canvas->rows; row++) {
		for (int col = 0, i = row * canvas->cols; col < canvas->cols; col++, i++)
			frame->text[i] = draw_cell(canvas, &canvas->cells[i],
						   frame_cell_box(frame, row, col), &frame->pixels);
		if (canvas->highlighted >> row & 1)
			highlight(frame, row);
	}
}

static void draw_gauge(struct bitmap *bitmap, struct box box, double level)
{
	enum { INSET = 2 }; /* the outline, and a dark line inside it */
	struct box outline = { box.x, box.y, box.width - 1, box.height };
	struct box inside = { box.x + INSET, box.y + INSET,
			      (int)lround(level * (outline.width - 2 * INSET)),
			      box.height - 2 * INSET };

	bitmap_outline(bitmap, outline);
	bitmap_fill(bitmap, inside);
}

static void draw_graph(struct bitmap *bitmap, struct box box, const double *levels)
{
	for (int x = 0; x < box.width; x++) {
		int height = graph_column_height(levels[x], box.height);

		bitmap_fill(bitmap,
			    (struct box){ box.x + x, box.y + box.height - height, 1, height });
	}
}

const struct rasterizer oled_rasterizer = { oled_draw_numeral, draw_gauge, draw_graph, draw_frame };
