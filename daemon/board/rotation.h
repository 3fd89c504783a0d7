/* Which screen has the turn, and which part of it. Borrows the screens it points to. */
#ifndef LCDMUX_BOARD_ROTATION_H
#define LCDMUX_BOARD_ROTATION_H

#include "board/screens.h"

/* Start with the first three members set. */
struct rotation {
	const struct screens *screens;
	struct screen *fallback; /* for when no other is wanted */
	int panel_rows;

	struct screen *current; /* NULL before the first settling, and once it is forgotten */
	int part;
	msec part_started;
	struct scroll scrolls[FRAME_MAX_ROWS];

	struct screen *visitor; /* called up for one turn */
	bool holding;
	struct screen *held; /* NULL while holding: the next screen to show */
	/* The place that each priority has reached, so that it resumes after an interruption. */
	uint64_t reached[PRIORITY_COUNT];
};

/* Makes `current` the screen that should show, given each screen's `wanted`. */
void rotation_settle(struct rotation *rotation, msec now);

/* When the showing part is over, given how far its rows have scrolled; NEVER if nothing would
 * follow it. */
msec rotation_deadline(const struct rotation *rotation);

/* Goes on to the next part or screen. */
void rotation_end_part(struct rotation *rotation, msec now);

/* Starts the showing part afresh, as after a message. */
void rotation_restart_part(struct rotation *rotation, msec now);

void rotation_visit(struct rotation *rotation, struct screen *screen, msec now);
void rotation_step(struct rotation *rotation, bool forwards, msec now);

/* Holds screen, or the current one if that is NULL. */
void rotation_hold(struct rotation *rotation, struct screen *screen);
void rotation_resume(struct rotation *rotation, msec now);

/* Call before a screen is freed. */
void rotation_forget(struct rotation *rotation, const struct screen *screen);

#endif
