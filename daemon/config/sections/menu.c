/* The keys of [menu NAME]. */
#include <stdlib.h>
#include <string.h>

#include "config/loader.h"
#include "config/values.h"
#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"

enum { MAX_MENUS = 64 };

#define MENU(member) offsetof(struct menu_plan, member)
#define WHOLE_MENU 0

static const char *item_name(const struct board_settings *board, size_t item)
{
	return item < board->action_count ? board->actions[item].name
					  : board->menus[item - board->action_count].name;
}

/* A menu never lists itself, so it may share its name with one of its actions. */
static bool find_item(const struct board_settings *board, const struct menu_plan *menu,
		      const char *name, size_t *out, struct error *error)
{
	struct suggestion suggestion = { .typed = name };
	int found = 0;

	for (size_t item = 0; item < board->action_count + board->menu_count; item++) {
		const char *known = item_name(board, item);

		if (known == menu->name)
			continue;
		suggestion_offer(&suggestion, known);
		if (strcmp(name, known) == 0 && found++ == 0)
			*out = item;
	}
	if (found)
		return found == 1 ||
		       refuse(error, "\"%s\" is an action and a menu; rename one of the two", name);
	if (strcmp(name, menu->name) == 0)
		return refuse(error, "a menu cannot list itself; name some actions or other menus");
	if (suggestion.best)
		return refuse(error, "no action or menu \"%.64s\"; did you mean \"%s\"?", name,
			      suggestion.best);
	return refuse(error, "no action or menu \"%.64s\"; add [action %.64s]", name, name);
}

/* All headers have been read by now, so an item may be declared further down. */
static bool assign_items(const struct assignment *assignment)
{
	struct menu_plan *menu = assignment->field;
	struct strings names = { 0 };
	bool ok = split_list(assignment, &names) &&
		  (names.count || refuse(assignment->error, "name some actions or menus"));

	menu->items = xcalloc(names.count, sizeof *menu->items);
	menu->item_count = names.count;
	for (size_t i = 0; ok && i < names.count; i++)
		ok = find_item(&assignment->config->board, menu, names.items[i], &menu->items[i],
			       assignment->error);
	strings_free(&names);
	return ok;
}

/* clang-format off */
static const struct key keys[] = {
	{ "items", assign_items, WHOLE_MENU, KEY_REQUIRED,
	  "NAME", "its actions and menus; the first menu is the root" },
	{ "label", assign_row, MENU(label), KEY_FREE_TEXT,
	  "Lights", "a template for its title and its line in a menu; by default its name" },
	{ "timeout", assign_period, MENU(timeout), 0,
	  "30s", "close after so long without a key; by default as the root, or 30s" },
	{ 0 },
};
/* clang-format on */

static size_t add_menu(struct config *config, const char *name)
{
	struct board_settings *board = &config->board;
	size_t index = board->menu_count++;

	board->menus = xreallocarray(board->menus, index + 1, sizeof *board->menus);
	board->menus[index] = (struct menu_plan){ .name = xstrdup(name) };
	return index;
}

static void *menu_at(struct config *config, size_t index)
{
	return &config->board.menus[index];
}

static void complete(const struct loader *loader)
{
	const struct board_settings *board = &loader->config->board;

	for (size_t i = 0; i < board->menu_count; i++)
		if (!board->menus[i].timeout)
			board->menus[i].timeout =
				i ? board->menus[0].timeout : DEFAULT_MENU_TIMEOUT;
}

static void release(struct config *config)
{
	for (size_t i = 0; i < config->board.menu_count; i++) {
		free(config->board.menus[i].name);
		free(config->board.menus[i].label);
		free(config->board.menus[i].items);
	}
	free(config->board.menus);
}

const struct section menu_section = {
	.name = "menu",
	.keys = keys,
	.limit = MAX_MENUS,
	.check_name = check_name,
	.add = add_menu,
	.item = menu_at,
	.complete = complete,
	.release = release,
};
