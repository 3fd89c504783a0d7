#include "text/shape.h"

#include <limits.h>
#include <string.h>

#include "text/font.h"

enum { WHOLE_ROW = (1 << GLYPH_WIDTH) - 1 };

struct glyph shape_bar(int width, int height)
{
	struct glyph bar = { 0 };
	int row = width >= GLYPH_WIDTH ? WHOLE_ROW : WHOLE_ROW & ~(WHOLE_ROW >> width);

	for (int y = 0; y < height && y < GLYPH_HEIGHT; y++)
		bar.rows[GLYPH_HEIGHT - 1 - y] = (uint8_t)row;
	return bar;
}

static uint64_t dots(const struct glyph *shape)
{
	uint64_t all;

	memcpy(&all, shape->rows, sizeof(all));
	return all;
}

bool shape_equal(const struct glyph *a, const struct glyph *b)
{
	return dots(a) == dots(b);
}

int shape_distance(const struct glyph *a, const struct glyph *b)
{
	return __builtin_popcountll(dots(a) ^ dots(b));
}

bool shape_covers(const struct glyph *outer, const struct glyph *inner)
{
	return (dots(inner) & ~dots(outer)) == 0;
}

uint32_t shape_nearest_block(const struct glyph *shape)
{
	/* The first of equals wins. Five dots across cannot tell all the eighths apart. */
	static const uint32_t blocks[] = U"█▀▔▁▂▃▄▅▆▇▎▍▌▊▐▕▖▗▘▝▙▛▜▟▚▞░▒▓";
	uint32_t nearest = ' ';
	int least = dots(shape) ? INT_MAX : 0;

	for (const uint32_t *block = blocks; *block && least > 0; block++) {
		struct glyph picture;

		if (font_glyph(*block, &picture) && shape_distance(shape, &picture) < least) {
			least = shape_distance(shape, &picture);
			nearest = *block;
		}
	}
	return nearest;
}
