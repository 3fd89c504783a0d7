/* Screens that another input paints itself, and that take their turns like any other. */
#ifndef LCDMUX_BOARD_GUEST_H
#define LCDMUX_BOARD_GUEST_H

#include "proto/command.h"
#include "text/canvas.h"

struct board;
struct screen;

/* What a guest asks for beside its cells. It starts as SETTING_AUTO and no cursor. */
struct guest_extras {
	enum setting light; /* counts while the backlight is on auto */
	struct cursor cursor;
};

/* Neither callback may call the board. */
struct guest {
	/* Draws on a blank canvas; returns when the picture next changes by itself, or NEVER. */
	msec (*paint)(void *owner, struct canvas *canvas, msec now, struct guest_extras *extras);
	/* It has come into view, or has left it for another screen or a message. One guest is told
	 * that it left before the next is told that it came. Not called on removal. */
	void (*shown)(void *owner, bool shown, msec now);
	void *owner;
};

struct guest_schedule {
	enum priority priority;
	int rank;   /* within a priority, the highest rank shows; ordinary screens have 0 */
	msec dwell; /* NEVER to stay until it is outranked or removed */
};

/* Adds a screen that commands can show and hold but not change. Its name is made from hint, which
 * may be any text. Returns NULL at the limit of screens. The board owns the screen, and keeps it
 * until board_remove_guest(), which must come before board_free(). */
struct screen *board_add_guest(struct board *board, const char *hint, struct guest guest,
			       struct guest_schedule schedule, struct error *error);
void board_schedule_guest(struct screen *screen, struct guest_schedule schedule);
void board_remove_guest(struct board *board, struct screen *screen);

#endif
