/* What the files of render/ share: a row that has been laid out, and how to draw its parts. */
#pragma once

#include "proto/base/limits.h"
#include "render/row.h"

/* A kana with its voicing mark takes two cells. What a template builds beyond this is cut. */
enum { MAX_ROW_CELLS = 2 * MAX_TEXT_CHARACTERS };

/* A piece of the row, with its size. */
struct span {
	const struct piece *piece;
	enum piece_kind kind;  /* the piece's, or TEXT or SCROLL if that has no room */
	const uint32_t *cells; /* of text, scrolling or not */
	int count;
	int width;	 /* without its gaps */
	int rows;	 /* that it takes from the rows below, with its own */
	bool flexible;	 /* takes a share of the room that is left */
	bool from_right; /* its text is read from the right */
};

struct line {
	struct span *spans; /* for line_free() */
	size_t span_count;
	int col, cols; /* the cells that it is laid out in */
	int gaps;
	int gap_room;	  /* cells for all the gaps together */
	int excess;	  /* cells by which the whole row is too wide */
	bool has_figures; /* they stay in place, so the row never scrolls as a whole */
	bool is_cramped;  /* a piece is lower or plainer than it should be, or has to scroll */
	uint32_t cells[MAX_ROW_CELLS];
};

/* Gives each piece its width, in the cells that the rows above have left. Borrows the pieces. */
void line_lay_out(struct line *line, const struct capabilities *display, struct room room,
		  const struct pieces *pieces);
void line_free(struct line *line);

/* How many rows a piece asks for. The lower half of plain `big` does not count: it covers the row
 * below, and takes no cells from it. */
int piece_rows(const struct capabilities *display, const struct piece *piece);

/* Icons, QR codes and big text with `rows` are drawn as their span_figure(). */
bool span_is_figure(const struct span *span);
struct figure span_figure(const struct span *span);

int count_gaps(const uint32_t *cells, int count);

/* Draws plain cells that are known to fit, and stretches their gaps. */
void row_draw_cells(struct canvas *canvas, int row, const uint32_t *cells, int count);

/* Draws a bar, spark or chart. */
void graph_draw(struct canvas *canvas, struct block block, const struct piece *graph);
