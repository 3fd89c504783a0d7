/* Pictures of a panel: in a box on a terminal, for `lcdmux watch` and the virtual panel, and as
 * SVG. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "proto/base/strbuf.h"

/* rows is UTF-8 with one code point a cell, and a line break after each row. Draws over the last
 * picture, which took `replace` lines (0 for none), and returns how many this one takes. */
int picture_draw(FILE *terminal, const char *rows, int replace);

/* As picture_draw(), for pixels: each word of hex digits is one row. Draws them as large as the
 * terminal allows. */
int picture_draw_pixels(FILE *terminal, const char *words, int replace);

/* Rows of pixels as words of hex digits, as in the lines of `get pixels` for an OLED. Borrows the
 * text. */
struct pixel_rows {
	const char *words;
	int width, height; /* 0 if the text is not of that form */
};

struct pixel_rows pixel_rows_read(const char *words);

/* False beyond the right and lower edges. */
bool pixel_rows_is_lit(const struct pixel_rows *rows, int x, int y);

/* Appends a whole SVG document, given the data lines of `get pixels`. Returns false if they are
 * something else. The web view's panel.js and style.css draw the same picture. */
bool svg_draw_panel(const char *pixels, bool lit, struct strbuf *out);
