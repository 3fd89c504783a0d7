/* Draws one row: stretches its gaps, sizes its bars and charts, and scrolls what is too wide. */
#pragma once

#include "proto/base/msec.h"
#include "template/pieces.h"
#include "text/canvas.h"

/* Where a row goes. */
struct room {
	int row;
	int rows;	/* from there down, for its tall pieces */
	cell_set taken; /* by tall pieces of the rows above */
	bool lacks_qr;	/* row_reserve() found it too small for a QR code of the row */
};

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
void row_draw(struct canvas *canvas, struct room room, const struct pieces *pieces,
	      struct row_motion motion);

/* Adds the cells that the row's tall pieces take to those of the rooms that follow *room. Returns
 * whether the row shows whole, with no need to scroll but for a long `scroll` that has fair room.
 */
bool row_reserve(const struct capabilities *display, struct room *room,
		 const struct pieces *pieces);

/* How many rows its tallest piece asks for. */
int row_height(const struct capabilities *display, const struct pieces *pieces);

/* Whether it has something inverse, and nothing else but gaps. */
bool row_is_band(const struct pieces *pieces);

/* Whether the row has large type without `rows`, which reaches into the row below. */
bool row_has_big_type(const struct pieces *pieces);

/* Whether the large type of upper hides anything of lower, before either has scrolled. The display
 * must have two rows or more. */
bool row_covers(const struct capabilities *display, const struct pieces *upper,
		const struct pieces *lower);
