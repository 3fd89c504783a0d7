/* The keys of [menu NAME]. */
#include <string.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"

enum { MAX_MENUS = 64 };

#define MENU(member) offsetof(struct menu_spec, member)
#define WHOLE_MENU 0

static const char *item_name(const struct board_settings *board, size_t item)
{
	return item < board->action_count ? board->actions[item].name
					  : board->menus[item - board->action_count].name;
}

/* A menu never lists itself, so it may share its name with one of its actions. */
static bool find_item(const struct board_settings *board, const struct menu_spec *menu,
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

bool assign_entity_target(const struct assignment *assignment, enum control_use use)
{
	struct menu_target *target = assignment->field;

	target->entity = config_own(assignment->config, xstrdup(assignment->value));

	char *as = strstr(target->entity, " as ");

	if (as) {
		*as = '\0';
		trim(target->entity);
		target->label = as + strlen(" as") + strspn(as + strlen(" as"), " \t");
		make_printable(target->label);
	}
	return control_check_id(target->entity, use, assignment->error) &&
	       (assignment->config->board.scope.has_entities ||
		refuse(assignment->error, "%s needs [homeassistant], with url and token_file",
		       target->entity));
}

/* No name has a dot, and every entity's id has one. */
static bool assign_item(const struct assignment *list, const char *text, struct menu_target *out)
{
	struct assignment item = *list;

	item.value = text;
	item.field = out;
	if (strchr(text, '.'))
		return assign_entity_target(&item, CONTROL_IN_MENU);
	return find_item(&list->config->board, list->field, text, &out->index, list->error);
}

/* All headers have been read by now, so an item may be declared further down. */
static bool assign_items(const struct assignment *assignment)
{
	struct menu_spec *menu = assignment->field;
	struct strings names;

	if (!split_list(assignment, &names))
		return false;
	menu->items = config_own(assignment->config, xcalloc(names.count, sizeof *menu->items));
	menu->item_count = names.count;
	for (size_t i = 0; i < names.count; i++)
		if (!assign_item(assignment, names.items[i], &menu->items[i]))
			return false;
	return names.count || refuse(assignment->error, "name some actions, menus or entities");
}

/* clang-format off */
static const struct key keys[] = {
	{ "items", assign_items, WHOLE_MENU, KEY_REQUIRED,
	  "NAME", "its actions, menus and entities; the first menu is the root" },
	{ "label", assign_row, MENU(label), KEY_FREE_TEXT,
	  "Lights", "a template for its title and its line in a menu; by default its name" },
	{ "timeout", assign_period, MENU(timeout), 0,
	  "30s", "close after so long without a key; by default as the root, or 30s" },
	{ 0 },
};
/* clang-format on */

static void prepare(const struct loader *loader)
{
	struct board_settings *board = &loader->config->board;

	board->menus = config_items(loader->config, &menu_section, &board->menu_count);
}

static void complete_menu(const struct loader *loader, void *item)
{
	struct menu_spec *menu = item, *root = loader->config->board.menus;

	if (!menu->timeout)
		menu->timeout = menu == root ? DEFAULT_MENU_TIMEOUT : root->timeout;
	for (size_t i = 0; i < menu->item_count; i++)
		loader->config->board.controls_entities |= menu->items[i].entity != NULL;
}

const struct section menu_section = {
	.name = "menu",
	.keys = keys,
	.size = sizeof(struct menu_spec),
	.limit = MAX_MENUS,
	.check_name = check_name,
	.prepare = prepare,
	.check = complete_menu,
};
