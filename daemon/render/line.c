/* Lays out one row: gives each piece its width. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "proto/base/alloc.h"
#include "render/internal.h"
#include "template/value/value.h"
#include "text/text.h"

/* A loop can put thousands in a row, and laying out has no budget. */
enum { MAX_FIGURES = FRAME_MAX_COLS / 2 };

int count_gaps(const uint32_t *cells, int count)
{
	int gaps = 0;

	for (int i = 0; i < count; i++)
		gaps += cells[i] == '\t';
	return gaps;
}

int piece_rows(const struct capabilities *display, const struct piece *piece)
{
	const struct picture *picture = charset_picture(&display->charset, piece->icon);

	if (!picture)
		return piece->rows ? piece->rows : 1;

	int rows = (picture->height + cell_height(display) - 1) / cell_height(display);

	return rows > display->rows && picture->height <= display->height ? display->rows : rows;
}

bool span_is_figure(const struct span *span)
{
	return span->kind == PIECE_ICON || span->kind == PIECE_QR ||
	       (span->kind == PIECE_BIG && span->piece->rows);
}

struct figure span_figure(const struct span *span)
{
	return (struct figure){ .kind = span->kind == PIECE_BIG	 ? FIGURE_TEXT
					: span->kind == PIECE_QR ? FIGURE_QR
								 : FIGURE_ICON,
				.text = span->piece->text,
				.character = span->piece->icon,
				.count = span->piece->modules };
}

/* A line while it is being laid out. */
struct layout {
	struct line *line;
	const struct capabilities *display;
	struct room room;
	int used_cells, figures;
};

static int width_of_figure(const struct layout *layout, const struct span *span, int most)
{
	struct figure figure = span_figure(span);

	return figure_width(layout->display, &figure,
			    (struct block){ layout->room.row, 0, span->rows, most });
}

static void measure_text(struct layout *layout, struct span *span, const char *text)
{
	const struct charset *charset = &layout->display->charset;
	uint32_t *cells = layout->line->cells + layout->used_cells;
	size_t room = (size_t)(MAX_ROW_CELLS - layout->used_cells);
	size_t count = text_to_cells(charset, text, cells, room);

	span->cells = cells;
	span->count = (int)MIN(count, room);
	span->from_right = text_reorder(charset, cells, (size_t)span->count);
	span->flexible = span->kind == PIECE_SCROLL;
	span->width = span->count - (span->flexible ? 0 : count_gaps(cells, span->count));
	layout->used_cells += span->count;
}

static void make_plain(struct layout *layout, struct span *span)
{
	const struct piece *piece = span->piece;
	bool is_lost =
		piece->kind == PIECE_QR || charset_picture(&layout->display->charset, piece->icon);

	layout->line->is_cramped |= *piece->text && (is_lost || piece->rows > 1);
	span->kind = PIECE_TEXT;
	span->rows = 1;
	measure_text(layout, span, is_lost ? MISSING_TEXT : piece->text);
}

static void measure(struct layout *layout, struct span *span, const struct piece *piece)
{
	int rows = piece_rows(layout->display, piece), most = layout->room.rows;
	bool takes_all = piece->kind == PIECE_QR && !piece->rows;

	*span = (struct span){ piece, piece->kind, .rows = rows > most || takes_all ? most : rows };
	layout->line->is_cramped |= rows > most;
	if (span_is_figure(span)) {
		if (layout->figures++ < MAX_FIGURES)
			span->width = width_of_figure(layout, span, layout->line->cols);
		if (!span->width)
			make_plain(layout, span);
	} else if (piece->kind == PIECE_BIG) {
		span->width = big_width(layout->display, piece->text);
		layout->line->is_cramped |= most < 2;
	} else if (piece->text) {
		measure_text(layout, span, piece->text);
	} else {
		span->width = piece->cells;
		span->flexible = piece->cells == 0;
	}
	layout->line->has_figures |= span_is_figure(span) || span->rows > 1;
}

/* By how many cells the row is too wide, even with one cell for each flexible piece. */
static int shortfall(const struct line *line)
{
	int width = 0, gaps = 0;
	bool has_flexible = false;

	for (const struct span *span = line->spans; span < line->spans + line->span_count; span++) {
		width += span->flexible ? 1 : span->width;
		gaps += span->kind == PIECE_TEXT ? span->count - span->width : 0;
		has_flexible |= span->flexible;
	}
	return width + (has_flexible ? gaps : 0) - line->cols;
}

static struct span *widest(const struct line *line, enum piece_kind kind)
{
	struct span *found = NULL;

	for (struct span *span = line->spans; span < line->spans + line->span_count; span++)
		if (span->kind == kind && (kind == PIECE_TEXT || span_is_figure(span)) &&
		    (!found || span->width > found->width))
			found = span;
	return found;
}

/* Big text shrinks to make room. If that is not enough, the longest text scrolls in its place.
 * Returns false if nothing can give way. */
