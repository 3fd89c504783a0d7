#include "text/bitmap.h"

#include <string.h>
#include <sys/param.h>

static unsigned bits_above(int y)
{
	return (1U << MIN(MAX(y, 0), PAGE_HEIGHT)) - 1;
}

enum operation { FILL, ERASE, INVERT };

/* With a mask, only the pixels that are lit in it change. */
static void apply(struct bitmap *bitmap, struct box box, enum operation operation,
		  const struct bitmap *mask)
{
	int right = MIN(box.x + box.width, BITMAP_WIDTH);
	int bottom = MIN(box.y + box.height, BITMAP_HEIGHT);

	for (int page = MAX(box.y, 0) / PAGE_HEIGHT; page * PAGE_HEIGHT < bottom; page++) {
		int top = page * PAGE_HEIGHT;
		unsigned rows = bits_above(bottom - top) & ~bits_above(box.y - top);

		for (int x = MAX(box.x, 0); x < right; x++) {
			uint8_t *byte = &bitmap->pages[page][x];
			unsigned bits = mask ? rows & mask->pages[page][x] : rows;

			*byte = (uint8_t)(operation == FILL    ? *byte | bits
					  : operation == ERASE ? *byte & ~bits
							       : *byte ^ bits);
		}
	}
}

void bitmap_fill(struct bitmap *bitmap, struct box box)
{
	apply(bitmap, box, FILL, NULL);
}

void bitmap_erase(struct bitmap *bitmap, struct box box)
{
	apply(bitmap, box, ERASE, NULL);
}

void bitmap_invert(struct bitmap *bitmap, struct box box)
{
	apply(bitmap, box, INVERT, NULL);
}

void bitmap_outline(struct bitmap *bitmap, struct box box)
{
	bitmap_fill(bitmap, (struct box){ box.x, box.y, box.width, 1 });
	bitmap_fill(bitmap, (struct box){ box.x, box.y + box.height - 1, box.width, 1 });
	bitmap_fill(bitmap, (struct box){ box.x, box.y, 1, box.height });
	bitmap_fill(bitmap, (struct box){ box.x + box.width - 1, box.y, 1, box.height });
}

void bitmap_add(struct bitmap *bitmap, const struct bitmap *other, struct box box)
{
	apply(bitmap, box, FILL, other);
}

void bitmap_invert_by(struct bitmap *bitmap, const struct bitmap *mask)
{
	apply(bitmap, WHOLE_BITMAP, INVERT, mask);
}

void bitmap_crop(struct bitmap *bitmap, int width, int height)
{
	bitmap_erase(bitmap, (struct box){ width, 0, BITMAP_WIDTH, height });
	bitmap_erase(bitmap, (struct box){ 0, height, BITMAP_WIDTH, BITMAP_HEIGHT });
}

struct box bitmap_extent(const struct bitmap *bitmap)
{
	struct box extent = { 0 };

	for (int page = 0; page < BITMAP_PAGES; page++) {
		unsigned rows = 0;

		for (int x = 0; x < BITMAP_WIDTH; x++) {
			rows |= bitmap->pages[page][x];
			if (bitmap->pages[page][x])
				extent.width = MAX(extent.width, x + 1);
		}
		for (int y = page * PAGE_HEIGHT; rows; rows >>= 1)
			extent.height = ++y;
	}
	return extent;
}

void bitmap_shift(struct bitmap *bitmap, int right, int down)
{
	for (int page = BITMAP_PAGES - 1; page >= 0; page--) {
		uint8_t *bytes = bitmap->pages[page];

		for (int x = 0; x < BITMAP_WIDTH; x++) {
			unsigned above = page ? bitmap->pages[page - 1][x] : 0;

			bytes[x] = (uint8_t)(bytes[x] << down | above >> (PAGE_HEIGHT - down));
		}
		memmove(bytes + right, bytes, (size_t)(BITMAP_WIDTH - right));
		memset(bytes, 0, (size_t)right);
	}
}
