/* Draws one row: stretches its gaps, sizes its bars and charts, and scrolls what is too wide. */
#pragma once

#include "render/line.h"
#include "render/scroll.h"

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

/* Draws plain cells that are known to fit, and stretches their gaps. */
void row_draw_cells(struct canvas *canvas, int row, const uint32_t *cells, int count);
