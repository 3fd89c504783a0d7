/* Fits one row to the panel: stretches its gaps, sizes its bars and charts, and scrolls what is too
 * wide. */
#pragma once

#include "proto/base/msec.h"
#include "template/pieces.h"
#include "text/canvas.h"

/* How far a row has scrolled. It pauses, moves a cell at a time, pauses, and starts again. Start
 * with { 0 }, and again whenever the row comes into view. */
struct scroll {
	bool moving;
	bool passed;	/* has been to its end and paused there */
	uint64_t words; /* a hash of the text without its numbers */
	msec pass_started;
	msec next_move;
};

/* When the row next moves, or NEVER. */
static inline msec scroll_deadline(const struct scroll *scroll)
{
	return scroll->moving ? scroll->next_move : NEVER;
}

/* Whether the row scrolls, and its end has not been shown yet. */
static inline bool scroll_unfinished(const struct scroll *scroll)
{
	return scroll->moving && !scroll->passed;
}

struct row_motion {
	struct scroll *scroll; /* NULL to show the start of everything */
	bool cut;	       /* a row that is too wide as a whole stands still */
	msec step;
	msec now;
};

/* Large type also covers the row below, so draw a page from the bottom up. */
void row_draw(struct canvas *canvas, int row, const struct pieces *pieces,
	      struct row_motion motion);

/* Whether the row has large type, which reaches into the row below. */
bool row_has_big_type(const struct pieces *pieces);

/* Whether the large type of upper hides anything of lower, before either has scrolled. The display
 * must have two rows or more. */
bool row_covers(const struct capabilities *display, const struct pieces *upper,
		const struct pieces *lower);

/* Draws plain cells that are known to fit, and stretches their gaps. */
void row_draw_cells(struct canvas *canvas, int row, const uint32_t *cells, int count);
