#include "render/message.h"

#include <stdlib.h>

#include "proto/base/alloc.h"
#include "render/row.h"
#include "text/text.h"

struct wrap {
	const uint32_t *at, *end;
	int cols;
};

static bool is_blank(uint32_t cell)
{
	return cell == ' ' || cell == '\t';
}

/* Where a line that has filled the panel's width at `full` is best ended. */
static const uint32_t *find_break(const uint32_t *start, const uint32_t *full)
{
	const uint32_t *end = full;

	while (end > start && !is_blank(*end))
		end--;
	while (end > start && end[-1] == ' ')
		end--;
	return end > start ? end : full;
}

/* Returns the length of the line at wrap->at, and moves on to the next. */
static int take_line(struct wrap *wrap)
{
	const uint32_t *start = wrap->at, *end = start;

	/* A gap at either end of a line only places it, and needs no cell. */
	for (int used = 0; end < wrap->end && *end != '\n'; end++) {
		bool at_edge = end == start || end + 1 == wrap->end || end[1] == '\n';

		if (!(*end == '\t' && at_edge) && ++used > wrap->cols) {
			end = find_break(start, end);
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

int message_draw(struct canvas *canvas, const char *text, double bar, int part)
{
	size_t count = text_to_cells(&canvas->display->charset, text, NULL, 0);
	uint32_t *cells = xcalloc(count, sizeof *cells);
	int text_rows = canvas->rows - (bar >= 0 && canvas->rows > 1);
	int lines = 0, bar_col = 0;

	text_to_cells(&canvas->display->charset, text, cells, count);
	while (count && (cells[count - 1] == '\n' || cells[count - 1] == ' '))
		count--;
	for (struct wrap wrap = { cells, cells + count, canvas->cols }; wrap.at < wrap.end;
	     lines++) {
		const uint32_t *line = wrap.at;
		int length = take_line(&wrap);

		if (lines / text_rows != part)
			continue;
		row_draw_cells(canvas, lines % text_rows, line, length);
		if (canvas->rows == 1)
			bar_col = length + 1; /* the only row has to be shared */
	}
	if (bar >= 0 && bar_col < canvas->cols)
		canvas_gauge(canvas, canvas->rows - 1, bar_col, canvas->cols - bar_col, bar);
	free(cells);
	return lines ? (lines + text_rows - 1) / text_rows : 1;
}
