/* The menus, configured and external, and where the user is in them. */
#pragma once

#include "board/external.h"
#include "board/menu/item.h"

enum { MAX_MENU_DEPTH = 16 };

/* How far the user has got with an item. A question shows one answer, which a key changes. */
enum menu_stage { STAGE_LIST, STAGE_VALUE, STAGE_YES, STAGE_NO };

struct menus {
	struct menu_item *items; /* the actions and then the menus, as menu_target numbers them */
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
	enum menu_stage stage;
	struct menu_edit edit; /* unless the stage is STAGE_LIST */
	msec asked_at;	       /* when the question came into view */
	char failure[160];     /* of the last action, shown until a key; or empty */
	msec last_key;
	struct scroll scroll;

	const struct menu_edit *turned; /* a knob's value, while no menu is open; or NULL */
	msec turned_until;
};

/* Whether a menu or a knob's value covers the screens. */
static inline bool menus_cover(const struct menus *menus)
{
	return menus->depth || menus->turned;
}

/* Closes the menu, and borrows settings until the next call. */
void menus_configure(struct menus *menus, const struct board_settings *settings,
		     const struct compile_context *context);

/* Frees the configured items. External menus belong to their services. */
void menus_free(struct menus *menus, struct store *store);

/* Opens the menu with that name, or the root menu if name is NULL. */
bool menus_open(struct menus *menus, const char *name, msec now, struct error *error);

/* Opens the root menu, and enters that external menu. */
void menus_open_external(struct menus *menus, struct external_menu *external, msec now);

/* Cancels any edit, and hides a knob's value. */
void menus_close(struct menus *menus);

/* Takes its line out of the root menu, and closes the menu if no line is left. */
void menus_remove_external(struct menus *menus, struct external_menu *external);

/* Whether enter would answer Yes to a question that a person cannot have read yet. */
bool menus_question_is_new(const struct menus *menus, msec now);

/* When the menu or the knob's value goes if no key is pressed, or NEVER. Needs menus_cover(). */
msec menus_deadline(const struct menus *menus);

/* Returns the cursor, and lowers evaluation->next_change to when a line next scrolls. Needs
 * menus_cover(). */
struct cursor menus_draw(struct menus *menus, msec scroll_step, struct evaluation *evaluation,
			 struct canvas *canvas);

/* The functions below need an open menu. */

/* Returns what the key has chosen, if anything. speed is that of a real knob, and else 0. */
struct menu_choice menus_take_key(struct menus *menus, enum navigation_key key, double speed,
				  struct evaluation *evaluation);

/* How many lines the open list has. */
int menus_line_count(const struct menus *menus);

/* Returns the item on a line of the open list; or returns NULL, and sets *external. */
const struct menu_item *menus_line(const struct menus *menus, int index,
				   struct external_menu **external);
