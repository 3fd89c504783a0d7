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
	menus->chosen = NULL;
	*menus->failure = '\0';
}

static void make_item(struct menu_item *item, const char *name, const char *label,
		      const struct compile_context *context)
{
	struct scope with_value = *context->scope;
	struct compile_context for_label = *context;
	struct error checked_before;

	with_value.has_value = item->action != NULL;
	for_label.scope = &with_value;
	user_text_make(&item->label, label ? USER_TEXT_TEMPLATE : USER_TEXT_PLAIN,
		       label ? label : name, &for_label, &checked_before);
	user_text_make(&item->value, USER_TEXT_CONDITION, item->action ? item->action->value : NULL,
		       context, &checked_before);
}

void menus_free(struct menus *menus, struct store *store)
{
	for (size_t i = 0; i < menus->item_count; i++) {
		user_text_free(&menus->items[i].label, store);
		user_text_free(&menus->items[i].value, store);
	}
	free(menus->items);
}

void menus_configure(struct menus *menus, const struct board_settings *settings,
		     const struct compile_context *context)
{
	size_t actions = settings->action_count, count = actions + settings->menu_count;
	struct menu_item *items = xcalloc(count, sizeof *items);

	menus_close(menus);
	for (size_t i = 0; i < actions; i++) {
		items[i].action = &settings->actions[i];
		make_item(&items[i], items[i].action->name, items[i].action->label, context);
	}
	for (size_t i = actions; i < count; i++) {
		items[i].menu = &settings->menus[i - actions];
		make_item(&items[i], items[i].menu->name, items[i].menu->label, context);
	}
	menus_free(menus, context->store);
	menus->items = items;
	menus->item_count = count;
	menus->root = count > actions ? &items[actions] : NULL;
}

static void open_at(struct menus *menus, const struct menu_item *menu,
		    struct external_menu *external, msec now)
{
	menus->levels[0] = (struct menu_level){ menu, 0 };
	menus->depth = 1;
	menus->chosen = NULL;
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
		return &menus->items[menu->menu->items[index]];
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
	const struct menu_item *menu = menus->levels[menus->depth - 1].menu;

	return after(menus->last_key, menu ? menu->menu->timeout : DEFAULT_MENU_TIMEOUT);
}

static const struct menu_choice nothing;

static struct menu_choice choose(struct menus *menus)
{
	const struct action_spec *action = menus->chosen->action;

	menus->chosen = NULL;
	if (action->closes_menu)
		menus_close(menus);
	return (struct menu_choice){
		action->name,
		menus->value == NO_VALUE ? NULL : action_value_text(action, menus->value),
	};
}

static struct menu_choice choose_or_ask(struct menus *menus)
{
	menus->asking = menus->chosen->action->confirm;
	menus->asked_at = menus->last_key;
	menus->answer = ANSWER_YES;
	return menus->asking ? nothing : choose(menus);
}

/* If the present value is unknown the edit starts with no value, so that pressing enter twice does
 * not send a guess. */
static struct menu_choice start_action(struct menus *menus, const struct menu_item *item,
				       struct evaluation *evaluation)
{
	menus->chosen = item;
	menus->asking = false;
	menus->value = NO_VALUE;
	if (action_value_count(item->action) == 0)
		return choose_or_ask(menus);

	char *present = user_text_to_string(&item->value, evaluation);

	if (present)
		menus->value = action_value_near(item->action, present);
	else if (!item->action->value)
		menus->value = 0;
	free(present);
	return nothing;
}

static struct menu_choice edit(struct menus *menus, enum navigation_key key)
{
	int last = action_value_count(menus->chosen->action) - 1;

	if (key == NAVIGATE_ENTER && menus->value != NO_VALUE)
		return choose_or_ask(menus);
	if (key == NAVIGATE_ENTER || key == NAVIGATE_BACK)
		menus->chosen = NULL;
	else if (key == NAVIGATE_UP || key == NAVIGATE_CW)
		menus->value += menus->value < last;
	else
		menus->value = menus->value > 0 ? menus->value - 1 : 0;
	return nothing;
}

static struct menu_choice answer(struct menus *menus, enum navigation_key key)
{
	if (key == NAVIGATE_ENTER && menus->answer == ANSWER_YES)
		return choose(menus);
	if (key == NAVIGATE_ENTER || key == NAVIGATE_BACK)
		menus->chosen = NULL;
	else
		menus->answer = menus->answer == ANSWER_YES ? ANSWER_NO : ANSWER_YES;
	return nothing;
}

bool menus_question_is_new(const struct menus *menus, msec now)
{
	return menus->chosen && menus->asking && menus->answer == ANSWER_YES && !*menus->failure &&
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
		return start_action(menus, item, evaluation);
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

struct menu_choice menus_take_key(struct menus *menus, enum navigation_key key,
				  struct evaluation *evaluation)
{
	menus->last_key = evaluation->now.mono;
	menus->scroll = (struct scroll){ 0 };
	if (*menus->failure) {
		*menus->failure = '\0';
		menus->asked_at = menus->last_key; /* it may have covered a question */
	} else if (menus->external) {
		pass_to_external(menus, key);
	} else if (menus->chosen) {
		return menus->asking ? answer(menus, key) : edit(menus, key);
	} else {
		return browse(menus, key, evaluation);
	}
	return nothing;
}
