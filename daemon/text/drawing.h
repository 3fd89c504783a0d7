/* What the files that draw on a canvas share. Nothing outside this folder needs it. */
#ifndef LCDMUX_TEXT_DRAWING_H
#define LCDMUX_TEXT_DRAWING_H

#include "text/canvas.h"

/* Takes a character of 0 and a shape, or a character alone. */
void canvas_put_mark(struct canvas *canvas, int row, int col, struct mark mark);

/* For a display with pixels: hands over a block of cells, whose marks are already put, to be drawn
 * finely. Returns their pixels, erased. */
struct box canvas_take_pixels(struct canvas *canvas, int row, int col, int rows, int cols);

/* Strokes a digit or one of ":.-" to fill a block of cells, at any size, with a pen so many pixels
 * thick. */
void numeral_draw(struct bitmap *bitmap, struct box cells, int thickness, uint32_t character);

/* The two ways to fill the cells of a frame. The first gives each mark a ROM code, a custom glyph
 * or a look-alike. The second draws the frame's pixels as well. */
void slots_settle(const struct canvas *canvas, struct frame *frame);
void pixels_settle(const struct canvas *canvas, struct frame *frame);

#endif
