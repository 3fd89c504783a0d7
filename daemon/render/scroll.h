/* The motion of a row that is too wide: a rest, a cell at a time, a rest, and from the start. */
#ifndef LCDMUX_RENDER_SCROLL_H
#define LCDMUX_RENDER_SCROLL_H

#include <stdbool.h>

#include "proto/base/msec.h"

/* Start with { 0 }, and again whenever the row comes into view. */
struct scroll {
	bool moving;
	bool passed;	/* has been to its end and rested there */
	uint64_t words; /* a hash of the text without its numbers */
	msec pass_started;
	msec next_move;
};

/* Returns how many cells a row that is `excess` too wide has moved at now. Other words than last
 * time start again; other numbers do not. */
int scroll_offset(struct scroll *scroll, uint64_t words, int excess, msec step, msec now);

static inline msec scroll_deadline(const struct scroll *scroll)
{
	return scroll->moving ? scroll->next_move : NEVER;
}

static inline bool scroll_unfinished(const struct scroll *scroll)
{
	return scroll->moving && !scroll->passed;
}

#endif
