#include "text/bitmap.h"

/* The part of a box that is on the bitmap. */
struct area {
	int first, end; /* columns */
	uint64_t rows;
};

static uint64_t rows_above(int y)
{
	if (y <= 0)
		return 0;
	return y < BITMAP_HEIGHT ? ((uint64_t)1 << y) - 1 : UINT64_MAX;
}

static struct area area_of(struct box box)
{
	return (struct area){
		.first = box.x > 0 ? box.x : 0,
		.end = box.x + box.width < BITMAP_WIDTH ? box.x + box.width : BITMAP_WIDTH,
		.rows = rows_above(box.y + box.height) & ~rows_above(box.y),
	};
}

void bitmap_fill(struct bitmap *bitmap, struct box box)
{
	for (struct area area = area_of(box); area.first < area.end; area.first++)
		bitmap->columns[area.first] |= area.rows;
}

void bitmap_erase(struct bitmap *bitmap, struct box box)
{
	for (struct area area = area_of(box); area.first < area.end; area.first++)
		bitmap->columns[area.first] &= ~area.rows;
}

void bitmap_invert(struct bitmap *bitmap, struct box box)
{
	for (struct area area = area_of(box); area.first < area.end; area.first++)
		bitmap->columns[area.first] ^= area.rows;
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
	for (struct area area = area_of(box); area.first < area.end; area.first++)
		bitmap->columns[area.first] |= other->columns[area.first] & area.rows;
}

struct box bitmap_extent(const struct bitmap *bitmap)
{
	struct box extent = { 0 };
	uint64_t rows = 0;

	for (int x = 0; x < BITMAP_WIDTH; x++) {
		rows |= bitmap->columns[x];
		if (bitmap->columns[x])
			extent.width = x + 1;
	}
	for (; rows; rows >>= 1)
		extent.height++;
	return extent;
}

void bitmap_shift(struct bitmap *bitmap, int right, int down)
{
	for (int x = BITMAP_WIDTH - 1; x >= 0; x--)
		bitmap->columns[x] = x < right ? 0 : bitmap->columns[x - right] << down;
}
