/* The built-in pictures of characters, drawn in glyphs/. */
#ifndef LCDMUX_TEXT_FONT_H
#define LCDMUX_TEXT_FONT_H

#include <stdbool.h>
#include <stdint.h>

#include "text/charset.h"

/* Finds the picture of a character, or composes it from a letter and an accent. Leaves *out alone
 * if there is none. */
bool font_glyph(uint32_t character, struct glyph *out);

/* The same for a display with pixels, where letters may reach into the eighth row. */
bool font_small_glyph(uint32_t character, struct glyph *out);

enum { LARGE_GLYPH_WIDTH = 8, LARGE_GLYPH_HEIGHT = 16 };
enum { LARGE_CAPITAL_TOP = 2, LARGE_CAPITAL_WIDTH = 7, LARGE_CAPITAL_HEIGHT = 10 };

/* Top row first; bit 7 is the leftmost pixel. */
struct large_glyph {
	uint8_t rows[LARGE_GLYPH_HEIGHT];
};

bool font_large_glyph(uint32_t character, struct large_glyph *out);

/* The character whose picture this one shares, as Cyrillic А does Latin A's; else itself. */
uint32_t font_twin(uint32_t character);

#endif
