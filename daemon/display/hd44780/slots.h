/* The controller's eight custom glyphs, as a cache. Plain data; all zero is empty. */
#ifndef LCDMUX_DISPLAY_HD44780_SLOTS_H
#define LCDMUX_DISPLAY_HD44780_SLOTS_H

#include "text/frame.h"

struct slots {
	uint64_t frames; /* seen so far */
	struct slot {
		uint64_t used_in; /* the last frame that showed it; 0 if empty */
		struct glyph glyph;
	} slot[GLYPH_SLOTS];
};

/* Gives each glyph in a frame's cells a slot: the one it has, else the one unused for longest.
 * Returns a bit for each slot that it filled. */
unsigned slots_assign(struct slots *slots, const struct cell *cells, int count);

/* The slot that holds a glyph, or -1. */
int slots_find(const struct slots *slots, const struct glyph *glyph);

/* Empties the slots that the last frame did not show. */
void slots_drop_unused(struct slots *slots);

#endif
