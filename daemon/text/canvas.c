/* Puts characters, bars, graphs and figures on a canvas. */
#include <assert.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "proto/base/alloc.h"
#include "text/charset.h"
#include "text/internal.h"
#include "text/text.h"

void canvas_init(struct canvas *canvas, const struct capabilities *display)
{
	assert(display->cols * display->rows <=
	       (display->width ? FRAME_MAX_CELLS : MODULE_MAX_CELLS));
	canvas->display = display;
	canvas->cols = display->cols;
	canvas->rows = display->rows;
	canvas_clear(canvas);
}

void canvas_clear(struct canvas *canvas)
{
	for (int i = 0; i < canvas->cols * canvas->rows; i++)
		canvas->cells[i] = (struct canvas_cell){ .character = ' ' };
	if (canvas->display->width)
		canvas->pixels = canvas->pictures = (struct bitmap){ 0 };
	memset(canvas->inverse, 0, sizeof canvas->inverse);
	canvas->needed = (struct box){ 0 };
	canvas->highlighted = canvas->half_right = 0;
	canvas->half_down = false;
}

static bool has_cell(const struct canvas *canvas, int row, int col)
{
	return row >= 0 && row < canvas->rows && col >= 0 && col < canvas->cols;
}

void canvas_put_cell(struct canvas *canvas, int row, int col, struct canvas_cell cell)
{
	if (has_cell(canvas, row, col))
		canvas->cells[row * canvas->cols + col] = cell;
}

void canvas_put(struct canvas *canvas, int row, int col, uint32_t character)
{
	canvas_put_cell(canvas, row, col,
			(struct canvas_cell){ .character = character < ' ' ? ' ' : character });
}

void canvas_highlight(struct canvas *canvas, int row)
{
	if (has_cell(canvas, row, 0))
		canvas->highlighted |= 1U << row;
}

cell_set cells_from(int col, int count)
{
	cell_set cells = 0;

	for (int at = MAX(col, 0); at < col + count && at < FRAME_MAX_COLS; at++)
		cells |= (cell_set)1 << at;
	return cells;
}

void canvas_invert(struct canvas *canvas, int row, cell_set cells)
{
	if (has_cell(canvas, row, 0))
		canvas->inverse[row] |= cells & cells_from(0, canvas->cols);
}

struct box canvas_use_pixels(struct canvas *canvas, struct block block)
{
	struct box box = block_box(canvas->display, block);

	for (int y = block.row; y < block.row + block.rows; y++)
		for (int x = block.col; x < block.col + block.cols; x++)
			if (has_cell(canvas, y, x))
				canvas->cells[y * canvas->cols + x].in_pixels = true;
	bitmap_erase(&canvas->pixels, box);
	return box;
}

bool canvas_needs_scripts(const struct canvas *canvas)
{
	const struct capabilities *display = canvas->display;

	for (int i = 0;
	     display->width && !display->charset.scripts && i < canvas->cols * canvas->rows; i++)
		if (character_needs_scripts(display->rasterizer->scripts,
					    canvas->cells[i].character))
			return true;
	return false;
}

void canvas_to_frame(const struct canvas *canvas, struct frame *out)
{
	const struct capabilities *display = canvas->display;
	struct capabilities own = display_in_font(display, display->own_font);

	memset(out, 0, sizeof *out); /* an initialiser need not clear all of the union */
	out->cols = own.cols;
	out->rows = own.rows;
	out->width = display->width;
	out->height = display->height;
	out->rom = display->charset.rom;
	out->power = out->light = true;
	out->brightness = FULL_BRIGHTNESS;
	out->color = COLOR_WHITE;
	(display->width ? display->rasterizer->draw_frame : fit_to_slots)(canvas, out);
}

/* Bars and graphs are first put in cells of 5x8, which a character module shows and `get` prints. A
 * display with pixels then has them drawn again, without the gaps between cells. */

/* The pixels of some cells of a row, as far up and down as shapes reach. */
static struct box use_strip(struct canvas *canvas, int row, int col, int cells)
{
	struct font_size font = font_sizes[canvas->display->font];
	struct box box = canvas_use_pixels(canvas, (struct block){ row, col, 1, cells });

	box.y += (box.height - font.height) / 2 + font.shape_top;
	box.height = font.shape_height;
	return box;
}

/* Scales a count of a cell's pixels to a glyph's dots. Rounds up, so that a thin bar shows. */
static int in_dots(int pixels, int of_pixels, int dots)
{
	return (pixels * dots + of_pixels - 1) / of_pixels;
}

static void put_bar(struct canvas *canvas, int row, int col, int width, int height)
{
	canvas_put_cell(canvas, row, col,
			(struct canvas_cell){ .shape = glyph_bar(width, height) });
}

/* A bar may be of any length, so canvas_hbar() and canvas_vbar() loop over the canvas's cells and
 * not over the bar's. */
void canvas_hbar(struct canvas *canvas, int row, int col, int pixels)
{
	int whole = cell_width(canvas->display);

	if (row < 0 || row >= canvas->rows)
		return;
	for (int at = MAX(col, 0); at < canvas->cols; at++) {
		int64_t left = pixels - ((int64_t)at - col) * whole;

		if (left <= 0)
			return;

		int width = (int)MIN(left, whole);

		put_bar(canvas, row, at, in_dots(width, whole, GLYPH_WIDTH), GLYPH_HEIGHT);
		if (canvas->display->width) {
			struct box strip = use_strip(canvas, row, at, 1);

			strip.width = width;
			bitmap_fill(&canvas->pixels, strip);
		}
	}
}

