/* A panel's rows in a box on a terminal, for `lcdmux watch` and the daemon's virtual panel. */
#ifndef LCDMUX_PROTO_PICTURE_H
#define LCDMUX_PROTO_PICTURE_H

#include <stdbool.h>
#include <stdio.h>

/* rows is UTF-8 with one code point a cell, and a line break after each row. Draws over the last
 * picture, which took `replace` lines (0 for none), and returns how many this one takes. */
int picture_draw(FILE *terminal, const char *rows, int replace);

/* The same for words of hex digits, each a row of pixels, as finely as the terminal has room for.
 */
int picture_draw_pixels(FILE *terminal, const char *words, int replace);

/* Such words, or the lines of `get pixels` for an OLED. Borrows them. */
struct pixel_rows {
	const char *words;
	int width, height; /* 0 if they are something else */
};

struct pixel_rows pixel_rows_read(const char *words);

/* False beyond the right and lower edges. */
bool pixel_rows_is_lit(const struct pixel_rows *rows, int x, int y);

#endif
