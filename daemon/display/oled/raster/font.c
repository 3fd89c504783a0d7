/* Sprites, and the four fonts of cells. The small one is the built-in font, with descenders; the
 * letters of the others are sprites. */
#include <stdlib.h>

#include "display/oled/raster/raster.h"
#include "proto/base/alloc.h"
#include "text/font.h"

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

enum { LARGE_ICON_WIDTH = 7, LARGE_ICON_HEIGHT = 10 };

struct large_icon {
	uint32_t character;
	struct {
		uint8_t rows[LARGE_ICON_HEIGHT];
	} picture;
};

/* The build makes these rows from glyphs/, sorted by character. */
static const struct font_entry descenders[] = {
#include "descenders.inc"
};
static const struct large_icon large_icons[] = {
#include "large_icons.inc"
};

/* Where the capitals of each font stand in its cell, as far as a glyph of 5x8 is to match them. */
static const struct box capitals[] = {
	[FONT_SMALL] = { 0, 0, 5, 7 },
	[FONT_MEDIUM] = { 0, 3, 5, 7 },
	[FONT_LARGE] = { 0, 2, 7, 10 },
	[FONT_HUGE] = { 0, 5, 15, 21 },
};

static bool small_glyph(uint32_t character, struct glyph *out)
{
	const struct glyph *descending =
		font_find(descenders, ARRAY_LEN(descenders),
			  character < 0x80 ? character : font_alias(character));

	if (descending)
		*out = *descending;
	return descending || font_glyph(character, out);
}

static const struct large_icon *find_large_icon(uint32_t character)
{
	uint32_t alias = font_alias(character);

	return bsearch(&alias, large_icons, ARRAY_LEN(large_icons), sizeof *large_icons,
		       unicode_compare);
}

static const struct sprite *find_sprite(enum font font, uint32_t character)
{
	const struct face *face = face_within(FAMILY_CELL, font_sizes[font].height);
	const struct sprite *sprite = sprite_find(face, character);

	/* The large font has its own icons, and takes any other alias from the small one. */
	return sprite || font == FONT_LARGE || !face ? sprite
						     : sprite_find(face, font_alias(character));
}

bool font_has(enum font font, uint32_t character)
{
	struct glyph unused;

	if (find_sprite(font, character))
		return true;
	return font == FONT_LARGE ? find_large_icon(character) != NULL
				  : font < FONT_LARGE && small_glyph(character, &unused);
}

/* Each pixel takes the dot under its centre, at a scale of so many dots to so many pixels. */
static int dot_under(int pixel, int dots, int pixels)
{
	return (2 * pixel + 1) * dots / (2 * pixels);
}

void glyph_stretch(struct bitmap *bitmap, struct box box, const struct glyph *glyph, int rows,
		   int pixels)
{
	for (int y = 0; y < box.height; y++) {
		uint8_t row = glyph->rows[dot_under(y, rows, pixels)];

		for (int x = 0; row && x < box.width; x++)
			if (row >> (GLYPH_WIDTH - 1 - dot_under(x, GLYPH_WIDTH, box.width)) & 1)
				bitmap_light(bitmap, box.x + x, box.y + y);
	}
}

/* Seven rows are as high as the capitals, and the eighth hangs below. */
void font_draw_glyph(struct bitmap *bitmap, enum font font, const struct glyph *glyph, int x, int y)
{
	enum { CAPITAL_ROWS = GLYPH_HEIGHT - 1 };
	struct box box = capitals[font];

	glyph_stretch(
		bitmap,
		(struct box){ x, y + box.y, box.width, box.height * GLYPH_HEIGHT / CAPITAL_ROWS },
		glyph, CAPITAL_ROWS, box.height);
}

/* One row of pixels, whose leftmost is the highest of `width` bits. */
static void draw_bits(struct bitmap *bitmap, unsigned bits, int width, int x, int y, int scale)
{
	for (int across = 0; across < width * scale; across++)
		if (bits >> (width - 1 - across / scale) & 1)
			bitmap_light(bitmap, x + across, y);
}

/* Draws from the large font, which may be doubled for the huge one. */
static bool draw_large(struct bitmap *bitmap, uint32_t character, int x, int y, int scale)
{
	const struct sprite *letter = find_sprite(FONT_LARGE, character);
	const struct large_icon *icon = letter ? NULL : find_large_icon(character);

	if (letter)
		sprite_draw(bitmap, letter, x, y, scale);
	y += capitals[FONT_LARGE].y * scale;
	for (int down = 0; icon && down < LARGE_ICON_HEIGHT * scale; down++)
		draw_bits(bitmap, icon->picture.rows[down / scale], LARGE_ICON_WIDTH, x, y + down,
			  scale);
	return letter || icon;
}

bool font_draw(struct bitmap *bitmap, enum font font, uint32_t character, int x, int y)
{
	enum { HUGE_DROP = 2 }; /* from the baseline of the doubled large font to its own */
	const struct sprite *sprite = font == FONT_LARGE ? NULL : find_sprite(font, character);
	struct glyph glyph;

	if (sprite) {
		sprite_draw(bitmap, sprite, x, y, 1);
		return true;
	}
	if ((font == FONT_LARGE && draw_large(bitmap, character, x, y, 1)) ||
	    (font == FONT_HUGE && draw_large(bitmap, character, x, y + HUGE_DROP, 2)))
		return true;
	if (!small_glyph(character, &glyph))
		return false;
	font_draw_glyph(bitmap, font, &glyph, x, y);
	return true;
}

void script_glyph_draw(struct bitmap *bitmap, const struct script_glyph *glyph, int x, int y,
		       int scale, bool is_narrow)
{
	int squeeze = is_narrow && glyph->width == SCRIPT_SIZE ? 2 : 1;

	for (int down = 0; down < SCRIPT_SIZE * scale; down++)
		for (int across = 0; across < glyph->width * scale; across++)
			if (glyph->rows[down / scale] >> (glyph->width - 1 - across / scale) & 1)
				bitmap_light(bitmap, x + across / squeeze, y + down);
}
