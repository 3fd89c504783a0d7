#include "render/row.h"

#include <string.h>
#include <sys/param.h>

#include "proto/base/hash.h"
#include "render/internal.h"
#include "text/unicode.h"

#define SCROLL_PAUSE SECOND

static bool belongs_to_number(const uint32_t *cells, int count, int i)
{
	bool joins = cells[i] == '-' || cells[i] == '+' || cells[i] == '.' || cells[i] == ',' ||
		     cells[i] == ' ';

	return unicode_is_digit(cells[i]) ||
	       (joins && i + 1 < count && unicode_is_digit(cells[i + 1]));
}

/* Hashes the text without its numbers. Blanks are left out too, because right(n) pads a number with
 * them. */
static uint64_t scroll_hash(uint64_t hash, const uint32_t *cells, int count)
{
	for (int i = 0; i < count; i++)
		if (cells[i] != ' ' && !belongs_to_number(cells, count, i))
			hash = hash_add(hash, &cells[i], sizeof cells[i]);
	return hash;
}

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

/* Cells by which scrolling text is too wide for its own window. */
static int inner_excess(const struct span *span)
{
	bool scrolls = span->kind == PIECE_SCROLL && span->count > span->width;

	return scrolls ? span->count - span->width : 0;
}

/* Text that scrolls only to make room for a tall piece obeys `overflow`, as a whole row does. */
static bool stands_still(const struct span *span, struct row_motion motion)
{
	return motion.cut && span->piece->kind != PIECE_SCROLL;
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
			words = scroll_hash(words, span->cells, span->count);
		if (inner_excess(span) > excess && !stands_still(span, motion))
			excess = inner_excess(span);
	}
	if (line->excess && (motion.cut || line->has_figures))
		excess = 0;
	return scroll_offset(motion.scroll, words, excess, motion.step, motion.now);
}

/* Where the next cell goes, and how much room is left for the remaining gaps. */
struct row_writer {
	struct canvas *canvas;
	int row, col;
	int gaps, gap_room;
	cell_set own; /* the cells that the row may draw in */
};

static void put(const struct row_writer *writer, int col, uint32_t character)
{
	if (writer->own & cells_from(col, 1))
		canvas_put(writer->canvas, writer->row, col, character);
}

static void draw_text(struct row_writer *writer, const uint32_t *cells, int count)
{
	for (int i = 0; i < count; i++) {
		if (cells[i] == '\t' && writer->gaps > 0) {
			int width = writer->gap_room / writer->gaps--;

			writer->gap_room -= width;
			writer->col += width;
		} else {
			put(writer, writer->col++, cells[i]);
		}
	}
}

static void draw_window(const struct row_writer *writer, const struct span *span, int offset)
{
	int first = MIN(offset, inner_excess(span));

	if (span->from_right)
		first = inner_excess(span) - first;
	for (int i = 0; i < span->width && first + i < span->count; i++)
		put(writer, writer->col + i, span->cells[first + i]);
}

static void draw_in_place(const struct row_writer *writer, const struct span *span, int offset)
{
	struct block block = { writer->row, writer->col, span->rows, span->width };
	struct figure figure = span_figure(span);

	if (span->kind == PIECE_SCROLL)
		draw_window(writer, span, offset);
	else if (span_is_figure(span))
		canvas_figure(writer->canvas, block, &figure);
	else if (span->kind == PIECE_BIG)
		canvas_big(writer->canvas, writer->row, writer->col, span->piece->text);
	else
		graph_draw(writer->canvas, block, span->piece);
}

static int rows_drawn(const struct span *span)
{
	return span->kind == PIECE_BIG && !span_is_figure(span) ? 2 : span->rows;
}

static void invert(const struct row_writer *writer, int rows, cell_set cells)
{
	for (int row = writer->row; row < writer->row + rows; row++)
		canvas_invert(writer->canvas, row, cells & writer->own);
}

static void draw_span(struct row_writer *writer, const struct span *span, int offset)
{
	int start = writer->col;

	if (span->kind == PIECE_TEXT) {
		draw_text(writer, span->cells, span->count);
	} else {
		/* A loop can put thousands of wide graphs in a row, and drawing has no budget. */
		if (start < writer->canvas->cols && start + span->width > 0)
			draw_in_place(writer, span, offset);
		writer->col += span->width;
	}
	if (span->piece->inverse)
		invert(writer, rows_drawn(span), cells_from(start, writer->col - start));
}

