/* An action, menu or entity as a menu or a knob has it, and the choosing of its value. */
#pragma once

#include "board/control.h"
#include "board/settings.h"
#include "board/user_text.h"

/* One of action, menu and entity is set, and is borrowed from the settings. */
struct menu_item {
	const struct action_spec *action;
	const struct menu_spec *menu;
	const char *entity;
	struct user_text label; /* for an entity, empty unless the user gave one */
	struct user_text value;
	struct menu_item *entities; /* of a menu: one for each line, empty unless it is an entity */
	size_t entity_count;
};

/* Each fills an empty item, for menu_item_free(). */
void menu_item_make_action(struct menu_item *item, const struct action_spec *action,
			   const struct compile_context *context);
void menu_item_make_menu(struct menu_item *item, const struct menu_spec *menu,
			 const struct compile_context *context);
void menu_item_make_entity(struct menu_item *item, const struct menu_target *target,
			   const struct compile_context *context);

/* Accepts an empty item. */
void menu_item_free(struct menu_item *item, struct store *store);

/* A choice of an action or entity that fails with this cause, and sends nothing. */
struct menu_choice menu_item_refuse(const struct menu_item *item, const struct error *cause);

enum { NO_VALUE = -1 };

/* The value that the user is choosing for an action or entity. */
struct menu_edit {
	const struct menu_item *item;
	struct control *control; /* owned; NULL for an action */
	int value;		 /* its number, or NO_VALUE */
};

/* Starts at the value nearest to the present one, and sets *present to that one's text, for free(),
 * or to NULL. Fails if the item is an entity that cannot be set now, and then changes nothing. */
bool menu_edit_start(struct menu_edit *edit, const struct menu_item *item, enum control_use use,
		     struct evaluation *evaluation, char **present, struct error *error);

/* What tells the values to choose from. */
const struct action_spec *menu_edit_action(const struct menu_edit *edit);

/* What sets the value. */
struct menu_choice menu_edit_choice(const struct menu_edit *edit);