static bool make_room(struct layout *layout, int over)
{
	struct line *line = layout->line;
	struct span *big = widest(line, PIECE_BIG), *text = widest(line, PIECE_TEXT);
	int shrunk = big && big->width > over ? width_of_figure(layout, big, big->width - over) : 0;

	if (shrunk) {
		big->width = shrunk;
	} else if (big && (!text || text->width <= over)) {
		make_plain(layout, big); /* a number that is cut off would be false */
	} else if (text) {
		line->is_cramped = true;
		text->kind = PIECE_SCROLL;
		text->flexible = true;
		text->width = text->count;
	}
	return big || text;
}

static void share_room(struct line *line, int room, int flexible_count)
{
	for (struct span *span = line->spans; flexible_count > 0; span++) {
		if (span->flexible) {
			span->width = room / flexible_count--;
			room -= span->width;
		}
	}
}

/* A chart whose share of the room has a cell for each number takes no more than that. */
static void fix_short_charts(struct line *line)
{
	int room = line->cols, flexible_count = 0;

	for (const struct span *span = line->spans; span < line->spans + line->span_count; span++) {
		flexible_count += span->flexible;
		if (!span->flexible)
			room -= span->cells ? span->count : span->width;
	}
	for (struct span *span = line->spans; flexible_count > 0 && room > 0; span++) {
		if (!span->flexible)
			continue;

		int width = room / flexible_count--;

		if (span->kind == PIECE_CHART && span->rows == 1 &&
		    span->piece->sample_count <= (size_t)width) {
			span->width = width = (int)span->piece->sample_count;
			span->flexible = false;
		}
		room -= width;
	}
}

static void fit(struct line *line)
{
	int cols = line->cols, rigid = 0, natural = 0, flexible_count = 0;
	bool has_graph = false;

	for (size_t i = 0; i < line->span_count; i++) {
		const struct span *span = &line->spans[i];

		if (span->kind == PIECE_TEXT)
			line->gaps += span->count - span->width;
		natural += span->width;
		rigid += span->flexible ? 0 : span->width;
		flexible_count += span->flexible;
		has_graph |= span->flexible && !span->cells;
	}

	int room = cols - rigid - line->gaps;
	/* So that `fill` can centre a title that is short enough not to scroll. */
	bool gaps_come_first = line->gaps && !has_graph && natural <= cols;

	line->gap_room = line->gaps;
	if (flexible_count && room >= flexible_count && !gaps_come_first)
		share_room(line, room, flexible_count);
	else if (natural <= cols)
		line->gap_room = cols - natural;
	else
		line->excess = natural + line->gaps - cols;
}

/* The run of free cells that starts at col, or after it. */
static struct block free_run(const struct layout *layout, int col)
{
	int cols = layout->display->cols, end;

	while (col < cols && layout->room.taken >> col & 1)
		col++;
	for (end = col; end < cols && !(layout->room.taken >> end & 1);)
		end++;
	return (struct block){ .col = col, .cols = end - col };
}

/* Whether the row is text with one gap, and its two sides fit so many cells. */
static bool has_sides_within(const struct line *line, int left, int right)
{
	int sides[2] = { 0 }, gaps = 0;

	for (const struct span *span = line->spans; span < line->spans + line->span_count; span++) {
		if (span->kind != PIECE_TEXT)
			return false;
		for (int i = 0; i < span->count; i++) {
			gaps += span->cells[i] == '\t';
			sides[gaps > 0] += span->cells[i] != '\t';
		}
	}
	return gaps == 1 && sides[0] <= left && sides[1] <= right;
}

void line_lay_out(struct line *line, const struct capabilities *display, struct room room,
		  const struct pieces *pieces)
{
	struct layout layout = { .line = line, .display = display, .room = room };
	struct block first = free_run(&layout, 0), last = first, best = first;

	for (struct block run = first; run.cols; run = free_run(&layout, run.col + run.cols)) {
		best = run.cols > best.cols ? run : best;
		last = run;
	}
	memset(line, 0, offsetof(struct line, cells));
	line->spans = xcalloc(pieces->count, sizeof *line->spans);
	line->span_count = pieces->count;
	line->col = best.col;
	line->cols = best.cols;
	for (size_t i = 0; i < pieces->count; i++)
		measure(&layout, &line->spans[i], &pieces->items[i]);
	/* Words are never split around a tall piece, but a gap may stretch across one. */
	if (first.col != last.col && has_sides_within(line, first.cols, last.cols)) {
		line->col = first.col;
		line->cols = last.col + last.cols - first.col;
	}
	for (int tries = 0; line->has_figures && tries < MAX_FIGURES; tries++)
		if (shortfall(line) <= 0 || !make_room(&layout, shortfall(line)))
			break;
	fix_short_charts(line);
	fit(line);
}

void line_free(struct line *line)
{
	free(line->spans);
}
