/* How a character can be shown: by a built-in glyph (font.c), by a code of the module's ROM
 * (rom.c), or by a character that looks like it (lookalike.c). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "text/charset.h"
#include "text/unicode.h"

/* A row of a table that the build makes from a sheet in glyphs/. Rows are sorted by character. */
struct font_entry {
	uint32_t character;
	struct glyph glyph;
};

/* A character's glyph in such a table, or NULL. */
const struct glyph *font_find(const struct font_entry *table, size_t count, uint32_t character);

/* Finds the glyph of a character, or composes it from a letter and an accent. Returns false, and
 * leaves *out alone, if there is none. */
bool font_glyph(uint32_t character, struct glyph *out);

/* The character whose glyph this one shares, as Cyrillic А shares Latin A's; else the character
 * itself. */
uint32_t font_alias(uint32_t character);

/* The code that draws a character or another of the same shape, or 0 if the ROM has none. */
uint8_t rom_code(enum rom rom, uint32_t character);

/* The character at a code; a space where the ROM is blank or has nothing that we use. */
uint32_t rom_character(enum rom rom, uint8_t code);

enum likeness {
	LIKENESS_SAME,	/* only typography is lost, which is not worth a slot */
	LIKENESS_CLOSE, /* the same letter, in other case or without its accent */
	LIKENESS_ROUGH, /* a reader can guess it */
	LIKENESS_NONE,	/* a question mark */
};

struct lookalike {
	uint32_t character; /* one that the ROM has; with ROM_NONE, one that the font has */
	enum likeness likeness;
};

/* The nearest character that can be shown without a glyph slot; at worst a question mark. */
struct lookalike lookalike_for(enum rom rom, uint32_t character);

/* Spells a sign that stands for several characters and has no picture, as ㎾ does for kW. Returns
 * how many they are, or 0 for any other character. */
size_t lookalike_spell(uint32_t character, uint32_t out[MAX_DECOMPOSITION]);
