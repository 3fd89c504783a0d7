#include "board/menu/menu.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"

/* Longer than the gap in a double press, and shorter than reading the question takes. */
#define QUESTION_READING_TIME (SECOND / 2)

static void enter_external(struct menus *menus, struct external_menu *external)
{
	struct external_menu *before = menus->external;

	if (external == before)
		return;
	menus->external = external;
	if (before)
		before->shown(before->owner, false);
	if (external)
		external->shown(external->owner, true);
}

void menus_close(struct menus *menus)
{
	enter_external(menus, NULL);
	menus->depth = 0;
	menus->stage = STAGE_LIST;
	menus->turned = NULL;
	*menus->failure = '\0';
}

static void free_items(struct menus *menus, struct store *store)
{
	for (size_t i = 0; i < menus->item_count; i++)
		menu_item_free(&menus->items[i], store);
	free(menus->items);
}

void menus_free(struct menus *menus, struct store *store)
{
	free_items(menus, store);
	control_free(menus->edit.control);
}

void menus_configure(struct menus *menus, const struct board_settings *settings,
		     const struct compile_context *context)
{
	size_t actions = settings->action_count, count = actions + settings->menu_count;
	struct menu_item *items = xcalloc(count, sizeof *items);

	menus_close(menus);
	for (size_t i = 0; i < actions; i++)
		menu_item_make_action(&items[i], &settings->actions[i], context);
	for (size_t i = actions; i < count; i++)
		menu_item_make_menu(&items[i], &settings->menus[i - actions], context);
	free_items(menus, context->store);
	menus->items = items;
	menus->item_count = count;
	menus->root = count > actions ? &items[actions] : NULL;
}

static void open_at(struct menus *menus, const struct menu_item *menu,
		    struct external_menu *external, msec now)
{
	menus->levels[0] = (struct menu_level){ menu, 0 };
	menus->depth = 1;
	menus->stage = STAGE_LIST;
	menus->turned = NULL;
	*menus->failure = '\0';
	menus->last_key = now;
	menus->scroll = (struct scroll){ 0 };
	enter_external(menus, external);
}

void menus_open_external(struct menus *menus, struct external_menu *external, msec now)
{
	open_at(menus, menus->root, external, now);
}