bool row_is_band(const struct pieces *pieces)
{
	bool has_inverse = false;

	for (size_t i = 0; i < pieces->count; i++) {
		const struct piece *piece = &pieces->items[i];

		if (!piece->inverse &&
		    (piece->kind != PIECE_TEXT || piece->text[strspn(piece->text, "\t")]))
			return false;
		has_inverse |= piece->inverse;
	}
	return has_inverse;
}

/* A row that is too wide starts with the end from which it is read. */
static int first_col(const struct line *line, int offset)
{
	if (!line->excess || line->has_figures)
		return line->col;
	return line->col - (line->spans[0].from_right ? line->excess - offset : offset);
}

void row_draw(struct canvas *canvas, struct room room, const struct pieces *pieces,
	      struct row_motion motion)
{
	struct line line;

	line_lay_out(&line, canvas->display, room, pieces);

	int offset = offset_now(&line, motion);
	bool is_band = row_is_band(pieces);
	struct row_writer writer = {
		canvas,	   room.row,	  first_col(&line, offset),
		line.gaps, line.gap_room, cells_from(line.col, line.cols) & ~room.taken
	};

	for (const struct span *span = line.spans; span < line.spans + line.span_count; span++) {
		draw_span(&writer, span, stands_still(span, motion) ? 0 : offset);
		if (is_band)
			invert(&writer, rows_drawn(span), writer.own);
	}
	line_free(&line);
}

static bool has_fair_room(const struct span *span)
{
	enum { FAIR_WINDOW = 10, FAIR_GRAPH = 3 };

	if (span->kind == PIECE_SCROLL)
		return span->width >= span->count || span->width >= FAIR_WINDOW;
	return !span->flexible || span->width >= FAIR_GRAPH;
}

bool row_reserve(const struct capabilities *display, struct room *room, const struct pieces *pieces)
{
	struct line line;

	line_lay_out(&line, display, *room, pieces);

	bool fits = !line.excess && !line.is_cramped;
	int col = line.col, gaps = line.gaps, gap_room = line.gap_room;

	for (const struct span *span = line.spans; span < line.spans + line.span_count; span++) {
		for (int below = 1; below < span->rows; below++)
			room[below].taken |= cells_from(col, span->width);
		for (int i = 0; span->kind == PIECE_TEXT && i < span->count; i++) {
			if (span->cells[i] != '\t')
				continue;

			int width = gap_room / gaps--;
			bool at_start = i == 0 && span == line.spans;
			bool at_end =
				i + 1 == span->count && span + 1 == line.spans + line.span_count;

			/* Without a cell between them, two words or numbers would run together. */
			fits &= width > 0 || at_start || at_end || line.has_figures;
			gap_room -= width;
			col += width;
		}
		col += span->width;
		fits &= has_fair_room(span);
		room->lacks_qr |= span->piece->kind == PIECE_QR && span->kind != PIECE_QR;
	}
	line_free(&line);
	return fits;
}

int row_height(const struct capabilities *display, const struct pieces *pieces)
{
	int height = 1;

	for (size_t i = 0; i < pieces->count; i++)
		if (piece_rows(display, &pieces->items[i]) > height)
			height = piece_rows(display, &pieces->items[i]);
	return height;
}

bool row_has_big_type(const struct pieces *pieces)
{
	for (size_t i = 0; i < pieces->count; i++)
		if (pieces->items[i].kind == PIECE_BIG && !pieces->items[i].rows)
			return true;
	return false;
}

bool row_covers(const struct capabilities *display, const struct pieces *upper,
		const struct pieces *lower)
{
	const uint32_t marker = '?'; /* large type overwrites it wherever it reaches down */
	struct canvas canvas;
	bool is_used[FRAME_MAX_COLS] = { false };

	canvas_init(&canvas, display);
	row_draw(&canvas, (struct room){ .row = 1, .rows = 1 }, lower, (struct row_motion){ 0 });
	for (int col = 0; col < canvas.cols; col++) {
		is_used[col] = !canvas_cell_is_blank(&canvas.cells[canvas.cols + col]);
		canvas_put(&canvas, 1, col, marker);
	}
	row_draw(&canvas, (struct room){ .rows = 1 }, upper, (struct row_motion){ 0 });
	for (int col = 0; col < canvas.cols; col++)
		if (is_used[col] && canvas.cells[canvas.cols + col].character != marker)
			return true;
	return false;
}

void row_draw_cells(struct canvas *canvas, int row, const uint32_t *cells, int count)
{
	int gaps = count_gaps(cells, count);
	struct row_writer writer = {
		canvas, row, 0, gaps, canvas->cols - (count - gaps), cells_from(0, canvas->cols)
	};

	draw_text(&writer, cells, count);
}
