/* A canvas holds what we would like to show: characters, and shapes such as bars. canvas_to_frame()
 * reduces that to what the display can show at once. Rows and columns count from 0, and whatever
 * falls outside the canvas is left out. */
#pragma once

#include "text/frame.h"

/* A bit for each column of a row. */
typedef uint64_t cell_set;

/* So many columns from col on, as far as a row can have them. */
cell_set cells_from(int col, int count);

struct canvas_cell {
	uint32_t character; /* 0 for a drawn shape */
	struct glyph shape;
	bool essential; /* large type, which is unreadable without its glyph slot */
	bool in_pixels; /* drawn in the canvas's pixels; the other fields serve `get` */
};

static inline bool canvas_cell_is_blank(const struct canvas_cell *cell)
{
	return cell->character == ' ' && !cell->in_pixels;
}

struct canvas {
	const struct capabilities *display;
	int cols, rows;				   /* the display's */
	struct canvas_cell cells[FRAME_MAX_CELLS]; /* row by row */

	/* The rest is only for a display with pixels. */
	struct bitmap pixels;		  /* of the cells that are in_pixels */
	struct bitmap pictures;		  /* and QR codes; they may reach beyond the cells */
	struct box needed;		  /* the extent of what the saver must not crop of those */
	unsigned highlighted;		  /* a bit for each row */
	cell_set inverse[FRAME_MAX_ROWS]; /* dark on light */
	unsigned half_right;		  /* a bit for each row whose letters move by half a cell */
	bool half_down;			  /* the same downwards, for all rows */
};

/* A rectangle of cells. */
struct block {
	int row, col, rows, cols;
};

/* The pixels of a block, on a display that has them. */
static inline struct box block_box(const struct capabilities *display, struct block block)
{
	int width = cell_width(display), height = cell_height(display);

	return (struct box){ block.col * width, block.row * height, block.cols * width,
			     block.rows * height };
}

enum figure_kind { FIGURE_TEXT, FIGURE_ICON, FIGURE_QR, FIGURE_BAR, FIGURE_COLUMNS, FIGURE_LINE };

/* Something that is drawn over a block of cells. It borrows what it points to. */
struct figure {
	enum figure_kind kind;
	const char *text;	/* TEXT, QR */
	uint32_t character;	/* ICON, from charset_icon(); it may be a picture */
	const double *levels;	/* BAR, COLUMNS, LINE: from 0 to 1, or NAN */
	int count;		/* of the levels; for QR, its qr_size() */
	const char *low, *high; /* LINE: the values at levels 0 and 1, in ASCII */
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
	/* The width of a TEXT, ICON or QR of that height, shrunk to at most `most`; 0 if it does
	 * not fit. */
	int (*measure_figure)(const struct capabilities *display, const struct figure *figure,
			      int height, int most);
	void (*draw_figure)(struct canvas *canvas, struct box box, const struct figure *figure);
	/* The modules across the QR code of a text, with its least margin; 0 if there is none. */
	int (*qr_size)(const char *text);
	/* Fills the text and pixels of a blank frame. */
	void (*draw_frame)(const struct canvas *canvas, struct frame *frame);
	const struct scripts *scripts;
};

/* How many pixels high a graph's column is, for a level of 0 to 1 or NAN. */
int graph_column_height(double level, int tallest);

/* Starts blank. Borrows the capabilities, which may be from display_in_font(). */
void canvas_init(struct canvas *canvas, const struct capabilities *display);
void canvas_clear(struct canvas *canvas);

/* Takes a code point from text_to_cells() or charset_icon(). Tabs and line breaks are blanks. */
void canvas_put(struct canvas *canvas, int row, int col, uint32_t character);

/* Shows a row dark on light, if the display has pixels. */
void canvas_highlight(struct canvas *canvas, int row);

/* The same for some cells of a row, with an edge that sets off their letters. */
void canvas_invert(struct canvas *canvas, int row, cell_set cells);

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
int big_width(const struct capabilities *display, const char *text);

/* '0' to '9' three columns wide, or ':' one column wide, as tall as the canvas allows. */
void canvas_tall_digit(struct canvas *canvas, int col, char digit);

/* How many columns a TEXT, ICON or QR takes in a block, at most the block's; 0 if it does not fit,
 * or would be no larger than plain text. */
int figure_width(const struct capabilities *display, const struct figure *figure,
		 struct block block);

/* The block of a TEXT, ICON or QR must be at least as wide as figure_width() says. COLUMNS take at
 * most canvas_columns_per_cell() levels for each column of the block. */
void canvas_figure(struct canvas *canvas, struct block block, const struct figure *figure);

/* Whether it has characters that its own font cannot show, and the large one can. */
bool canvas_needs_scripts(const struct canvas *canvas);

/* The same canvas always gives the same frame, in full white light and with the cursor off. */
void canvas_to_frame(const struct canvas *canvas, struct frame *out);
