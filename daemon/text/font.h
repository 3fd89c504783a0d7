/* The built-in pictures of characters, drawn in glyphs/. */
#ifndef LCDMUX_TEXT_FONT_H
#define LCDMUX_TEXT_FONT_H

#include <stdbool.h>
#include <stdint.h>

#include "text/charset.h"

/* A row of a table that the build makes from a sheet in glyphs/. Rows are sorted by character. */
struct font_entry {
	uint32_t character;
	struct glyph glyph;
};

/* A character's glyph in such a table, or NULL. */
const struct glyph *font_find(const struct font_entry *table, size_t count, uint32_t character);

/* For bsearch() in any table whose rows start with their character. */
int font_compare(const void *a, const void *b);

/* Finds the picture of a character, or composes it from a letter and an accent. Leaves *out alone
 * if there is none. */
bool font_glyph(uint32_t character, struct glyph *out);

/* The character whose picture this one shares, as Cyrillic А does Latin A's; else itself. */
uint32_t font_twin(uint32_t character);

#endif
