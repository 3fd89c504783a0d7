/* Lets a service put screens and menus of its own on the panel. The service draws them; the board
 * decides when they show. No callback in this file may call the board. */
#pragma once

#include <sys/queue.h>

#include "proto/command.h"
#include "render/menu.h"

struct board;
struct screen;

/* What an external screen asks for beside its cells. Starts as SETTING_AUTO and no cursor. */
struct external_extras {
	enum setting light; /* obeyed only while the backlight is on auto */
	struct cursor cursor;
};

/* A screen that commands can show and hold, but not change. Its strings are borrowed. */
struct external_screen {
	const char *service;	       /* starts the screen's name, and is its origin in `list` */
	const char *owner_description; /* completes the error "screen X belongs to ..." */
	/* Draws on a blank canvas. Returns when the picture next changes by itself, or NEVER. */
	msec (*paint)(void *owner, struct canvas *canvas, msec now, struct external_extras *extras);
	/* The screen has come into view, or has left it. The screen that leaves is told before the
	 * one that comes. Not called on removal. */
	void (*shown)(void *owner, bool shown, msec now);
	void *owner;
};

struct external_schedule {
	enum priority priority;
	int rank;   /* within a priority, the highest rank shows; ordinary screens have 0 */
	msec dwell; /* NEVER to stay until it is outranked or removed */
};

/* Adds a screen that is hidden until it is scheduled. id may be any text; a unique name is made
 * from it. Returns NULL at the limit of screens. The board owns the result. */
struct screen *board_add_external_screen(struct board *board, const char *id,
					 struct external_screen external, struct error *error);

/* Sets when the screen shows, and for how long. */
void board_schedule_external_screen(struct screen *screen, struct external_schedule schedule);

/* Frees the screen. Remove every one before board_free(). */
void board_remove_external_screen(struct board *board, struct screen *screen);

enum menu_outcome { MENU_STAY, MENU_LEAVE /* to the root menu */, MENU_CLOSE };

/* A line of the root menu, after the configured ones. Once the user enters it, it gets the keys
 * and says what to show. The service owns it, and keeps it in place while it is added. */
struct external_menu {
	TAILQ_ENTRY(external_menu) link;
	/* Appends its line in the root menu. Must change nothing. */
	void (*label)(void *owner, struct pieces *out);
	/* Says what to show while the user is inside. Must change nothing. */
	void (*view)(void *owner, struct menu_view *out);
	/* The user has entered it, or has left it. Not called on removal. */
	void (*shown)(void *owner, bool shown);
	/* Handles a key that is pressed while the user is inside. */
	enum menu_outcome (*key)(void *owner, enum navigation_key key);
	void *owner;
};

/* The menu stays through reloads. */
void board_add_external_menu(struct board *board, struct external_menu *external);

/* Remove every one before board_free(). */
void board_remove_external_menu(struct board *board, struct external_menu *external);

/* Takes the user into that menu. Returns false during an alert. */
bool board_open_external_menu(struct board *board, struct external_menu *external,
			      struct instant now);

/* Makes the menu key open that menu, or the root menu again if it is NULL. Leaving it still leads
 * to the root menu, so that no service can hide the user's own items. */
void board_set_main_menu(struct board *board, struct external_menu *external);