void canvas_vbar(struct canvas *canvas, int row, int col, int pixels)
{
	int whole = cell_height(canvas->display);

	if (col < 0 || col >= canvas->cols)
		return;
	for (int at = MIN(row, canvas->rows - 1); at >= 0; at--) {
		int64_t left = pixels - ((int64_t)row - at) * whole;

		if (left <= 0)
			return;

		int height = (int)MIN(left, whole);

		put_bar(canvas, at, col, GLYPH_WIDTH, in_dots(height, whole, GLYPH_HEIGHT));
		if (canvas->display->width) {
			struct box cell =
				canvas_use_pixels(canvas, (struct block){ at, col, 1, 1 });

			bitmap_fill(&canvas->pixels, (struct box){ cell.x, cell.y + whole - height,
								   cell.width, height });
		}
	}
}

void canvas_gauge(struct canvas *canvas, int row, int col, int cells, double level)
{
	int dots = (int)lround(level * cells * GLYPH_WIDTH);

	for (int i = 0; i < cells && i * GLYPH_WIDTH < dots; i++)
		put_bar(canvas, row, col + i, dots - i * GLYPH_WIDTH, GLYPH_HEIGHT);
	if (canvas->display->width && cells > 0)
		canvas->display->rasterizer->draw_gauge(&canvas->pixels,
							use_strip(canvas, row, col, cells), level);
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
		canvas->display->rasterizer->draw_graph(&canvas->pixels,
							use_strip(canvas, row, col, cells), levels);
}

/* Figures, which cover several rows, are also put in cells first and then drawn in pixels. */

/* A block at the right or lower edge of the grid also gets the pixels that are left over there. */
static struct box room_of(const struct capabilities *display, struct block block)
{
	struct box box = block_box(display, block);

	if (block.col + block.cols == display->cols)
		box.width = display->width - box.x;
	if (block.row + block.rows == display->rows)
		box.height = display->height - box.y;
	return box;
}

/* Only these are drawn among the canvas's pictures, which may reach beyond the cells. */
static bool is_picture(const struct capabilities *display, const struct figure *figure)
{
	return figure->kind == FIGURE_QR || charset_picture(&display->charset, figure->character);
}

int figure_width(const struct capabilities *display, const struct figure *figure,
		 struct block block)
{
	if (!display->width) {
		int width = figure->kind == FIGURE_TEXT && block.rows > 1
				    ? big_width(display, figure->text)
				    : 0;

		return width <= block.cols ? width : 0;
	}

	int cell = cell_width(display);
	int height = is_picture(display, figure) ? room_of(display, block).height
						 : block.rows * cell_height(display);
	int pixels =
		display->rasterizer->measure_figure(display, figure, height, block.cols * cell);

	return (pixels + cell - 1) / cell;
}

/* The highest of the levels that fall on one of so many cells. */
static double level_of_cell(const struct figure *figure, int cell, int cells)
{
	int first = cell * figure->count / cells, end = (cell + 1) * figure->count / cells;
	double highest = figure->levels[first];

	for (int i = first + 1; i < end; i++)
		highest = fmax(highest, figure->levels[i]);
	return highest;
}

static void put_columns(struct canvas *canvas, struct block block, const struct figure *figure)
{
	for (int i = 0; i < block.cols; i++) {
		int dots = graph_column_height(level_of_cell(figure, i, block.cols),
					       block.rows * GLYPH_HEIGHT);

		for (int row = block.row + block.rows - 1; dots > 0; row--, dots -= GLYPH_HEIGHT)
			put_bar(canvas, row, block.col + i, GLYPH_WIDTH, dots);
	}
}

static void put_text(struct canvas *canvas, struct block block, const char *text)
{
	uint32_t cells[FRAME_MAX_COLS];
	size_t count = text_to_cells(&canvas->display->charset, text, cells, ARRAY_LEN(cells));

	count = MIN(count, ARRAY_LEN(cells));
	text_reorder(&canvas->display->charset, cells, count);
	/* Narrow letters may need fewer cells than they are. */
	for (int i = 0; i < (int)count && i < block.rows * block.cols; i++)
		canvas_put(canvas, block.row + i / block.cols, block.col + i % block.cols,
			   cells[i]);
}

static void put_cells(struct canvas *canvas, struct block block, const struct figure *figure)
{
	bool is_shaded = is_picture(canvas->display, figure);

	for (int row = block.row; row < block.row + block.rows; row++) {
		for (int col = block.col; col < block.col + block.cols; col++)
			canvas_put(canvas, row, col, is_shaded ? U'▒' : ' ');
		if (figure->kind == FIGURE_BAR)
			canvas_gauge(canvas, row, block.col, block.cols, figure->levels[0]);
	}
	if (figure->kind == FIGURE_COLUMNS || figure->kind == FIGURE_LINE)
		put_columns(canvas, block, figure);
	else if (figure->kind == FIGURE_TEXT)
		(canvas->display->width ? put_text : canvas_big_in)(canvas, block, figure->text);
	else if (figure->kind == FIGURE_ICON && !is_shaded)
		canvas_put(canvas, block.row, block.col, figure->character);
}

void canvas_figure(struct canvas *canvas, struct block block, const struct figure *figure)
{
	const struct capabilities *display = canvas->display;

	put_cells(canvas, block, figure);
	if (!display->width)
		return;

	struct box box = canvas_use_pixels(canvas, block);

	display->rasterizer->draw_figure(
		canvas, is_picture(display, figure) ? room_of(display, block) : box, figure);
}
