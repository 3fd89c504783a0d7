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
	struct picture *picture; /* in place of the glyph, or NULL */
};

enum { SCRIPT_SIZE = 16 };

/* Top row first; the leftmost pixel is the highest of `width` bits. */
struct script_glyph {
	int width; /* SCRIPT_SIZE, or half of it */
	uint16_t rows[SCRIPT_SIZE];
};

/* The scripts that the built-in fonts lack, such as Chinese and Arabic. */
struct scripts {
	/* False for a character that is not theirs, or whose font is not installed. */
	bool (*find)(uint32_t character, struct script_glyph *out);
	/* Puts cells from the order of reading into that on the glass, and joins their letters.
	 * Returns whether they are read from the right. */
	bool (*reorder)(uint32_t *cells, size_t count);
};

struct charset {
	enum rom rom;
	const struct named_glyph *glyphs; /* the [glyph] sections; borrowed */
	size_t glyph_count;
	const struct scripts *scripts; /* NULL unless the font is SCRIPT_SIZE high or more */
};

/* Reads seven or eight words of five "." or "#". */
bool glyph_parse(const char *pixels, struct glyph *out, struct error *error);

/* Gives the character that draws an icon, or 0 for an unknown name. The user's glyphs come before
 * the built-in ones; they get private code points, which text_clean() never lets through. */
uint32_t charset_icon(const struct charset *charset, const char *name);

/* The user's glyph for a code point from charset_icon(), or NULL for any other character. */
const struct glyph *charset_user_glyph(const struct charset *charset, uint32_t character);

/* The same for a glyph that is a picture. */
const struct picture *charset_picture(const struct charset *charset, uint32_t character);

/* Whether a saved page may not give a glyph this name. The list never grows, so that saved pages
 * keep loading when icons are added. */
bool charset_is_reserved_name(const char *name);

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
