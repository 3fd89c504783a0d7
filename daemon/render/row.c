#include "render/row.h"

#include <math.h>
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "text/text.h"

/* A kana with its voicing mark takes two cells. What a template builds beyond this is cut. */
enum { MAX_ROW_CELLS = 2 * MAX_TEXT_CHARACTERS };

/* A piece of the row, with its width. */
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

/* Where the next cell goes, and how much room is left for the remaining gaps. */
struct row_writer {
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
static void fix_short_charts(struct line *line, int cols)
{
	int room = cols, flexible_count = 0;

	for (const struct span *span = line->spans; span < line->spans + line->span_count; span++) {
		flexible_count += span->flexible;
		if (!span->flexible)
			room -= span->cells ? span->count : span->width;
	}
	for (struct span *span = line->spans; flexible_count > 0 && room > 0; span++) {
		if (!span->flexible)
			continue;

		int width = room / flexible_count--;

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
	int rigid = 0, natural = 0, flexible_count = 0;
	bool has_graph = false;

	for (size_t i = 0; i < line->span_count; i++) {
		const struct span *span = &line->spans[i];

		if (span->piece->kind == PIECE_TEXT)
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

/* Hashes the text without its numbers. Blanks are left out too, because right(n) pads a number with
 * them. */
static uint64_t hash_words(uint64_t hash, const struct span *span)
{
	for (int i = 0; i < span->count; i++)
		if (span->cells[i] != ' ' && !belongs_to_number(span->cells, span->count, i))
			hash = hash_add(hash, &span->cells[i], sizeof span->cells[i]);
	return hash;
}

#define SCROLL_PAUSE SECOND

/* Returns by how many cells a row that is `excess` too wide has moved. It starts again when its
 * words change, but not when only its numbers do. */
static int scroll_offset(struct scroll *scroll, uint64_t words, int excess, msec step, msec now)
{
	if (excess <= 0) {
		*scroll = (struct scroll){ 0 };
		return 0;
	}
	if (!scroll->moving || scroll->words != words)
		*scroll = (struct scroll){ .moving = true, .words = words, .pass_started = now };

	msec pass = SCROLL_PAUSE + (excess - 1) * step + SCROLL_PAUSE;
	msec elapsed = now - scroll->pass_started;

	/* Counting from the start of the pass keeps a late wake-up from causing drift. */
	if (elapsed >= pass) {
		scroll->passed = true;
		elapsed %= pass;
		scroll->pass_started = now - elapsed;
	}

	msec offset =
		elapsed < SCROLL_PAUSE ? 0 : earliest(1 + (elapsed - SCROLL_PAUSE) / step, excess);

	scroll->next_move =
		scroll->pass_started + (offset == excess ? pass : SCROLL_PAUSE + offset * step);
	return (int)offset;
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

static void draw_text(struct row_writer *writer, const uint32_t *cells, int count)
{
	for (int i = 0; i < count; i++) {
		if (cells[i] == '\t' && writer->gaps > 0) {
			int width = writer->gap_room / writer->gaps--;

			writer->gap_room -= width;
			writer->col += width;
		} else {
			canvas_put(writer->canvas, writer->row, writer->col++, cells[i]);
		}
	}
}

static void draw_window(const struct row_writer *writer, const struct span *span, int offset)
{
	int first = offset < inner_excess(span) ? offset : inner_excess(span);

	for (int i = 0; i < span->width && first + i < span->count; i++)
		canvas_put(writer->canvas, writer->row, writer->col + i, span->cells[first + i]);
}

/* Where a line that never changes is drawn. */
#define FLAT_LEVEL 0.4

struct chart {
	const float *samples; /* NAN is a hole */
	int count;	      /* at least one */
	double low, high;     /* the ends of the scale; NAN for the least or greatest drawn */
};

/* The mean of the samples that fall on one column, or NAN if there are none. */
static double column_value(struct chart chart, int column, int columns)
{
	int first = column * chart.count / columns, end = (column + 1) * chart.count / columns;
	double sum = 0;
	int count = 0;

	for (int i = first; i == first || i < end; i++) {
		if (isfinite(chart.samples[i])) {
			sum += chart.samples[i];
			count++;
		}
	}
	return count ? sum / count : NAN;
}

/* An end that is not given never crosses the other, which would turn the chart over. */
static void complete_scale(struct chart *chart, const double *values, int columns)
{
	double least = fmin(chart->low, chart->high), greatest = least;

	for (int i = 0; i < columns; i++) {
		least = fmin(least, values[i]);
		greatest = fmax(greatest, values[i]);
	}
	if (isnan(chart->low))
		chart->low = least;
	if (isnan(chart->high))
		chart->high = greatest;
}

/* Stretches or averages the samples to as many columns as the display has in that many cells. */
static void chart_draw(struct canvas *canvas, int row, int col, int cells, struct chart chart)
{
	int columns = cells * canvas_columns_per_cell(canvas);
	double *levels = xcalloc((size_t)columns, sizeof *levels);
	/* With one end given, a scale without height means that all values lie at or past it. */
	double flat = isnan(chart.low) == isnan(chart.high) ? FLAT_LEVEL : isnan(chart.low);

	for (int i = 0; i < columns; i++)
		levels[i] = column_value(chart, i, columns);
	complete_scale(&chart, levels, columns);
	for (int i = 0; i < columns; i++) {
		double level = (levels[i] - chart.low) / (chart.high - chart.low);

		if (!isnan(levels[i]))
			levels[i] = chart.high == chart.low ? flat : fmin(fmax(level, 0), 1);
	}
	canvas_graph(canvas, row, col, cells, levels);
	free(levels);
}

static void draw_in_place(const struct row_writer *writer, const struct span *span, int offset)
{
	const struct piece *piece = span->piece;

	if (piece->kind == PIECE_SCROLL)
		draw_window(writer, span, offset);
	else if (piece->kind == PIECE_BIG)
		canvas_big(writer->canvas, writer->row, writer->col, piece->text);
	else if (piece->kind == PIECE_BAR)
		canvas_gauge(writer->canvas, writer->row, writer->col, span->width, piece->level);
	else
		chart_draw(writer->canvas, writer->row, writer->col, span->width,
			   (struct chart){ piece->samples, (int)piece->sample_count, piece->min,
					   piece->max });
}

static void draw_span(struct row_writer *writer, const struct span *span, int offset)
{
	if (span->piece->kind == PIECE_TEXT) {
		draw_text(writer, span->cells, span->count);
		return;
	}
	/* A loop can put thousands of wide graphs in a row, and drawing has no budget. */
	if (writer->col < writer->canvas->cols && writer->col + span->width > 0)
		draw_in_place(writer, span, offset);
	writer->col += span->width;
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
	struct row_writer writer = { canvas, row, line.excess ? -offset : 0, line.gaps,
				     line.gap_room };

	for (size_t i = 0; i < pieces->count; i++)
		draw_span(&writer, &line.spans[i], offset);
	free(line.spans);
}

bool row_has_big_type(const struct pieces *pieces)
{
	for (size_t i = 0; i < pieces->count; i++)
		if (pieces->items[i].kind == PIECE_BIG)
			return true;
	return false;
}

static bool is_blank(const struct canvas_cell *cell)
{
	return cell->character == ' ' && !cell->in_pixels;
}

bool row_covers(const struct capabilities *display, const struct pieces *upper,
		const struct pieces *lower)
{
	const uint32_t marker = '?'; /* large type overwrites it wherever it reaches down */
	struct canvas canvas;
	bool is_used[FRAME_MAX_COLS] = { false };

	canvas_init(&canvas, display);
	row_draw(&canvas, 1, lower, (struct row_motion){ 0 });
	for (int col = 0; col < canvas.cols; col++) {
		is_used[col] = !is_blank(&canvas.cells[canvas.cols + col]);
		canvas_put(&canvas, 1, col, marker);
	}
	row_draw(&canvas, 0, upper, (struct row_motion){ 0 });
	for (int col = 0; col < canvas.cols; col++)
		if (is_used[col] && canvas.cells[canvas.cols + col].character != marker)
			return true;
	return false;
}

void row_draw_cells(struct canvas *canvas, int row, const uint32_t *cells, int count)
{
	int gaps = count_gaps(cells, count);
	struct row_writer writer = { canvas, row, 0, gaps, canvas->cols - (count - gaps) };

	draw_text(&writer, cells, count);
}
