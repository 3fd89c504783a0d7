/* Bars and graphs. Each is first put in cells of 5x8, which a character module shows and `get`
 * prints. A display with pixels then gets it drawn without gaps. */
#include <math.h>

#include "text/drawing.h"
#include "text/shape.h"

/* Like letters, shapes leave the foot of their row blank. */
static int drawn_height(const struct canvas *canvas)
{
	int height = cell_height(canvas->display);

	return height - height / GLYPH_HEIGHT;
}

/* How many of a glyph's dots stand for so many of a cell's pixels. Never none for some. */
static int in_dots(int pixels, int of_pixels, int dots)
{
	return (pixels * dots + of_pixels - 1) / of_pixels;
}

static void put_bar(struct canvas *canvas, int row, int col, int width, int height)
{
	canvas_put_mark(canvas, row, col, (struct mark){ .shape = shape_bar(width, height) });
}

/* Both plain bars visit the canvas's cells and not their own, of which there may be any number. */
void canvas_hbar(struct canvas *canvas, int row, int col, int pixels)
{
	int whole = cell_width(canvas->display);

	if (row < 0 || row >= canvas->rows)
		return;
	for (int at = col > 0 ? col : 0; at < canvas->cols; at++) {
		int64_t left = pixels - ((int64_t)at - col) * whole;

		if (left <= 0)
			return;

		int width = left < whole ? (int)left : whole;

		put_bar(canvas, row, at, in_dots(width, whole, GLYPH_WIDTH), GLYPH_HEIGHT);
		if (canvas->display->width) {
			struct box cell = canvas_take_pixels(canvas, row, at, 1, 1);

			bitmap_fill(&canvas->pixels,
				    (struct box){ cell.x, cell.y, width, drawn_height(canvas) });
		}
	}
}

void canvas_vbar(struct canvas *canvas, int row, int col, int pixels)
{
	int whole = cell_height(canvas->display);

	if (col < 0 || col >= canvas->cols)
		return;
	for (int at = row < canvas->rows ? row : canvas->rows - 1; at >= 0; at--) {
		int64_t left = pixels - ((int64_t)row - at) * whole;

		if (left <= 0)
			return;

		int height = left < whole ? (int)left : whole;

		put_bar(canvas, at, col, GLYPH_WIDTH, in_dots(height, whole, GLYPH_HEIGHT));
		if (canvas->display->width) {
			struct box cell = canvas_take_pixels(canvas, at, col, 1, 1);

			bitmap_fill(&canvas->pixels, (struct box){ cell.x, cell.y + whole - height,
								   cell.width, height });
		}
	}
}

/* The pixels of some cells of a row, without the blank foot. */
static struct box take_strip(struct canvas *canvas, int row, int col, int cells)
{
	struct box box = canvas_take_pixels(canvas, row, col, 1, cells);

	box.height = drawn_height(canvas);
	return box;
}

void canvas_gauge(struct canvas *canvas, int row, int col, int cells, double level)
{
	int dots = (int)lround(level * cells * GLYPH_WIDTH);

	for (int i = 0; i < cells && i * GLYPH_WIDTH < dots; i++)
		put_bar(canvas, row, col + i, dots - i * GLYPH_WIDTH, GLYPH_HEIGHT);
	if (canvas->display->width && cells > 0)
		canvas->display->rasterizer->draw_gauge(&canvas->pixels,
							take_strip(canvas, row, col, cells), level);
}

int canvas_columns_per_cell(const struct canvas *canvas)
{
	return canvas->display->width ? cell_width(canvas->display) : 1;
}

int graph_column_height(double level, int tallest)
{
	return isnan(level) ? 0 : 1 + (int)lround(level * (tallest - 1));
}

void canvas_graph(struct canvas *canvas, int row, int col, int cells, const double *levels)
{
	int per_cell = canvas_columns_per_cell(canvas);

	for (int i = 0; i < cells; i++) {
		double highest = NAN;

		for (int x = 0; x < per_cell; x++)
			highest = fmax(highest, levels[i * per_cell + x]);
		if (!isnan(highest))
			put_bar(canvas, row, col + i, GLYPH_WIDTH,
				graph_column_height(highest, GLYPH_HEIGHT));
	}
	if (canvas->display->width)
		canvas->display->rasterizer->draw_graph(
			&canvas->pixels, take_strip(canvas, row, col, cells), levels);
}
