/* What each key does in an open menu. */
#include <stdlib.h>

#include "board/menu.h"

static const struct menu_choice nothing;

static struct menu_choice choose(struct menus *menus)
{
	const struct action_plan *action = menus->acting->action;

	menus->acting = NULL;
	if (action->closes_menu)
		menus_close(menus);
	return (struct menu_choice){
		action->name,
		menus->value == NO_VALUE ? NULL : action_value_text(action, menus->value),
	};
}

static struct menu_choice choose_or_ask(struct menus *menus)
{
	menus->asking = menus->acting->action->confirm;
	menus->answer = ANSWER_YES;
	return menus->asking ? nothing : choose(menus);
}

/* While the present value is missing the edit starts at none, so that two presses send no guess. */
static struct menu_choice start_action(struct menus *menus, const struct menu_item *item,
				       struct evaluation *evaluation)
{
	menus->acting = item;
	menus->asking = false;
	menus->value = NO_VALUE;
	if (action_value_count(item->action) == 0)
		return choose_or_ask(menus);

	char *present = formula_text(&item->value, evaluation);

	if (present)
		menus->value = action_value_near(item->action, present);
	else if (!item->action->value)
		menus->value = 0;
	free(present);
	return nothing;
}

static struct menu_choice edit(struct menus *menus, enum navigation_key key)
{
	int last = action_value_count(menus->acting->action) - 1;

	if (key == NAVIGATE_ENTER && menus->value != NO_VALUE)
		return choose_or_ask(menus);
	if (key == NAVIGATE_ENTER || key == NAVIGATE_BACK)
		menus->acting = NULL;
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
		menus->acting = NULL;
	else
		menus->answer = menus->answer == ANSWER_YES ? ANSWER_NO : ANSWER_YES;
	return nothing;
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
		item = menus_line(menus, *selected, &menus->guest);
	else
		*selected = (*selected + count + (navigation_goes_on(key) ? 1 : -1)) % count;

	if (menus->guest)
		menus->guest->shown(menus->guest->owner, true);
	else if (item && item->menu)
		descend(menus, item);
	else if (item)
		return start_action(menus, item, evaluation);
	return nothing;
}

static void pass_to_guest(struct menus *menus, enum navigation_key key)
{
	struct menu_guest *guest = menus->guest;
	enum menu_outcome outcome = guest->key(guest->owner, key);

	if (outcome == MENU_CLOSE) {
		menus_close(menus);
	} else if (outcome == MENU_LEAVE) {
		menus->guest = NULL;
		guest->shown(guest->owner, false);
	}
}

struct menu_choice menus_take_key(struct menus *menus, enum navigation_key key,
				  struct evaluation *evaluation)
{
	menus->last_key = evaluation->now.mono;
	menus->scroll = (struct scroll){ 0 };
	if (*menus->failure)
		*menus->failure = '\0';
	else if (menus->guest)
		pass_to_guest(menus, key);
	else if (menus->acting)
		return menus->asking ? answer(menus, key) : edit(menus, key);
	else
		return browse(menus, key, evaluation);
	return nothing;
}
