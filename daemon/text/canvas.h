/* A canvas holds what we would like to show; canvas_to_frame() settles for what the panel can.
 * Rows and columns count from 0, and whatever falls outside the canvas is left out. */
#ifndef LCDMUX_TEXT_CANVAS_H
#define LCDMUX_TEXT_CANVAS_H

#include "text/capabilities.h"
#include "text/frame.h"

struct mark {
	uint32_t character; /* 0 for a drawn shape */
	struct glyph shape;
	bool vital; /* a piece of large type, which cannot be read without it */
};

struct canvas {
	const struct capabilities *display;
	int cols, rows; /* the display's */
	struct mark marks[FRAME_MAX_CELLS];
};

/* Starts blank. Borrows the capabilities. */
void canvas_init(struct canvas *canvas, const struct capabilities *display);
void canvas_clear(struct canvas *canvas);

/* Takes a code point from text_to_cells() or charset_icon(). Tabs and line breaks are blanks. */
void canvas_put(struct canvas *canvas, int row, int col, uint32_t character);

/* Takes a character of 0 and a shape, or a character alone. */
void canvas_put_mark(struct canvas *canvas, int row, int col, struct mark mark);

/* A bar of so many pixel columns, rightwards. Cells beyond it stay as they are. */
void canvas_hbar(struct canvas *canvas, int row, int col, int pixels);

/* A bar of so many pixel rows, upwards from the bottom of row. */
void canvas_vbar(struct canvas *canvas, int row, int col, int pixels);

/* Clean text in large type over row and the next. Characters that have no large form are written
 * small on the lower row. */
void canvas_big(struct canvas *canvas, int row, int col, const char *text);
int canvas_big_width(const struct canvas *canvas, const char *text);

/* Gives each mark a ROM code, a custom glyph or a look-alike. The same canvas always gives the
 * same frame, in full white light and with the cursor off. */
void canvas_to_frame(const struct canvas *canvas, struct frame *out);

#endif
