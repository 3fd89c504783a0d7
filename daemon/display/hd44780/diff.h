/* Works out what to send to the controller, with no clock or I/O. The panel cannot be read, so a
 * shadow copy of its state is kept. Each function appends to a batch, and leaves the shadow as the
 * panel will be once the whole batch has arrived. */
#pragma once

#include "display/hd44780/batch.h"
#include "text/frame.h"

/* What the controller's eight slots for custom glyphs hold. All zero is empty. */
struct glyph_cache {
	uint64_t frames; /* seen so far */
	struct slot {
		uint64_t used_in; /* the last frame that showed it; 0 if empty */
		struct glyph glyph;
	} slots[GLYPH_SLOTS];
};

enum { DDRAM_SIZE = 80 };

/* The relative cost, on a bus, of writing the next byte and of jumping to another address. */
struct costs {
	int byte, jump;
};

/* What one controller is to show: a frame, or half of it on a 40x4. */
struct view {
	const struct cell *cells; /* borrowed; row by row */
	int count;
	struct cursor cursor;
	bool power;
	unsigned light; /* as in struct batch */
};

struct shadow {
	struct costs costs;
	int16_t ddram[DDRAM_SIZE]; /* in the order of the address counter; negative if unknown */
	struct glyph_cache cache;
	uint8_t display; /* the LCD_DISPLAY command in force */
	int cursor;	 /* its place in ddram, while it is on */
	unsigned light;
};

/* Initialises and paints a panel in any state, and sets up the shadow. */
void diff_start(struct shadow *shadow, struct costs costs, const struct view *view,
		struct batch *batch);

/* Sends what differs. At no step does a cell show a glyph other than its old or its new one. */
void diff_update(struct shadow *shadow, const struct view *view, struct batch *batch);

/* Sends everything again, which repairs a disturbed panel and is invisible on a healthy one. */
void diff_heal(struct shadow *shadow, struct batch *batch);
