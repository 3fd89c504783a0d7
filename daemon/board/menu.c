#include "board/menu.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"

static void enter_guest(struct menus *menus, struct menu_guest *guest)
{
	struct menu_guest *before = menus->guest;

	if (guest == before)
		return;
	menus->guest = guest;
	if (before)
		before->shown(before->owner, false);
	if (guest)
		guest->shown(guest->owner, true);
}

void menus_close(struct menus *menus)
{
	enter_guest(menus, NULL);
	menus->depth = 0;
	menus->acting = NULL;
	*menus->failure = '\0';
}

static void make_item(struct menu_item *item, const char *name, const char *label,
		      const struct compiler *compiler)
{
	struct scope with_value = *compiler->scope;
	struct compiler for_label = *compiler;
	struct error checked_before;

	with_value.has_value = item->action != NULL;
	for_label.scope = &with_value;
	formula_make(&item->label, label ? FORMULA_TEMPLATE : FORMULA_TEXT, label ? label : name,
		     &for_label, &checked_before);
	formula_make(&item->value, FORMULA_CONDITION, item->action ? item->action->value : NULL,
		     compiler, &checked_before);
}

void menus_free(struct menus *menus, struct store *store)
{
	for (size_t i = 0; i < menus->item_count; i++) {
		formula_free(&menus->items[i].label, store);
		formula_free(&menus->items[i].value, store);
	}
	free(menus->items);
}

void menus_configure(struct menus *menus, const struct board_settings *settings,
		     const struct compiler *compiler)
{
	size_t actions = settings->action_count, count = actions + settings->menu_count;
	struct menu_item *items = xcalloc(count, sizeof *items);

	menus_close(menus);
	for (size_t i = 0; i < actions; i++) {
		items[i].action = &settings->actions[i];
		make_item(&items[i], items[i].action->name, items[i].action->label, compiler);
	}
	for (size_t i = actions; i < count; i++) {
		items[i].menu = &settings->menus[i - actions];
		make_item(&items[i], items[i].menu->name, items[i].menu->label, compiler);
	}
	menus_free(menus, compiler->store);
	menus->items = items;
	menus->item_count = count;
	menus->root = count > actions ? &items[actions] : NULL;
}

static void open_at(struct menus *menus, const struct menu_item *menu, struct menu_guest *guest,
		    msec now)
{
	menus->levels[0] = (struct menu_level){ menu, 0 };
	menus->depth = 1;
	menus->acting = NULL;
	*menus->failure = '\0';
	menus->last_key = now;
	menus->scroll = (struct scroll){ 0 };
	enter_guest(menus, guest);
}

void menus_open_guest(struct menus *menus, struct menu_guest *guest, msec now)
{
	open_at(menus, menus->root, guest, now);
}

bool menus_open(struct menus *menus, const char *name, msec now, struct error *error)
{
	struct suggestion suggestion = { .typed = name };

	if (!name && (menus->root || !TAILQ_EMPTY(&menus->guests))) {
		open_at(menus, menus->root, menus->main_guest, now);
		return true;
	}
	for (size_t i = 0; name && i < menus->item_count; i++) {
		const struct menu_plan *menu = menus->items[i].menu;

		if (menu && strcmp(menu->name, name) == 0) {
			open_at(menus, &menus->items[i], NULL, now);
			return true;
		}
		if (menu)
			suggestion_offer(&suggestion, menu->name);
	}
	if (suggestion.best)
		return refuse_as(error, ERROR_NOT_FOUND, "no menu \"%s\"; did you mean \"%s\"?",
				 name, suggestion.best);
	return refuse_as(error, ERROR_NOT_FOUND,
			 "there is no such menu; add [menu %s] with its items",
			 name ? name : "main");
}

static int own_line_count(const struct menu_item *menu)
{
	return menu ? (int)menu->menu->item_count : 0;
}

static int line_count(const struct menus *menus, const struct menu_item *menu)
{
	const struct menu_guest *guest;
	int count = own_line_count(menu);

	if (menu == menus->root)
		TAILQ_FOREACH(guest, &menus->guests, link)
			count++;
	return count;
}

int menus_line_count(const struct menus *menus)
{
	return line_count(menus, menus->levels[menus->depth - 1].menu);
}

const struct menu_item *menus_line(const struct menus *menus, int index, struct menu_guest **guest)
{
	const struct menu_item *menu = menus->levels[menus->depth - 1].menu;

	*guest = NULL;
	if (index < own_line_count(menu))
		return &menus->items[menu->menu->items[index]];
	*guest = TAILQ_FIRST(&menus->guests);
	for (int skipped = own_line_count(menu); skipped < index; skipped++)
		*guest = TAILQ_NEXT(*guest, link);
	return NULL;
}

/* The pointer stays on its line if that is another's, so that a key does what the user saw. */
void menus_remove_guest(struct menus *menus, struct menu_guest *guest)
{
	int line = own_line_count(menus->root);

	for (struct menu_guest *other = TAILQ_FIRST(&menus->guests); other != guest;
	     other = TAILQ_NEXT(other, link))
		line++;
	TAILQ_REMOVE(&menus->guests, guest, link);
	if (menus->main_guest == guest)
		menus->main_guest = NULL;
	if (menus->guest == guest)
		menus->guest = NULL;
	for (struct menu_level *level = menus->levels; level < menus->levels + menus->depth;
	     level++)
		if (level->menu == menus->root && level->selected >= line && level->selected > 0)
			level->selected--;
	if (menus->depth && menus_line_count(menus) == 0)
		menus_close(menus);
}

msec menus_deadline(const struct menus *menus)
{
	const struct menu_item *menu = menus->levels[menus->depth - 1].menu;

	return after(menus->last_key, menu ? menu->menu->timeout : DEFAULT_MENU_TIMEOUT);
}
