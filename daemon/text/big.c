/* Large characters: big type, two rows high, and tall digits, four rows high. */
#include <string.h>

#include "proto/base/alloc.h"
#include "text/internal.h"
#include "text/text.h"
#include "text/unicode.h"

enum { BIG_HEIGHT = 2, MAX_BIG_WIDTH = 3 };

/* Big type is made of seven-segment digits. Its five pieces leave glyph slots free for a bar and an
 * icon. The uprights touch the middle cell, so digits need no blank between them. */
static const struct piece {
	uint32_t key;
	struct glyph shape;
} pieces[] = {
	{ '[', { { 0x03, 0x03, 0x03, 0x03, 0x03, 0x03, 0x03, 0x03 } } },
	{ ']', { { 0x18, 0x18, 0x18, 0x18, 0x18, 0x18, 0x18, 0x18 } } },
	{ '^', { { 0x1f, 0x1f, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00 } } },
	{ '_', { { 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x1f, 0x1f } } },
	{ '=', { { 0x1f, 0x1f, 0x00, 0x00, 0x00, 0x00, 0x1f, 0x1f } } },
};

/* Each row holds keys of pieces, and characters that every ROM has. */
static const struct form {
	uint32_t character;
	uint32_t rows[BIG_HEIGHT][MAX_BIG_WIDTH + 1];
} forms[] = {
	{ '0', { U"[^]", U"[_]" } }, { '1', { U"  ]", U"  ]" } }, { '2', { U" =]", U"[_ " } },
	{ '3', { U" =]", U" _]" } }, { '4', { U"[_]", U"  ]" } }, { '5', { U"[= ", U" _]" } },
	{ '6', { U"[= ", U"[_]" } }, { '7', { U" ^]", U"  ]" } }, { '8', { U"[=]", U"[_]" } },
	{ '9', { U"[=]", U" _]" } }, { ':', { U"·", U"·" } },	  { '.', { U" ", U"." } },
	{ '-', { U"_", U" " } },
};

static const struct form *find_form(uint32_t character)
{
	for (size_t i = 0; i < ARRAY_LEN(forms); i++)
		if (forms[i].character == character)
			return &forms[i];
	return NULL;
}

static struct canvas_cell piece_cell(uint32_t key)
{
	for (size_t i = 0; i < ARRAY_LEN(pieces); i++)
		if (pieces[i].key == key)
			return (struct canvas_cell){ .shape = pieces[i].shape, .essential = true };
	return (struct canvas_cell){ .character = key };
}

/* Returns the width that it took. */
static int put_character(struct canvas *canvas, int row, int col, uint32_t character)
{
	const struct form *form = find_form(character);
	int width = 0;

	if (!form) {
		canvas_put(canvas, row, col, ' ');
		canvas_put(canvas, row + 1, col, character);
		return 1;
	}
	for (; form->rows[0][width]; width++)
		for (int y = 0; y < BIG_HEIGHT; y++)
			canvas_put_cell(canvas, row + y, col + width,
					piece_cell(form->rows[y][width]));
	if (canvas->display->width && col + width > 0 && col < canvas->cols)
		canvas->display->rasterizer->draw_numeral(
			&canvas->pixels,
			canvas_use_pixels(canvas, (struct block){ row, col, BIG_HEIGHT, width }),
			cell_height(canvas->display) / 4, character);
	return width;
}

static int put_text(struct canvas *canvas, int row, int col, const char *text)
{
	size_t count;
	AUTO_FREE uint32_t *cells = text_to_new_cells(&canvas->display->charset, text, &count);
	int width = 0;

	for (size_t i = 0; i < count; i++)
		width += put_character(canvas, row, col + width, cells[i]);
	return width;
}

void canvas_big(struct canvas *canvas, int row, int col, const char *text)
{
	if (row < canvas->rows && col < canvas->cols)
		put_text(canvas, row, col, text);
}

int big_width(const struct capabilities *display, const char *text)
{
	struct canvas nowhere;

	nowhere.display = display;
	nowhere.cols = nowhere.rows = 0;
	return put_text(&nowhere, 0, 0, text);
}

/* Tall digits, as LCDproc's num widget has them. */
enum { TALL_WIDTH = 3, TALL_HEIGHT = 4, TALL_STROKE = 3 };

