/* Works out what to tell the controller, with no clock or I/O. The panel cannot be read, so a
 * shadow stands in for it. Each function appends to a script, and leaves the shadow as the panel
 * will be once all of that script has arrived. */
#ifndef LCDMUX_DISPLAY_HD44780_DIFF_H
#define LCDMUX_DISPLAY_HD44780_DIFF_H

#include "display/hd44780/script.h"
#include "display/hd44780/slots.h"

enum { DDRAM_SIZE = 80 };

/* What it takes on a bus, in any one unit, to write one more byte of a run and to start a run
 * somewhere else. */
struct costs {
	int byte, jump;
};

/* What one controller is to show: a frame, or half of it on a 40x4. */
struct view {
	const struct cell *cells; /* borrowed; row by row */
	int count;
	struct cursor cursor;
	bool power;
	unsigned light; /* as in struct script */
};

struct shadow {
	struct costs costs;
	int16_t ddram[DDRAM_SIZE]; /* in the order of the address counter; negative if unknown */
	struct slots slots;
	uint8_t display; /* the LCD_DISPLAY command in force */
	int cursor;	 /* its place in ddram, while it is on */
	unsigned light;
};

/* Paints a panel of which nothing is known, and so sets up the shadow. */
void diff_start(struct shadow *shadow, struct costs costs, const struct view *view,
		struct script *script);

/* Sends what differs. At no step does a cell show a glyph other than its old or its new one. */
void diff_update(struct shadow *shadow, const struct view *view, struct script *script);

/* Says everything again, which repairs a disturbed panel and does not show on a healthy one. */
void diff_heal(struct shadow *shadow, struct script *script);

#endif
