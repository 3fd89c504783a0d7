/* The configured menus, the guests', and where the user is in them. */
#ifndef LCDMUX_BOARD_MENU_H
#define LCDMUX_BOARD_MENU_H

#include "board/formula.h"
#include "board/menu_guest.h"
#include "board/settings.h"

/* A configured action or menu, with its templates. One of the two plans is set. */
struct menu_item {
	const struct action_plan *action;
	const struct menu_plan *menu;
	struct formula label, value;
};

enum { MAX_MENU_DEPTH = 16 };
enum { NO_VALUE = -1, ANSWER_YES = 0, ANSWER_NO = 1 };

struct menus {
	struct menu_item *items; /* the actions and then the menus, as plans number them */
	size_t item_count;
	const struct menu_item *root; /* NULL if none is configured */
	TAILQ_HEAD(menu_guests, menu_guest) guests;
	struct menu_guest *main_guest;

	int depth; /* 0 while closed */
	struct menu_level {
		const struct menu_item *menu;
		int selected;
	} levels[MAX_MENU_DEPTH];
	struct menu_guest *guest;	/* that has been entered, or NULL */
	const struct menu_item *acting; /* is being edited or confirmed, or NULL */
	int value;			/* the number of its value, or NO_VALUE */
	bool asking;
	int answer;
	char failure[160]; /* of the last action, shown until a key; or empty */
	msec last_key;
	struct scroll scroll;
};

/* Closes the menu, and borrows settings until the next call. */
void menus_configure(struct menus *menus, const struct board_settings *settings,
		     const struct compiler *compiler);

void menus_free(struct menus *menus, struct store *store);

/* Opens the root if name is NULL. */
bool menus_open(struct menus *menus, const char *name, msec now, struct error *error);
void menus_open_guest(struct menus *menus, struct menu_guest *guest, msec now);
void menus_close(struct menus *menus);
void menus_remove_guest(struct menus *menus, struct menu_guest *guest);

/* The rest is for an open menu. */

struct menu_choice menus_take_key(struct menus *menus, enum navigation_key key,
				  struct evaluation *evaluation);
msec menus_deadline(const struct menus *menus);
struct cursor menus_draw(struct menus *menus, msec scroll_step, struct evaluation *evaluation,
			 struct canvas *canvas);

/* For menu_keys.c and menu_view.c. A line of the showing list is an item or a guest; the other is
 * NULL. */
int menus_line_count(const struct menus *menus);
const struct menu_item *menus_line(const struct menus *menus, int index, struct menu_guest **guest);

#endif