/* Seven segments: a, g and d are the bars from the top; f and e are on the left, b and c on the
 * right. */
static const char segments[10][8] = { "abcdef", "bc",	  "abdeg", "abcdg",   "bcfg",
				      "acdfg",	"acdefg", "abc",   "abcdefg", "abcdfg" };

/* Which segments pass through each row; '-' is none. */
static const struct {
	char uprights[TALL_WIDTH], bar;
	int bar_top;
} tall_rows[TALL_HEIGHT] = {
	{ { 'f', '-', 'b' }, 'a', 0 },
	{ { 'f', '-', 'b' }, 'g', GLYPH_HEIGHT - TALL_STROKE },
	{ { 'e', '-', 'c' }, '-', 0 },
	{ { 'e', '-', 'c' }, 'd', GLYPH_HEIGHT - TALL_STROKE },
};

/* The uprights hug the middle column, because clients leave no blank one between digits. */
static const uint8_t column_dots[TALL_WIDTH] = { 0x07, 0x1f, 0x1c };

/* There are eight shapes in all. The ends of the bars are the first to give up their slots. */
static struct canvas_cell tall_cell(int digit, int row, int col)
{
	struct canvas_cell cell = { .essential = col == 1 };

	if (strchr(segments[digit], tall_rows[row].uprights[col])) {
		memset(cell.shape.rows, column_dots[col], GLYPH_HEIGHT);
		cell.essential = true;
	} else if (strchr(segments[digit], tall_rows[row].bar)) {
		memset(cell.shape.rows + tall_rows[row].bar_top, column_dots[col], TALL_STROKE);
	}
	return cell;
}

static void draw_tall(struct canvas *canvas, int top, int col, char digit)
{
	int width = digit == ':' ? 1 : TALL_WIDTH;

	for (int row = 0; row < TALL_HEIGHT; row++) {
		if (digit == ':')
			canvas_put(canvas, top + row, col, row == 1 || row == 2 ? U'·' : ' ');
		else
			for (int x = 0; x < TALL_WIDTH; x++)
				canvas_put_cell(canvas, top + row, col + x,
						tall_cell(digit - '0', row, x));
	}
	if (canvas->display->width)
		canvas->display->rasterizer->draw_numeral(
			&canvas->pixels,
			canvas_use_pixels(canvas, (struct block){ top, col, TALL_HEIGHT, width }),
			cell_width(canvas->display) / 2, (uint32_t)digit);
}

/* The widths are those of big type. */
static void put_tall_text(struct canvas *canvas, int top, int col, const char *text)
{
	uint32_t cells[FRAME_MAX_COLS];
	size_t count = text_to_cells(&canvas->display->charset, text, cells, ARRAY_LEN(cells));

	for (size_t i = 0; i < count && i < ARRAY_LEN(cells); i++) {
		bool is_digit = unicode_is_digit(cells[i]);
		int row = cells[i] == U'°' ? 0 : TALL_HEIGHT - 1;

		if (is_digit || cells[i] == ':')
			draw_tall(canvas, top, col, (char)cells[i]);
		else if (cells[i] == '-')
			canvas_put_cell(canvas, top + 1, col, tall_cell(8, 1, 1));
		else
			canvas_put(canvas, top + row, col, cells[i]);
		col += is_digit ? TALL_WIDTH : 1;
	}
}

void canvas_big_in(struct canvas *canvas, struct block block, const char *text)
{
	if (block.rows >= TALL_HEIGHT)
		put_tall_text(canvas, block.row + (block.rows - TALL_HEIGHT) / 2, block.col, text);
	else
		canvas_big(canvas, block.row + block.rows - BIG_HEIGHT, block.col, text);
}

void canvas_tall_digit(struct canvas *canvas, int col, char digit)
{
	if (col <= -TALL_WIDTH || col >= canvas->cols)
		return;
	if (canvas->rows >= TALL_HEIGHT)
		draw_tall(canvas, (canvas->rows - TALL_HEIGHT) / 2, col, digit);
	else if (canvas->rows > 1)
		canvas_big(canvas, 0, col, (char[]){ digit, '\0' });
	else
		canvas_put(canvas, 0, col + (digit != ':'), (uint32_t)digit);
}
