/* Which screen has the turn, and which part of it. Borrows the screens it points to. */
#ifndef LCDMUX_BOARD_ROTATION_H
#define LCDMUX_BOARD_ROTATION_H

#include "board/screens.h"

/* How far the screens of one priority have got, so that they resume after an interruption. */
struct bookmark {
	uint64_t place;
	int part;
	msec shown; /* of that part */
};

/* Start with the first three members set. */
struct rotation {
	const struct screens *screens;
	struct screen *fallback; /* for when no other is wanted */
	int panel_rows;

	struct screen *current; /* NULL before the first settling, and once it is forgotten */
	int part, part_count;
	msec part_started; /* moved on by the time that it was covered */
	bool covered;	   /* by a message */
	msec covered_at;
	struct scroll scrolls[FRAME_MAX_ROWS];

	struct screen *visitor; /* called up for one turn */
	bool holding;
	struct screen *held; /* NULL while holding: the next screen to show */
	struct bookmark bookmarks[PRIORITY_COUNT];
};

/* Makes `current` the screen that should show, given each screen's `wanted`. */
void rotation_settle(struct rotation *rotation, msec now);

/* When the showing part is over, given how far its rows have scrolled; NEVER if nothing would
 * follow it. */
msec rotation_deadline(const struct rotation *rotation);

/* Goes on to the next part or screen. */
void rotation_end_part(struct rotation *rotation, msec now);

/* A part's time stands still while it is covered. Were it to start again, regular messages would
 * stop the rotation. */
void rotation_cover(struct rotation *rotation, bool covered, msec now);

void rotation_visit(struct rotation *rotation, struct screen *screen, msec now);
void rotation_step(struct rotation *rotation, bool forwards, msec now);

/* Holds screen, or the current one if that is NULL. */
void rotation_hold(struct rotation *rotation, struct screen *screen);
void rotation_resume(struct rotation *rotation, msec now);

/* Ends any hold on the screen, and any visit to it. */
void rotation_release(struct rotation *rotation, const struct screen *screen);

/* Call before a screen is freed. */
void rotation_forget(struct rotation *rotation, const struct screen *screen);

#endif
