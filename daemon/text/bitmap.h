/* The pixels of a graphic display. x counts from the left and y from the top. */
#ifndef LCDMUX_TEXT_BITMAP_H
#define LCDMUX_TEXT_BITMAP_H

#include <stdbool.h>
#include <stdint.h>

enum { BITMAP_WIDTH = 128, BITMAP_HEIGHT = 64 };

/* A word for each column, in which bit y is lit. */
struct bitmap {
	uint64_t columns[BITMAP_WIDTH];
};

static inline bool bitmap_is_lit(const struct bitmap *bitmap, int x, int y)
{
	return bitmap->columns[x] >> y & 1;
}

#endif
