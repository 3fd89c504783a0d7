#include <stdlib.h>

#include "display/oled/raster/raster.h"
#include "proto/base/alloc.h"

/* From glyphs/fonts.py. Faces are sorted by size, and a face's sprites by character. Each row of a
 * sprite's bits starts a byte, with its leftmost pixel in bit 7. */
#include "sprites.inc"

static const struct face *largest(const struct face *faces, size_t count, int size)
{
	while (count > 0 && faces[count - 1].size > size)
		count--;
	return count ? &faces[count - 1] : NULL;
}

const struct face *face_within(enum family family, int size)
{
	if (family == FAMILY_CELL)
		return largest(cell_faces, ARRAY_LEN(cell_faces), size);
	if (family == FAMILY_HEADLINE)
		return largest(headline_faces, ARRAY_LEN(headline_faces), size);
	return largest(icon_faces, ARRAY_LEN(icon_faces), size);
}

const struct sprite *sprite_find(const struct face *face, uint32_t character)
{
	return face ? bsearch(&character, sprites + face->first, (size_t)face->count,
			      sizeof *sprites, unicode_compare)
		    : NULL;
}

void sprite_draw(struct bitmap *bitmap, const struct sprite *sprite, int x, int y, int scale)
{
	size_t row_bytes = (sprite->width + 7U) / 8;

	x += sprite->left * scale;
	y += sprite->top * scale;
	for (int down = 0; down < sprite->height * scale; down++) {
		const uint8_t *row =
			sprite_bits + sprite->offset + (size_t)(down / scale) * row_bytes;

		for (int across = 0; across < sprite->width * scale; across++)
			if (row[across / scale / 8] << across / scale % 8 & 0x80)
				bitmap_light(bitmap, x + across, y + down);
	}
}
