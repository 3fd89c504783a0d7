#include "render/menu.h"

#include <stdlib.h>
#include <sys/param.h>

#include "proto/base/alloc.h"
#include "render/internal.h"
#include "text/text.h"

enum { POINTER = '>', ROWS_FOR_A_TITLE = 3, ROWS_TO_SPARE = 6 };

static const struct cursor no_cursor = { CURSOR_OFF, 0, 0 };

struct menu_view menu_view_start(void)
{
	return (struct menu_view){ .cursor = -1, .level = -1 };
}

void menu_view_free(struct menu_view *view)
{
	pieces_free(&view->title);
	free(view->value);
}

static bool has_rule(const struct canvas *canvas)
{
	return canvas->rows >= ROWS_TO_SPARE;
}

/* A band needs no rule. */
static void draw_title(struct canvas *canvas, const struct menu_view *view,
		       struct row_motion motion)
{
	for (int col = 0; has_rule(canvas) && !row_is_band(&view->title) && col < canvas->cols;
	     col++)
		canvas_put(canvas, 1, col, U'─');
	row_draw(canvas, (struct room){ .rows = 1 }, &view->title, motion);
}

/* A line that scrolls passes under the pointer. */
static struct pieces line_at(const struct menu_view *view, int index)
{
	struct pieces line = { 0 };

	pieces_add_text(&line, " ");
	if (index < view->count)
		view->line(view->owner, index, &line);
	return line;
}

/* Every line is as high as the chosen one. */
static void draw_list(struct canvas *canvas, const struct menu_view *view, struct row_motion motion)
{
	int top = (canvas->rows >= ROWS_FOR_A_TITLE) + has_rule(canvas), rows = canvas->rows - top;
	AUTO(pieces) chosen = line_at(view, view->selected);
	int tallest = row_height(canvas->display, &chosen), height = MIN(tallest, rows);
	int first = view->selected - view->selected % (rows / height);

	for (int index = first; index < first + rows / height && index < view->count; index++) {
		struct room room = { top + (index - first) * height, .rows = height };

		if (index == view->selected) {
			row_draw(canvas, room, &chosen, motion);
			canvas_put(canvas, room.row, 0, POINTER);
			for (int row = room.row; row < room.row + height; row++)
				canvas_highlight(canvas, row);
		} else {
			AUTO(pieces) line = line_at(view, index);

			row_draw(canvas, room, &line, (struct row_motion){ 0 });
		}
	}
	if (top)
		draw_title(canvas, view, (struct row_motion){ 0 });
}

/* Centred between brackets. One that is too wide shows the part with the cursor. */
static struct cursor draw_value(struct canvas *canvas, int row, const struct menu_view *view)
{
	const struct charset *charset = &canvas->display->charset;
	size_t count;
	AUTO_FREE uint32_t *cells = text_to_new_cells(charset, view->value, &count);
	int length = (int)count, start = (canvas->cols - length) / 2;

	if (length > canvas->cols)
		start = view->cursor < canvas->cols ? 0 : canvas->cols - 1 - view->cursor;
	if (view->cursor < 0)
		text_reorder(charset, cells, count);
	for (int i = 0; i < length; i++)
		canvas_put(canvas, row, start + i, cells[i]);
	if (length + 2 <= canvas->cols) {
		canvas_put(canvas, row, 0, '<');
		canvas_put(canvas, row, canvas->cols - 1, '>');
	}
	if (view->cursor < 0 || start + view->cursor >= canvas->cols)
		return no_cursor;
	return (struct cursor){ CURSOR_UNDERLINE, row, start + view->cursor };
}

/* False if there is no room for a bar. */
static bool draw_bar_and_value(struct canvas *canvas, int row, const struct menu_view *view)
{
	enum { LEAST_BAR = 2 };
	int bar = canvas->cols - view->value_cells - 1;
	uint32_t cells[FRAME_MAX_COLS] = { '\t' };

	if (!view->value_cells || bar < LEAST_BAR)
		return false;

	size_t length = text_to_cells(&canvas->display->charset, view->value, cells + 1,
				      (size_t)view->value_cells);

	row_draw_cells(canvas, row, cells, 1 + MIN((int)length, view->value_cells));
	canvas_gauge(canvas, row, 0, bar, view->level);
	return true;
}

/* False if it does not fit. */
static bool draw_large_number(struct canvas *canvas, int row, const struct menu_view *view)
{
	int room = canvas->cols - big_width(canvas->display, view->value);

	if (room >= 0)
		canvas_big(canvas, row, room / 2, view->value);
	return room >= 0;
}

/* Between the title and the bar. False if it does not fit. */
static bool draw_tall_number(struct canvas *canvas, const struct menu_view *view)
{
	struct figure number = { FIGURE_TEXT, .text = view->value };
	struct block block = { 1, 0, canvas->rows - 2, canvas->cols };
	bool fits = block.rows > 1 && figure_width(canvas->display, &number, block);

	if (fits)
		canvas_figure(canvas, block, &number);
	return fits;
}

struct cursor menu_draw(struct canvas *canvas, const struct menu_view *view,
			struct row_motion motion)
{
	int middle = canvas->rows / 2;

	if (!view->value) {
		draw_list(canvas, view, motion);
		return no_cursor;
	}
	if (view->level >= 0 && middle + 1 < canvas->rows)
		canvas_gauge(canvas, canvas->rows - 1, 0, canvas->cols, view->level);
	if (middle > 0)
		draw_title(canvas, view, motion);
	if (canvas->display->font == FONT_MEDIUM && !has_rule(canvas) && view->level >= 0 &&
	    draw_tall_number(canvas, view))
		return no_cursor;
	if (has_rule(canvas) && view->level >= 0 && draw_large_number(canvas, middle - 1, view))
		return no_cursor;
	if (middle + 1 == canvas->rows && draw_bar_and_value(canvas, middle, view))
		return no_cursor;
	return draw_value(canvas, middle, view);
}
