/* The motion of a row that is too wide. */
#pragma once

#include <stdbool.h>

#include "proto/base/msec.h"

/* How far a row has scrolled. It pauses, moves a cell at a time, pauses, and starts again. Start
 * with { 0 }, and again whenever the row comes into view. */
struct scroll {
	bool moving;
	bool passed;	/* has been to its end and paused there */
	uint64_t words; /* a hash of the text without its numbers */
	msec pass_started;
	msec next_move;
};

/* When the row next moves, or NEVER. */
static inline msec scroll_deadline(const struct scroll *scroll)
{
	return scroll->moving ? scroll->next_move : NEVER;
}

/* Whether the row scrolls, and its end has not been shown yet. */
static inline bool scroll_unfinished(const struct scroll *scroll)
{
	return scroll->moving && !scroll->passed;
}

/* Adds cells to the hash of a row's words. */
uint64_t scroll_hash(uint64_t hash, const uint32_t *cells, int count);

/* Returns by how many cells a row that is `excess` too wide has moved. It starts again when its
 * words change, but not when only its numbers do. */
int scroll_offset(struct scroll *scroll, uint64_t words, int excess, msec step, msec now);
