/* What to show from the ROM for a character that gets no glyph slot. */
#ifndef LCDMUX_TEXT_LOOKALIKE_H
#define LCDMUX_TEXT_LOOKALIKE_H

#include <stdint.h>

#include "text/charset.h"

enum likeness {
	LIKENESS_SAME,	/* only typography is lost, which is not worth a slot */
	LIKENESS_CLOSE, /* the same letter, in other case or without its accent */
	LIKENESS_ROUGH, /* a reader can guess it */
	LIKENESS_NONE,	/* a question mark */
};

struct lookalike {
	uint32_t character; /* always one that the ROM has */
	enum likeness likeness;
};

struct lookalike lookalike_for(enum rom rom, uint32_t character);

#endif
