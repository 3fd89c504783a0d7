#include "render/message.h"

#include <stdlib.h>
#include <sys/param.h>

#include "render/internal.h"
#include "render/row.h"
#include "text/text.h"
#include "text/unicode.h"

struct wrap {
	uint32_t *cells; /* for free() */
	uint32_t *at, *end;
	int cols;
	bool broke_word;
};

static bool is_blank(uint32_t cell)
{
	return cell == ' ' || cell == '\t';
}

/* Chinese and Japanese have no blanks, and may break beside any of their characters. */
static bool is_between_wide(const struct wrap *wrap, const uint32_t *cell)
{
	return cell[-1] == SECOND_HALF || (cell + 1 < wrap->end && cell[1] == SECOND_HALF);
}

/* Where a line that has filled the panel's width at `full` is best ended. */
static uint32_t *find_break(struct wrap *wrap, uint32_t *full)
{
	const uint32_t *start = wrap->at;
	uint32_t *end = full;

	while (end > start && !is_blank(*end) && !is_between_wide(wrap, end))
		end--;
	while (end > start && end[-1] == ' ')
		end--;
	wrap->broke_word |= end == start;
	return end > start ? end : full;
}

/* Returns the length of the line at wrap->at, and moves on to the next. */
static int take_line(struct wrap *wrap)
{
	uint32_t *start = wrap->at, *end = start;

	/* A gap at either end of a line only places it, and needs no cell. */
	for (int used = 0; end < wrap->end && *end != '\n'; end++) {
		bool at_edge = end == start || end + 1 == wrap->end || end[1] == '\n';

		if (!(*end == '\t' && at_edge) && ++used > wrap->cols) {
			end = find_break(wrap, end);
			break;
		}
	}
	wrap->at = end;
	while (wrap->at < wrap->end && is_blank(*wrap->at))
		wrap->at++;
	if (wrap->at < wrap->end && *wrap->at == '\n')
		wrap->at++;
	return (int)(end - start);
}

static struct wrap start_wrap(const struct capabilities *display, const char *text)
{
	size_t count;
	uint32_t *cells = text_to_new_cells(&display->charset, text, &count);

	while (count && (cells[count - 1] == '\n' || cells[count - 1] == ' '))
		count--;
	return (struct wrap){ cells, cells, cells + count, display->cols, false };
}

static int count_lines(const struct capabilities *display, const char *text, bool *broke_word)
{
	struct wrap wrap = start_wrap(display, text);
	int lines = 0;

	for (; wrap.at < wrap.end; lines++)
		take_line(&wrap);
	*broke_word = wrap.broke_word;
	free(wrap.cells);
	return lines;
}

static int text_rows(const struct capabilities *display, struct message_view view)
{
	return display->rows - (view.bar >= 0 && display->rows > 1);
}

struct capabilities message_display(const struct capabilities *display, struct message_view view)
{
	bool needs_scripts =
		display->width && text_needs_scripts(display->rasterizer->scripts, view.text);
	enum font least = needs_scripts ? FONT_LARGE : FONT_SMALL;

	if (view.font != FONT_AUTO || !display->width)
		return display_in_font(display, MAX(view.font, least));
	for (enum font font = FONT_HUGE; font > least; font--) {
		struct capabilities larger = display_in_font(display, font);
		bool broke_word;

		if (count_lines(&larger, view.text, &broke_word) + (view.bar >= 0) <= larger.rows &&
		    !broke_word)
			return larger;
	}
	return display_in_font(display, least);
}

int message_part_count(const struct capabilities *display, struct message_view view)
{
	bool unused;
	int lines = count_lines(display, view.text, &unused), rows = text_rows(display, view);

	return lines ? (lines + rows - 1) / rows : 1;
}

/* A line with gaps places itself. */
static void draw_line(struct canvas *canvas, int row, uint32_t *cells, int count, bool centred)
{
	bool from_right = text_reorder(&canvas->display->charset, cells, (size_t)count);
	int spare = canvas->cols - count;

	if (count_gaps(cells, count) || !(centred || from_right)) {
		row_draw_cells(canvas, row, cells, count);
		return;
	}
	for (int i = 0; i < count; i++)
		canvas_put(canvas, row, (centred ? spare / 2 : spare) + i, cells[i]);
	canvas->half_right |= (unsigned)(centred && spare % 2) << row;
}

void message_draw(struct canvas *canvas, struct message_view view, int part)
{
	bool shares_row = view.bar >= 0 && canvas->rows == 1, unused;
	bool centred = view.font == FONT_AUTO && canvas->display->width && !shares_row;
	int rows = text_rows(canvas->display, view), bar_col = 0;
	int spare =
		centred ? rows * (part + 1) - count_lines(canvas->display, view.text, &unused) : 0;
	struct wrap wrap = start_wrap(canvas->display, view.text);

	spare = MAX(spare, 0);
	canvas->half_down = spare % 2;
	for (int line = 0; wrap.at < wrap.end; line++) {
		uint32_t *cells = wrap.at;
		int length = take_line(&wrap);

		if (line / rows != part)
			continue;
		if (shares_row) {
			text_reorder(&canvas->display->charset, cells, (size_t)length);
			row_draw_cells(canvas, 0, cells, length);
			bar_col = length + 1;
		} else {
			draw_line(canvas, spare / 2 + line % rows, cells, length, centred);
		}
	}
	if (view.bar >= 0 && bar_col < canvas->cols)
		canvas_gauge(canvas, canvas->rows - 1, bar_col, canvas->cols - bar_col, view.bar);
	free(wrap.cells);
}
