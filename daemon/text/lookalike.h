/* What to show for a character that has no picture, or gets no glyph slot. */
#ifndef LCDMUX_TEXT_LOOKALIKE_H
#define LCDMUX_TEXT_LOOKALIKE_H

#include <stdint.h>

#include "text/charset.h"
#include "text/unicode.h"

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

struct lookalike lookalike_for(enum rom rom, uint32_t character);

/* Spells a sign that stands for several characters and has no picture, as ㎾ does for kW. Returns
 * how many they are, or 0 for any other character. */
size_t lookalike_spell(uint32_t character, uint32_t out[MAX_DECOMPOSITION]);

#endif
