/* The pixels of a graphic display. x counts from the left and y from the top. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { BITMAP_WIDTH = 128, BITMAP_HEIGHT = 64 };

/* A word for each column, in which bit y is lit. */
struct bitmap {
	uint64_t columns[BITMAP_WIDTH];
};

struct box {
	int x, y, width, height;
};

static inline bool bitmap_is_lit(const struct bitmap *bitmap, int x, int y)
{
	return bitmap->columns[x] >> y & 1;
}

/* These functions ignore the part of the box that lies beyond the bitmap. */
void bitmap_fill(struct bitmap *bitmap, struct box box);
void bitmap_erase(struct bitmap *bitmap, struct box box);
void bitmap_invert(struct bitmap *bitmap, struct box box);
void bitmap_outline(struct bitmap *bitmap, struct box box);

/* Adds the lit pixels of a box in another bitmap. */
void bitmap_add(struct bitmap *bitmap, const struct bitmap *other, struct box box);

/* How far right and down the lit pixels reach. x and y are 0. */
struct box bitmap_extent(const struct bitmap *bitmap);

void bitmap_shift(struct bitmap *bitmap, int right, int down);
