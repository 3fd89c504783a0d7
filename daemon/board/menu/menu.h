/* The menus, configured and external, and where the user is in them. */
#pragma once

#include "board/external.h"
#include "board/settings.h"
#include "board/user_text.h"

/* A configured action or menu, with its templates. Either action or menu is set. */
struct menu_item {
	const struct action_spec *action;
	const struct menu_spec *menu;
	struct user_text label, value;
};

enum { MAX_MENU_DEPTH = 16 };
enum { NO_VALUE = -1, ANSWER_YES = 0, ANSWER_NO = 1 };

struct menus {
	struct menu_item
		*items; /* the actions and then the menus, as menu_spec.items numbers them */
	size_t item_count;
	const struct menu_item *root; /* NULL if none is configured */
	TAILQ_HEAD(external_menus, external_menu) externals;
	struct external_menu *main_external;

	int depth; /* 0 while closed */
	struct menu_level {
		const struct menu_item *menu;
		int selected;
	} levels[MAX_MENU_DEPTH];
	struct external_menu *external; /* the one that the user is in, or NULL */
	const struct menu_item *chosen; /* the action being edited or confirmed, or NULL */
	int value;			/* the number of its value, or NO_VALUE */
	bool asking;
	msec asked_at; /* when the question came into view */
	int answer;
	char failure[160]; /* of the last action, shown until a key; or empty */
	msec last_key;
	struct scroll scroll;
};

/* Closes the menu, and borrows settings until the next call. */
void menus_configure(struct menus *menus, const struct board_settings *settings,
		     const struct compile_context *context);

/* Frees the configured items. External menus belong to their services. */
void menus_free(struct menus *menus, struct store *store);

/* Opens the menu with that name, or the root menu if name is NULL. */
bool menus_open(struct menus *menus, const char *name, msec now, struct error *error);

/* Opens the root menu, and enters that external menu. */
void menus_open_external(struct menus *menus, struct external_menu *external, msec now);

/* Cancels any edit. Does nothing if no menu is open. */
void menus_close(struct menus *menus);

/* Takes its line out of the root menu, and closes the menu if no line is left. */
void menus_remove_external(struct menus *menus, struct external_menu *external);

/* Whether enter would answer Yes to a question that a person cannot have read yet. */
bool menus_question_is_new(const struct menus *menus, msec now);

/* The functions below need an open menu. */

/* Returns the action that the key has chosen, if any. */
struct menu_choice menus_take_key(struct menus *menus, enum navigation_key key,
				  struct evaluation *evaluation);

/* When the menu closes if no key is pressed, or NEVER. */
msec menus_deadline(const struct menus *menus);

/* Returns the cursor, and lowers evaluation->next_change to when a line next scrolls. */
struct cursor menus_draw(struct menus *menus, msec scroll_step, struct evaluation *evaluation,
			 struct canvas *canvas);

/* How many lines the open list has. */
int menus_line_count(const struct menus *menus);

/* Returns the item on a line of the open list; or returns NULL, and sets *external. */
const struct menu_item *menus_line(const struct menus *menus, int index,
				   struct external_menu **external);
