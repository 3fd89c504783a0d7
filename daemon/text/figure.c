/* Figures: what is drawn over several rows. Each is first put in cells, which a character module
 * shows and `get` prints. A display with pixels then has it drawn again. */
#include <math.h>
#include <sys/param.h>

#include "proto/base/alloc.h"
#include "text/internal.h"
#include "text/text.h"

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
			canvas_put_cell(
				canvas, row, block.col + i,
				(struct canvas_cell){ .shape = glyph_bar(GLYPH_WIDTH, dots) });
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