bool menus_open(struct menus *menus, const char *name, msec now, struct error *error)
{
	struct suggestion suggestion = { .typed = name };

	if (!name && (menus->root || !TAILQ_EMPTY(&menus->externals))) {
		open_at(menus, menus->root, menus->main_external, now);
		return true;
	}
	for (size_t i = 0; name && i < menus->item_count; i++) {
		const struct menu_spec *menu = menus->items[i].menu;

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

int menus_line_count(const struct menus *menus)
{
	const struct menu_item *menu = menus->levels[menus->depth - 1].menu;
	const struct external_menu *external;
	int count = own_line_count(menu);

	if (menu == menus->root)
		TAILQ_FOREACH(external, &menus->externals, link)
			count++;
	return count;
}

const struct menu_item *menus_line(const struct menus *menus, int index,
				   struct external_menu **external)
{
	const struct menu_item *menu = menus->levels[menus->depth - 1].menu;

	*external = NULL;
	if (index < own_line_count(menu))
		return menu->entities[index].entity ? &menu->entities[index]
						    : &menus->items[menu->menu->items[index].index];
	*external = TAILQ_FIRST(&menus->externals);
	for (int skipped = own_line_count(menu); skipped < index; skipped++)
		*external = TAILQ_NEXT(*external, link);
	return NULL;
}

/* The selection stays on the same item as lines move up, so that a key does what the user saw. */
void menus_remove_external(struct menus *menus, struct external_menu *external)
{
	int line = own_line_count(menus->root);

	for (struct external_menu *other = TAILQ_FIRST(&menus->externals); other != external;
	     other = TAILQ_NEXT(other, link))
		line++;
	TAILQ_REMOVE(&menus->externals, external, link);
	if (menus->main_external == external)
		menus->main_external = NULL;
	if (menus->external == external)
		menus->external = NULL;
	for (struct menu_level *level = menus->levels; level < menus->levels + menus->depth;
	     level++)
		if (level->menu == menus->root && level->selected >= line && level->selected > 0)
			level->selected--;
	if (menus->depth && menus_line_count(menus) == 0)
		menus_close(menus);
}

msec menus_deadline(const struct menus *menus)
{
	if (!menus->depth)
		return menus->turned_until;

	const struct menu_item *menu = menus->levels[menus->depth - 1].menu;

	return after(menus->last_key, menu ? menu->menu->timeout : DEFAULT_MENU_TIMEOUT);
}

static const struct menu_choice nothing;

static struct menu_choice choose(struct menus *menus)
{
	menus->stage = STAGE_LIST;
	if (menu_edit_action(&menus->edit)->closes_menu)
		menus_close(menus);
	return menu_edit_choice(&menus->edit);
}

static struct menu_choice choose_or_ask(struct menus *menus)
{
	struct menu_edit *edit = &menus->edit;

	if (edit->control && control_next_part(edit->control, edit->value)) {
		edit->value = action_value_near(&edit->control->action, edit->control->present);
		return nothing;
	}
	if (!menu_edit_action(edit)->confirm)
		return choose(menus);
	menus->stage = STAGE_YES;
	menus->asked_at = menus->last_key;
	return nothing;
}

static struct menu_choice start_item(struct menus *menus, const struct menu_item *item,
				     struct evaluation *evaluation)
{
	struct error error;
	AUTO_FREE char *present = NULL;

	if (!menu_edit_start(&menus->edit, item, CONTROL_IN_MENU, evaluation, &present, &error))
		return menu_item_refuse(item, &error);
	menus->stage = STAGE_VALUE;
	return action_value_count(menu_edit_action(&menus->edit)) ? nothing : choose_or_ask(menus);
}

static struct menu_choice change_value(struct menus *menus, enum navigation_key key, double speed)
{
	const struct action_spec *action = menu_edit_action(&menus->edit);
	int *value = &menus->edit.value, stride = action_stride(action, speed);

	if (key == NAVIGATE_ENTER && *value != NO_VALUE)
		return choose_or_ask(menus);
	if (key == NAVIGATE_ENTER || key == NAVIGATE_BACK)
		menus->stage = STAGE_LIST;
	else if (key == NAVIGATE_UP || key == NAVIGATE_CW)
		*value = (int)earliest(*value + stride, action_value_count(action) - 1);
	else
		*value = (int)latest(*value - stride, 0);
	return nothing;
}

static struct menu_choice answer(struct menus *menus, enum navigation_key key)
{
	if (key == NAVIGATE_ENTER && menus->stage == STAGE_YES)
		return choose(menus);
	if (key == NAVIGATE_ENTER || key == NAVIGATE_BACK)
		menus->stage = STAGE_LIST;
	else
		menus->stage = menus->stage == STAGE_YES ? STAGE_NO : STAGE_YES;
	return nothing;
}

bool menus_question_is_new(const struct menus *menus, msec now)
{
	return menus->stage == STAGE_YES && !*menus->failure &&
	       now < menus->asked_at + QUESTION_READING_TIME;
}

/* Past the greatest depth, as in a loop of menus, the last level is replaced. */
static void descend(struct menus *menus, const struct menu_item *menu)
{
	menus->depth += menus->depth < MAX_MENU_DEPTH;
	menus->levels[menus->depth - 1] = (struct menu_level){ menu, 0 };
}

static struct menu_choice browse(struct menus *menus, enum navigation_key key,
				 struct evaluation *evaluation)
{
	int *selected = &menus->levels[menus->depth - 1].selected, count = menus_line_count(menus);
	const struct menu_item *item = NULL;

	if (key == NAVIGATE_BACK)
		menus->depth--;
	else if (key == NAVIGATE_ENTER)
		item = menus_line(menus, *selected, &menus->external);
	else if (count > 0)
		*selected = (*selected + count + (navigation_goes_on(key) ? 1 : -1)) % count;

	if (menus->external)
		menus->external->shown(menus->external->owner, true);
	else if (item && item->menu)
		descend(menus, item);
	else if (item)
		return start_item(menus, item, evaluation);
	return nothing;
}

static void pass_to_external(struct menus *menus, enum navigation_key key)
{
	enum menu_outcome outcome = menus->external->key(menus->external->owner, key);

	if (outcome == MENU_CLOSE)
		menus_close(menus);
	else if (outcome == MENU_LEAVE)
		enter_external(menus, NULL);
}

struct menu_choice menus_take_key(struct menus *menus, enum navigation_key key, double speed,
				  struct evaluation *evaluation)
{
	menus->last_key = evaluation->now.mono;
	menus->scroll = (struct scroll){ 0 };
	if (*menus->failure) {
		*menus->failure = '\0';
		menus->asked_at = menus->last_key; /* it may have covered a question */
	} else if (menus->external) {
		pass_to_external(menus, key);
	} else if (menus->stage == STAGE_LIST) {
		return browse(menus, key, evaluation);
	} else {
		return menus->stage == STAGE_VALUE ? change_value(menus, key, speed)
						   : answer(menus, key);
	}
	return nothing;
}
