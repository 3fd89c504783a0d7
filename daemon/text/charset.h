/* Glyphs of 5x8 dots: their geometry, and the set that a panel can draw from, which is its ROM, the
 * built-in glyphs and the user's own. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/base/error.h"
#include "proto/base/limits.h"

enum rom { ROM_A00, ROM_A02, ROM_ST7032, ROM_NONE /* text is drawn in pixels */ };

enum { GLYPH_WIDTH = 5, GLYPH_HEIGHT = 8, GLYPH_SLOTS = 8 };

/* Top row first; bit 4 is the leftmost pixel. */
struct glyph {
	uint8_t rows[GLYPH_HEIGHT];
};

struct named_glyph {
	char name[MAX_NAME_LENGTH + 1];
	struct glyph glyph;
};

struct charset {
	enum rom rom;
	const struct named_glyph *glyphs; /* the [glyph] sections; borrowed */
	size_t glyph_count;
};

/* Reads seven or eight words of five "." or "#". */
bool glyph_parse(const char *pixels, struct glyph *out, struct error *error);

/* Gives the character that draws an icon, or 0 for an unknown name. The user's glyphs come before
 * the built-in ones; they get private code points, which text_clean() never lets through. */
uint32_t charset_icon(const struct charset *charset, const char *name);

/* The user's glyph for a code point from charset_icon(), or NULL for any other character. */
const struct glyph *charset_user_glyph(const struct charset *charset, uint32_t character);

/* The user's icon names and then the built-in ones; NULL past the last. Borrowed. */
const char *charset_icon_name(const struct charset *charset, size_t index);

/* A rectangle in the bottom left corner, cut to the cell. */
struct glyph glyph_bar(int width, int height);

bool glyph_equal(const struct glyph *a, const struct glyph *b);

/* How many dots differ. */
int glyph_distance(const struct glyph *a, const struct glyph *b);

/* Whether outer has every dot of inner. */
bool glyph_covers(const struct glyph *outer, const struct glyph *inner);

/* The Unicode block element that is nearest; a space only for a blank. */
uint32_t glyph_nearest_block(const struct glyph *shape);
