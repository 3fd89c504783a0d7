#include "text/canvas.h"

#include <assert.h>

#include "text/shape.h"

void canvas_init(struct canvas *canvas, const struct capabilities *display)
{
	assert(display->cols * display->rows <= FRAME_MAX_CELLS);
	canvas->display = display;
	canvas->cols = display->cols;
	canvas->rows = display->rows;
	canvas_clear(canvas);
}

void canvas_clear(struct canvas *canvas)
{
	for (int i = 0; i < canvas->cols * canvas->rows; i++)
		canvas->marks[i] = (struct mark){ .character = ' ' };
}

void canvas_put_mark(struct canvas *canvas, int row, int col, struct mark mark)
{
	if (row >= 0 && row < canvas->rows && col >= 0 && col < canvas->cols)
		canvas->marks[row * canvas->cols + col] = mark;
}

void canvas_put(struct canvas *canvas, int row, int col, uint32_t character)
{
	canvas_put_mark(canvas, row, col,
			(struct mark){ .character = character < ' ' ? ' ' : character });
}

/* Both bars visit the canvas's cells and not their own, of which there may be any number. */
void canvas_hbar(struct canvas *canvas, int row, int col, int pixels)
{
	for (int at = col > 0 ? col : 0; at < canvas->cols; at++) {
		int64_t left = pixels - ((int64_t)at - col) * GLYPH_WIDTH;

		if (left > 0)
			canvas_put_mark(
				canvas, row, at,
				(struct mark){ .shape = shape_bar((int)left, GLYPH_HEIGHT) });
	}
}

void canvas_vbar(struct canvas *canvas, int row, int col, int pixels)
{
	for (int at = 0; at <= row && at < canvas->rows; at++) {
		int64_t left = pixels - ((int64_t)row - at) * GLYPH_HEIGHT;

		if (left > 0)
			canvas_put_mark(
				canvas, at, col,
				(struct mark){ .shape = shape_bar(GLYPH_WIDTH, (int)left) });
	}
}
