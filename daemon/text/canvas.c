#include <assert.h>

#include "text/drawing.h"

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
	if (canvas->display->width)
		canvas->pixels = (struct bitmap){ 0 };
	canvas->highlighted = 0;
}

static bool has_cell(const struct canvas *canvas, int row, int col)
{
	return row >= 0 && row < canvas->rows && col >= 0 && col < canvas->cols;
}

void canvas_put_mark(struct canvas *canvas, int row, int col, struct mark mark)
{
	if (has_cell(canvas, row, col))
		canvas->marks[row * canvas->cols + col] = mark;
}

void canvas_put(struct canvas *canvas, int row, int col, uint32_t character)
{
	canvas_put_mark(canvas, row, col,
			(struct mark){ .character = character < ' ' ? ' ' : character });
}

void canvas_highlight(struct canvas *canvas, int row)
{
	if (has_cell(canvas, row, 0))
		canvas->highlighted |= 1U << row;
}

struct box canvas_take_pixels(struct canvas *canvas, int row, int col, int rows, int cols)
{
	int width = cell_width(canvas->display), height = cell_height(canvas->display);
	struct box box = { col * width, row * height, cols * width, rows * height };

	for (int y = row; y < row + rows; y++)
		for (int x = col; x < col + cols; x++)
			if (has_cell(canvas, y, x))
				canvas->marks[y * canvas->cols + x].in_pixels = true;
	bitmap_erase(&canvas->pixels, box);
	return box;
}

void canvas_to_frame(const struct canvas *canvas, struct frame *out)
{
	const struct capabilities *display = canvas->display;

	*out = (struct frame){
		.cols = display->cols,
		.rows = display->rows,
		.width = display->width,
		.height = display->height,
		.rom = display->charset.rom,
		.power = true,
		.light = true,
		.brightness = FULL_BRIGHTNESS,
		.color = COLOR_WHITE,
	};
	(display->width ? display->rasterizer->draw_frame : slots_settle)(canvas, out);
}
