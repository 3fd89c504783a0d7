/* The built-in pictures of characters, drawn in glyphs/. */
#ifndef LCDMUX_TEXT_FONT_H
#define LCDMUX_TEXT_FONT_H

#include <stdbool.h>
#include <stdint.h>

#include "text/charset.h"

/* Finds the picture of a character, or composes it from a letter and an accent. Leaves *out alone
 * if there is none. */
bool font_glyph(uint32_t character, struct glyph *out);

enum { LARGE_GLYPH_WIDTH = 8, LARGE_GLYPH_HEIGHT = 16 };

/* The rows of a character in the large font, leftmost pixel in the highest bit; or NULL. */
const uint8_t *font_large_glyph(uint32_t character);

/* The character whose picture this one shares, as Cyrillic А does Latin A's; else itself. */
uint32_t font_twin(uint32_t character);

#endif
