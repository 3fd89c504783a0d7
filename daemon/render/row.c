#include "render/row.h"

#include <math.h>
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "render/chart.h"
#include "text/text.h"

/* A kana with its voicing mark takes two cells. What a template builds beyond this is cut. */
enum { MAX_ROW_CELLS = 2 * MAX_TEXT_CHARACTERS };

/* A piece on its way to the canvas. */
struct span {
	const struct piece *piece;
	const uint32_t *cells; /* of text, scrolling or not */
	int count;
	int width;     /* without its gaps */
	bool flexible; /* takes a share of the room that is left */
};

struct line {
	struct span *spans;
	size_t span_count;
	int gaps;
	int gap_room; /* cells for all the gaps together */
	int excess;   /* cells by which the whole row is too wide */
};

/* Hands out the line's room for gaps, a gap at a time. */
struct pen {
	struct canvas *canvas;
	int row, col;
	int gaps, gap_room;
};

static int count_gaps(const uint32_t *cells, int count)
{
	int gaps = 0;

	for (int i = 0; i < count; i++)
		gaps += cells[i] == '\t';
	return gaps;
}

static void measure(struct span *span, const struct canvas *canvas, uint32_t *cells, int room)
{
	const struct piece *piece = span->piece;

	if (piece->kind == PIECE_BIG) {
		span->width = canvas_big_width(canvas, piece->text);
	} else if (piece->kind != PIECE_TEXT && piece->kind != PIECE_SCROLL) {
		span->width = piece->cells;
		span->flexible = piece->cells == 0;
	} else {
		size_t count =
			text_to_cells(&canvas->display->charset, piece->text, cells, (size_t)room);

		span->cells = cells;
		span->count = count < (size_t)room ? (int)count : room;
		span->flexible = piece->kind == PIECE_SCROLL;
		span->width = span->count - (span->flexible ? 0 : count_gaps(cells, span->count));
	}
}

static void share_room(struct line *line, int room, int takers)
{
	for (struct span *span = line->spans; takers > 0; span++) {
		if (span->flexible) {
			span->width = room / takers--;
			room -= span->width;
		}
	}
}

/* A chart whose share of the room has a cell for each number takes no more than that. */
static void fix_short_charts(struct line *line, int cols)
{
	int room = cols, takers = 0;

	for (const struct span *span = line->spans; span < line->spans + line->span_count; span++) {
		takers += span->flexible;
		if (!span->flexible)
			room -= span->cells ? span->count : span->width;
	}
	for (struct span *span = line->spans; takers > 0 && room > 0; span++) {
		if (!span->flexible)
			continue;

		int width = room / takers--;

		if (span->piece->kind == PIECE_CHART &&
		    span->piece->sample_count <= (size_t)width) {
			span->width = width = (int)span->piece->sample_count;
			span->flexible = false;
		}
		room -= width;
	}
}

static void fit(struct line *line, int cols)
{
	int rigid = 0, natural = 0, takers = 0;
	bool has_graph = false;

	for (size_t i = 0; i < line->span_count; i++) {
		const struct span *span = &line->spans[i];

		if (span->piece->kind == PIECE_TEXT)
			line->gaps += span->count - span->width;
		natural += span->width;
		rigid += span->flexible ? 0 : span->width;
		takers += span->flexible;
		has_graph |= span->flexible && !span->cells;
	}

	int room = cols - rigid - line->gaps;
	/* So that `fill` can centre a title that is short enough not to scroll. */
	bool gaps_come_first = line->gaps && !has_graph && natural <= cols;

	line->gap_room = line->gaps;
	if (takers && room >= takers && !gaps_come_first)
		share_room(line, room, takers);
	else if (natural <= cols)
		line->gap_room = cols - natural;
	else
		line->excess = natural + line->gaps - cols;
}

/* Cells by which scrolling text is too wide for its own window. */
static int inner_excess(const struct span *span)
{
	bool scrolls = span->piece->kind == PIECE_SCROLL && span->count > span->width;

	return scrolls ? span->count - span->width : 0;
}

static bool is_digit(uint32_t cell)
{
	return cell >= '0' && cell <= '9';
}

