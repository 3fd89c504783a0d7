/* Decides which screen has the turn. A screen that is taller than the panel shows in parts, one
 * after another. Borrows the screens that it points to. */
#pragma once

#include "board/screens.h"

/* How far the screens of one priority have got, so that they resume after an interruption. */
struct bookmark {
	uint64_t position;
	int part;
	msec shown; /* of that part */
};

/* One pass through the screens of a priority; it is counted so that none is left out for ever. */
struct round {
	uint64_t position; /* of its latest turn */
	size_t turns;
	int rounds_until_jump; /* `show` moves the bookmark only when this is 0 */
};

/* Start with fallback and module_rows set. Bring `active` up to date before any function that
 * selects a screen. */
struct rotation {
	const struct screen *fallback; /* for when no other is wanted */
	int module_rows; /* of a character module; 0 with pixels, where drawing counts the parts */
	struct active_screens active;

	const struct screen *current; /* NULL at first, and after rotation_forget() */
	int part, part_count;
	msec part_started; /* moved later by the time that it was covered */
	msec paused_at;	   /* NEVER from its first frame until a message covers it */
	bool covered;
	struct scroll scrolls[FRAME_MAX_ROWS];
	enum font font_limit;  /* the smallest that `auto` has taken in this turn */
	msec could_grow_since; /* or NEVER */

	const struct screen *shown_once; /* by `show`, for one turn; or NULL */
	bool holding;
	const struct screen *held; /* if NULL while holding, the next to show is held */
	struct bookmark bookmarks[PRIORITY_COUNT];
	struct round rounds[PRIORITY_COUNT];
};

/* Makes `current` the screen that should show. */
void rotation_select(struct rotation *rotation, msec now);

/* Whether the next selection could turn on that page's rows. */
bool rotation_may_change_to(const struct rotation *rotation, const struct active_screen *entry,
			    msec now);

/* When the passing of time makes that so for a postponed page. Call it after drawing. */
msec rotation_next_count(const struct rotation *rotation, msec now);

/* Says in how many parts the current screen shows. That may start it again. */
void rotation_set_part_count(struct rotation *rotation, int parts, msec now);

/* Takes the largest font in which the current screen fits now, and returns the largest that `auto`
 * may use. That grows at the next turn; or after a dwell, at *grows_at, if no turn will follow. */
enum font rotation_limit_font(struct rotation *rotation, enum font best, msec now, msec *grows_at);

/* Starts or resumes the time of the part that shows. */
void rotation_note_drawn(struct rotation *rotation, msec now);

/* When the showing part is over, given how far its rows have scrolled; NEVER if nothing would
 * follow it, or if it has not been drawn. */
msec rotation_deadline(const struct rotation *rotation);

/* Goes on to the next part or screen. */
void rotation_end_part(struct rotation *rotation, msec now);

/* Pauses the part's time while a message or menu covers it. Restarting it instead would let regular
 * messages stop the rotation. */
void rotation_cover(struct rotation *rotation, bool covered, msec now);

/* The `show` command: gives the screen one turn now, whatever its priority and condition. */
void rotation_show_once(struct rotation *rotation, const struct screen *screen, msec now);

/* The `next` and `prev` commands. */
void rotation_step(struct rotation *rotation, bool forwards, msec now);

/* Holds screen, or the current one if that is NULL. */
void rotation_hold(struct rotation *rotation, const struct screen *screen);

/* Ends the hold. The screen that was held starts a whole turn. */
void rotation_resume(struct rotation *rotation, msec now);

/* Ends any `hold` or `show` of the screen. */
void rotation_release(struct rotation *rotation, const struct screen *screen);

/* Call before a screen is freed. */
void rotation_forget(struct rotation *rotation, const struct screen *screen);

/* Whether a has the higher priority or rank, so that b waits for as long as a is wanted. */
bool screen_outranks(const struct screen *a, const struct screen *b);
