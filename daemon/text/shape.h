/* Geometry on the dots of one cell. */
#ifndef LCDMUX_TEXT_SHAPE_H
#define LCDMUX_TEXT_SHAPE_H

#include <stdbool.h>
#include <stdint.h>

#include "text/charset.h"

/* A rectangle in the bottom left corner, cut to the cell. */
struct glyph shape_bar(int width, int height);

bool shape_equal(const struct glyph *a, const struct glyph *b);

/* How many dots differ. */
int shape_distance(const struct glyph *a, const struct glyph *b);

/* Whether outer has every dot of inner. */
bool shape_covers(const struct glyph *outer, const struct glyph *inner);

/* The Unicode block element that is nearest; a space only for a blank. */
uint32_t shape_nearest_block(const struct glyph *shape);

#endif
