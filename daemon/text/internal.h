/* What the files that draw on a canvas share. Nothing outside this folder needs it. */
#pragma once

#include "text/canvas.h"

/* Sets one cell, to a character or else to a shape. */
void canvas_put_cell(struct canvas *canvas, int row, int col, struct canvas_cell cell);

/* For a display with pixels: says that a block of cells, which are already set, is drawn in the
 * canvas's pixels. Erases the block's pixels, and returns its box. */
struct box canvas_use_pixels(struct canvas *canvas, struct block block);

/* For a character module: text in the largest type that fits a block of two rows or more. */
void canvas_big_in(struct canvas *canvas, struct block block, const char *text);

/* Fills the cells of a character module's frame, each with a ROM code, a custom glyph or a
 * look-alike. */
void fit_to_slots(const struct canvas *canvas, struct frame *frame);
