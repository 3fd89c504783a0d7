/* Menus that another input runs itself. Each is a line of the root, after the configured ones; once
 * entered, it gets the keys and says what to show. */
#ifndef LCDMUX_BOARD_MENU_GUEST_H
#define LCDMUX_BOARD_MENU_GUEST_H

#include <sys/queue.h>

#include "proto/command.h"
#include "render/menu.h"

struct board;

enum menu_outcome { MENU_STAY, MENU_LEAVE /* to the root */, MENU_CLOSE };

/* Lives inside its owner, from before it is added until after it is removed. No callback may call
 * the board, and the first two change nothing. */
struct menu_guest {
	TAILQ_ENTRY(menu_guest) link;
	void (*label)(void *owner, struct pieces *out);
	void (*view)(void *owner, struct menu_view *out);
	/* It has been entered, or left for any cause but its removal. */
	void (*shown)(void *owner, bool shown);
	enum menu_outcome (*key)(void *owner, enum navigation_key key);
	void *owner;
};

/* Guests outlast a reload, and must be removed before board_free(). */
void board_add_menu_guest(struct board *board, struct menu_guest *guest);
void board_remove_menu_guest(struct board *board, struct menu_guest *guest);

/* Opens the menu inside that guest. False during an alert. */
bool board_open_menu_guest(struct board *board, struct menu_guest *guest, struct instant now);

/* The menu then opens inside that guest, or with NULL at the root. Leaving it still leads to the
 * root, so that no guest can hide the user's own items. */
void board_set_main_menu(struct board *board, struct menu_guest *guest);

#endif
