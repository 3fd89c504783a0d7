/* What the files that draw on a canvas share. Nothing outside this folder needs it. */
#ifndef LCDMUX_TEXT_DRAWING_H
#define LCDMUX_TEXT_DRAWING_H

#include "text/canvas.h"

/* Takes a character of 0 and a shape, or a character alone. */
void canvas_put_mark(struct canvas *canvas, int row, int col, struct mark mark);

/* For a display with pixels: hands over a block of cells, whose marks are already put, to be drawn
 * finely. Returns their pixels, erased. */
struct box canvas_take_pixels(struct canvas *canvas, int row, int col, int rows, int cols);

/* Fills the cells of a character module's frame, each with a ROM code, a custom glyph or a
 * look-alike. */
void slots_settle(const struct canvas *canvas, struct frame *frame);

#endif
