/* What an open menu shows. */
#include <stdlib.h>
#include <string.h>

#include "board/menu.h"
#include "proto/base/alloc.h"

struct viewing {
	const struct menus *menus;
	struct evaluation *evaluation;
};

static void add_label(const struct menu_item *item, const char *value,
		      struct evaluation *evaluation, struct pieces *out)
{
	evaluation->given.text = value;
	formula_render(&item->label, evaluation, out);
	evaluation->given.text = NULL;
}

static void add_line(void *owner, int index, struct pieces *out)
{
	const struct viewing *viewing = owner;
	struct menu_guest *guest;
	const struct menu_item *item = menus_line(viewing->menus, index, &guest);
	char *value = item ? formula_text(&item->value, viewing->evaluation) : NULL;

	if (item)
		add_label(item, value, viewing->evaluation, out);
	else
		guest->label(guest->owner, out);
	free(value);
}

static void view_list(struct viewing *viewing, struct menu_view *view)
{
	const struct menu_level *level = &viewing->menus->levels[viewing->menus->depth - 1];

	if (level->menu)
		add_label(level->menu, NULL, viewing->evaluation, &view->title);
	else
		pieces_add_text(&view->title, "Menu");
	view->count = menus_line_count(viewing->menus);
	view->selected = level->selected;
	view->line = add_line;
	view->owner = viewing;
}

static void view_action(const struct menus *menus, struct evaluation *evaluation,
			struct menu_view *view)
{
	const struct action_plan *action = menus->acting->action;
	int last = action_value_count(action) - 1;
	char *value = menus->value == NO_VALUE ? NULL : action_value_text(action, menus->value);
	char *point = value && action->step > 0 ? strchr(value, '.') : NULL;

	add_label(menus->acting, value, evaluation, &view->title);
	if (point && evaluation->decimal_comma)
		*point = ',';
	if (menus->asking)
		view->value = xstrdup(menus->answer == ANSWER_YES ? "Yes?" : "No");
	else
		view->value = xstrdup(value ? value : "--");
	if (!menus->asking && value && action->step > 0 && last > 0)
		view->level = (double)menus->value / last;
	free(value);
}

struct cursor menus_draw(struct menus *menus, msec scroll_step, struct evaluation *evaluation,
			 struct canvas *canvas)
{
	struct row_motion motion = { .scroll = &menus->scroll,
				     .step = scroll_step,
				     .now = evaluation->now.mono };
	struct viewing viewing = { menus, evaluation };
	struct menu_view view = menu_view_start();

	if (*menus->failure) {
		pieces_add_text(&view.title, menus->failure);
		view.value = xstrdup("Failed");
	} else if (menus->guest) {
		menus->guest->view(menus->guest->owner, &view);
	} else if (menus->acting) {
		view_action(menus, evaluation, &view);
	} else {
		view_list(&viewing, &view);
	}

	struct cursor cursor = menu_draw(canvas, &view, motion);

	evaluation->next_change =
		earliest(evaluation->next_change, scroll_deadline(&menus->scroll));
	menu_view_free(&view);
	return cursor;
}
