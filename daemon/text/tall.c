/* Digits four rows high, as LCDproc's num widget has them. */
#include <string.h>

#include "text/drawing.h"

enum { WIDTH = 3, TALL = 4, STROKE = 3 };

/* Seven segments: a, g and d are the bars from the top; f and e are on the left, b and c on the
 * right. */
static const char segments[10][8] = { "abcdef", "bc",	  "abdeg", "abcdg",   "bcfg",
				      "acdfg",	"acdefg", "abc",   "abcdefg", "abcdfg" };

/* Which segments pass through each row; '-' is none. */
static const struct {
	char uprights[WIDTH], bar;
	int bar_top;
} rows[TALL] = {
	{ { 'f', '-', 'b' }, 'a', 0 },
	{ { 'f', '-', 'b' }, 'g', GLYPH_HEIGHT - STROKE },
	{ { 'e', '-', 'c' }, '-', 0 },
	{ { 'e', '-', 'c' }, 'd', GLYPH_HEIGHT - STROKE },
};

/* The uprights hug the middle column, because clients leave no blank one between digits. */
static const uint8_t column_dots[WIDTH] = { 0x07, 0x1f, 0x1c };

/* There are eight shapes in all. The ends of the bars are the first to give up their slots. */
static struct mark tall_mark(int digit, int row, int col)
{
	struct mark mark = { .vital = col == 1 };

	if (strchr(segments[digit], rows[row].uprights[col])) {
		memset(mark.shape.rows, column_dots[col], GLYPH_HEIGHT);
		mark.vital = true;
	} else if (strchr(segments[digit], rows[row].bar)) {
		memset(mark.shape.rows + rows[row].bar_top, column_dots[col], STROKE);
	}
	return mark;
}

static void draw_tall(struct canvas *canvas, int col, char digit)
{
	int top = (canvas->rows - TALL) / 2, width = digit == ':' ? 1 : WIDTH;

	for (int row = 0; row < TALL; row++) {
		if (digit == ':')
			canvas_put(canvas, top + row, col, row == 1 || row == 2 ? U'·' : ' ');
		else
			for (int x = 0; x < WIDTH; x++)
				canvas_put_mark(canvas, top + row, col + x,
						tall_mark(digit - '0', row, x));
	}
	if (canvas->display->width)
		canvas->display->rasterizer->draw_numeral(
			&canvas->pixels, canvas_take_pixels(canvas, top, col, TALL, width),
			cell_width(canvas->display) / 2, (uint32_t)digit);
}

void canvas_tall_digit(struct canvas *canvas, int col, char digit)
{
	if (col <= -WIDTH || col >= canvas->cols)
		return;
	if (canvas->rows >= TALL)
		draw_tall(canvas, col, digit);
	else if (canvas->rows > 1)
		canvas_big(canvas, 0, col, (char[]){ digit, '\0' });
	else
		canvas_put(canvas, 0, col + (digit != ':'), (uint32_t)digit);
}
