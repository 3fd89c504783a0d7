/* Which screen has the turn, and which part of it. Borrows the screens it points to. */
#ifndef LCDMUX_BOARD_ROTATION_H
#define LCDMUX_BOARD_ROTATION_H

#include "board/roster.h"

/* How far the screens of one priority have got, so that they resume after an interruption. */
struct bookmark {
	uint64_t place;
	int part;
	msec shown; /* of that part */
};

/* One pass through the screens of a priority; it is counted so that none is left out for ever. */
struct round {
	uint64_t place; /* of its latest turn */
	size_t turns;
	int rounds_until_jump; /* `show` moves the bookmark only when this is 0 */
};

/* Start with fallback and panel_rows set. Review the roster before any call that chooses. */
struct rotation {
	const struct screen *fallback; /* for when no other is wanted */
	int panel_rows;
	struct roster roster;

	const struct screen *current; /* NULL before the first settling, and once it is forgotten */
	int part, part_count;
	msec part_started; /* moved on by the time that it was out of sight */
	msec paused_at;	   /* NEVER from its first frame until a message covers it */
	bool covered;
	struct scroll scrolls[FRAME_MAX_ROWS];

	const struct screen *visitor; /* called up for one turn */
	bool holding;
	const struct screen *held; /* NULL while holding: the next screen to show */
	struct bookmark bookmarks[PRIORITY_COUNT];
	struct round rounds[PRIORITY_COUNT];
};

/* Makes `current` the screen that should show. */
void rotation_settle(struct rotation *rotation, msec now);

/* The part's time runs from here on. */
void rotation_note_drawn(struct rotation *rotation, msec now);

/* When the showing part is over, given how far its rows have scrolled; NEVER if nothing would
 * follow it, or if it has not been drawn. */
msec rotation_deadline(const struct rotation *rotation);

/* Goes on to the next part or screen. */
void rotation_end_part(struct rotation *rotation, msec now);

/* A part's time stands still while it is covered. Were it to start again, regular messages would
 * stop the rotation. */
void rotation_cover(struct rotation *rotation, bool covered, msec now);

void rotation_visit(struct rotation *rotation, const struct screen *screen, msec now);
void rotation_step(struct rotation *rotation, bool forwards, msec now);

/* Holds screen, or the current one if that is NULL. */
void rotation_hold(struct rotation *rotation, const struct screen *screen);
void rotation_resume(struct rotation *rotation, msec now);

/* Ends any hold on the screen, and any visit to it. */
void rotation_release(struct rotation *rotation, const struct screen *screen);

/* Call before a screen is freed. */
void rotation_forget(struct rotation *rotation, const struct screen *screen);

/* Whether a takes the turn from b, which then waits for as long as a is wanted. */
bool screen_outranks(const struct screen *a, const struct screen *b);

#endif
