/* A canvas holds what we would like to show: characters, and shapes such as bars. canvas_to_frame()
 * reduces that to what the display can show at once. Rows and columns count from 0, and whatever
 * falls outside the canvas is left out. */
#pragma once

#include "text/frame.h"

struct canvas_cell {
	uint32_t character; /* 0 for a drawn shape */
	struct glyph shape;
	bool essential; /* large type, which is unreadable without its glyph slot */
	bool in_pixels; /* drawn in the canvas's pixels; the other fields serve `get` */
};

struct canvas {
	const struct capabilities *display;
	int cols, rows;				   /* the display's */
	struct canvas_cell cells[FRAME_MAX_CELLS]; /* row by row */
	struct bitmap pixels;			   /* if the display has a width */
	unsigned highlighted;			   /* a bit for each row */
};

/* How a display with pixels draws. Its driver supplies this, so that a build without such displays
 * needs none of the code or fonts. A box may reach beyond the bitmap. */
struct rasterizer {
	/* A digit or one of ":.-" that fills the box, in strokes so many pixels thick. */
	void (*draw_numeral)(struct bitmap *bitmap, struct box box, int thickness,
			     uint32_t character);
	/* As canvas_gauge(). */
	void (*draw_gauge)(struct bitmap *bitmap, struct box box, double level);
	/* As canvas_graph(), with a level for each pixel of the box's width. */
	void (*draw_graph)(struct bitmap *bitmap, struct box box, const double *levels);
	/* Fills the cells and pixels of a blank frame. */
	void (*draw_frame)(const struct canvas *canvas, struct frame *frame);
};

/* How many pixels high a graph's column is, for a level of 0 to 1 or NAN. */
int graph_column_height(double level, int tallest);

/* Starts blank. Borrows the capabilities. */
void canvas_init(struct canvas *canvas, const struct capabilities *display);
void canvas_clear(struct canvas *canvas);

/* Takes a code point from text_to_cells() or charset_icon(). Tabs and line breaks are blanks. */
void canvas_put(struct canvas *canvas, int row, int col, uint32_t character);

/* Shows a row dark on light, if the display has pixels. */
void canvas_highlight(struct canvas *canvas, int row);

/* A bar of so many pixel columns, rightwards. Cells beyond it stay as they are. */
void canvas_hbar(struct canvas *canvas, int row, int col, int pixels);

/* A bar of so many pixel rows, upwards from the bottom of row. */
void canvas_vbar(struct canvas *canvas, int row, int col, int pixels);

/* A bar that fills level, from 0 to 1, of so many cells; in a frame, if the display has pixels. */
void canvas_gauge(struct canvas *canvas, int row, int col, int cells, double level);

/* Upright columns side by side, from cells * canvas_columns_per_cell() levels of 0 to 1. Level 0
 * is still one pixel high, so that only a NAN is blank. */
void canvas_graph(struct canvas *canvas, int row, int col, int cells, const double *levels);

/* How many columns of a graph fit in one cell. */
int canvas_columns_per_cell(const struct canvas *canvas);

/* Clean text in large type over row and the next. Characters that have no large form are written
 * small on the lower row. */
void canvas_big(struct canvas *canvas, int row, int col, const char *text);

/* How many cells canvas_big() would take. */
int canvas_big_width(const struct canvas *canvas, const char *text);

/* '0' to '9' three columns wide, or ':' one column wide, as tall as the canvas allows. */
void canvas_tall_digit(struct canvas *canvas, int col, char digit);

/* The same canvas always gives the same frame, in full white light and with the cursor off. */
void canvas_to_frame(const struct canvas *canvas, struct frame *out);
