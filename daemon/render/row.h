/* Fits one row to the panel: stretches its gaps, sizes its bars, and scrolls what is too wide. */
#ifndef LCDMUX_RENDER_ROW_H
#define LCDMUX_RENDER_ROW_H

#include "render/scroll.h"
#include "template/pieces.h"
#include "text/canvas.h"

struct row_motion {
	struct scroll *scroll; /* NULL to show the start of everything */
	bool cut;	       /* a row that is too wide as a whole stands still */
	msec step;
	msec now;
};

/* Large type also covers the row below, so draw a page from the bottom up. */
void row_draw(struct canvas *canvas, int row, const struct pieces *pieces,
	      struct row_motion motion);

/* The same for plain cells that fit. */
void row_draw_cells(struct canvas *canvas, int row, const uint32_t *cells, int count);

#endif