static bool belongs_to_number(const uint32_t *cells, int count, int i)
{
	bool joins = cells[i] == '-' || cells[i] == '+' || cells[i] == '.' || cells[i] == ',' ||
		     cells[i] == ' ';

	return is_digit(cells[i]) || (joins && i + 1 < count && is_digit(cells[i + 1]));
}

/* Blanks are left out too: right(n) trades them for digits. */
static uint64_t hash_words(uint64_t hash, const struct span *span)
{
	for (int i = 0; i < span->count; i++)
		if (span->cells[i] != ' ' && !belongs_to_number(span->cells, span->count, i))
			hash = hash_add(hash, &span->cells[i], sizeof span->cells[i]);
	return hash;
}

static int offset_now(const struct line *line, struct row_motion motion)
{
	uint64_t words = HASH_START;
	int excess = line->excess;

	if (!motion.scroll)
		return 0;
	for (size_t i = 0; i < line->span_count; i++) {
		const struct span *span = &line->spans[i];

		if (line->excess || inner_excess(span))
			words = hash_words(words, span);
		if (inner_excess(span) > excess)
			excess = inner_excess(span);
	}
	if (motion.cut && line->excess)
		excess = 0;
	return scroll_offset(motion.scroll, words, excess, motion.step, motion.now);
}

static void draw_text(struct pen *pen, const uint32_t *cells, int count)
{
	for (int i = 0; i < count; i++) {
		if (cells[i] == '\t' && pen->gaps > 0) {
			int width = pen->gap_room / pen->gaps--;

			pen->gap_room -= width;
			pen->col += width;
		} else {
			canvas_put(pen->canvas, pen->row, pen->col++, cells[i]);
		}
	}
}

static void draw_window(const struct pen *pen, const struct span *span, int offset)
{
	int first = offset < inner_excess(span) ? offset : inner_excess(span);

	for (int i = 0; i < span->width && first + i < span->count; i++)
		canvas_put(pen->canvas, pen->row, pen->col + i, span->cells[first + i]);
}

static void draw_in_place(const struct pen *pen, const struct span *span, int offset)
{
	const struct piece *piece = span->piece;

	if (piece->kind == PIECE_SCROLL)
		draw_window(pen, span, offset);
	else if (piece->kind == PIECE_BIG)
		canvas_big(pen->canvas, pen->row, pen->col, piece->text);
	else if (piece->kind == PIECE_BAR)
		canvas_gauge(pen->canvas, pen->row, pen->col, span->width, piece->level);
	else
		chart_draw(pen->canvas, pen->row, pen->col, span->width,
			   (struct chart){ piece->samples, (int)piece->sample_count, piece->min,
					   piece->max });
}

static void draw_span(struct pen *pen, const struct span *span, int offset)
{
	if (span->piece->kind == PIECE_TEXT) {
		draw_text(pen, span->cells, span->count);
		return;
	}
	/* A loop can put thousands of wide graphs in a row, and drawing has no budget. */
	if (pen->col < pen->canvas->cols && pen->col + span->width > 0)
		draw_in_place(pen, span, offset);
	pen->col += span->width;
}

void row_draw(struct canvas *canvas, int row, const struct pieces *pieces, struct row_motion motion)
{
	struct line line = { .spans = xcalloc(pieces->count, sizeof *line.spans),
			     .span_count = pieces->count };
	uint32_t cells[MAX_ROW_CELLS];
	int used = 0;

	for (size_t i = 0; i < pieces->count; i++) {
		line.spans[i].piece = &pieces->items[i];
		measure(&line.spans[i], canvas, cells + used, MAX_ROW_CELLS - used);
		used += line.spans[i].count;
	}
	fix_short_charts(&line, canvas->cols);
	fit(&line, canvas->cols);

	int offset = offset_now(&line, motion);
	struct pen pen = { canvas, row, line.excess ? -offset : 0, line.gaps, line.gap_room };

	for (size_t i = 0; i < pieces->count; i++)
		draw_span(&pen, &line.spans[i], offset);
	free(line.spans);
}

void row_draw_cells(struct canvas *canvas, int row, const uint32_t *cells, int count)
{
	int gaps = count_gaps(cells, count);
	struct pen pen = { canvas, row, 0, gaps, canvas->cols - (count - gaps) };

	draw_text(&pen, cells, count);
}
