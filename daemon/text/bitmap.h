/* The pixels of a graphic display. x counts from the left and y from the top. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { BITMAP_WIDTH = 128, BITMAP_HEIGHT = 128 };
enum { PAGE_HEIGHT = 8, BITMAP_PAGES = BITMAP_HEIGHT / PAGE_HEIGHT };

/* As large as the largest glass; a smaller one uses the top left corner. Like the memory of an
 * OLED, it is in pages of eight rows, with a byte for each column. Bit 0 is the top pixel. */
struct bitmap {
	uint8_t pages[BITMAP_PAGES][BITMAP_WIDTH];
};

#define WHOLE_BITMAP ((struct box){ 0, 0, BITMAP_WIDTH, BITMAP_HEIGHT })

struct box {
	int x, y, width, height;
};

/* A picture from a file. */
struct picture {
	int width, height;
	struct bitmap pixels;
};

/* Widens an extent, whose x and y are 0, to at least that width and height. */
static inline struct box box_reach(struct box extent, int width, int height)
{
	return (struct box){ 0, 0, extent.width > width ? extent.width : width,
			     extent.height > height ? extent.height : height };
}

static inline bool bitmap_is_lit(const struct bitmap *bitmap, int x, int y)
{
	return bitmap->pages[y / PAGE_HEIGHT][x] >> y % PAGE_HEIGHT & 1;
}

/* Ignores a pixel that lies beyond the bitmap. */
static inline void bitmap_light(struct bitmap *bitmap, int x, int y)
{
	if (x >= 0 && x < BITMAP_WIDTH && y >= 0 && y < BITMAP_HEIGHT)
		bitmap->pages[y / PAGE_HEIGHT][x] |= (uint8_t)(1 << y % PAGE_HEIGHT);
}

/* These functions ignore the part of the box that lies beyond the bitmap. */
void bitmap_fill(struct bitmap *bitmap, struct box box);
void bitmap_erase(struct bitmap *bitmap, struct box box);
void bitmap_invert(struct bitmap *bitmap, struct box box);
void bitmap_outline(struct bitmap *bitmap, struct box box);

/* Adds the lit pixels of a box in another bitmap. */
void bitmap_add(struct bitmap *bitmap, const struct bitmap *other, struct box box);

/* Inverts the pixels that are lit in the mask. */
void bitmap_invert_by(struct bitmap *bitmap, const struct bitmap *mask);

/* Erases what lies beyond that width and height. */
void bitmap_crop(struct bitmap *bitmap, int width, int height);

/* How far right and down the lit pixels reach. x and y are 0. */
struct box bitmap_extent(const struct bitmap *bitmap);

/* Moves the picture by 0 to 8 pixels each way. */
void bitmap_shift(struct bitmap *bitmap, int right, int down);
