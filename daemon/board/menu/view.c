/* What an open menu shows. */
#include <stdlib.h>
#include <string.h>

#include "board/menu/menu.h"
#include "proto/base/alloc.h"

struct list_context {
	const struct menus *menus;
	struct evaluation *evaluation;
};

static void add_label(const struct menu_item *item, const char *value,
		      struct evaluation *evaluation, struct pieces *out)
{
	evaluation->given =
		(struct given_values){ .text = value,
				       .is_option = item->action && item->action->option_count };
	user_text_render(&item->label, evaluation, out);
	evaluation->given = (struct given_values){ 0 };
}

static void add_line(void *owner, int index, struct pieces *out)
{
	const struct list_context *list_context = owner;
	struct external_menu *external;
	const struct menu_item *item = menus_line(list_context->menus, index, &external);
	char *value = item ? user_text_to_string(&item->value, list_context->evaluation) : NULL;

	if (item)
		add_label(item, value, list_context->evaluation, out);
	else
		external->label(external->owner, out);
	free(value);
}

static void view_list(struct list_context *list_context, struct menu_view *view)
{
	const struct menu_level *level =
		&list_context->menus->levels[list_context->menus->depth - 1];

	if (level->menu)
		add_label(level->menu, NULL, list_context->evaluation, &view->title);
	else
		pieces_add_text(&view->title,
				vocabulary_word(list_context->evaluation->vocabulary, "Menu"));
	view->count = menus_line_count(list_context->menus);
	view->selected = level->selected;
	view->line = add_line;
	view->owner = list_context;
}

static void view_action(const struct menus *menus, struct evaluation *evaluation,
			struct menu_view *view)
{
	const struct action_spec *action = menus->chosen->action;
	int last = action_value_count(action) - 1;
	char *value = menus->value == NO_VALUE ? NULL : action_value_text(action, menus->value);
	char *point = value && action->step > 0 ? strchr(value, '.') : NULL;

	add_label(menus->chosen, value, evaluation, &view->title);
	if (point && evaluation->decimal_comma)
		*point = ',';
	if (menus->asking && menus->answer == ANSWER_YES)
		view->value = xasprintf("%s?", vocabulary_word(evaluation->vocabulary, "Yes"));
	else if (menus->asking)
		view->value = xstrdup(vocabulary_word(evaluation->vocabulary, "No"));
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
	struct list_context list_context = { menus, evaluation };
	struct menu_view view = menu_view_start();

	if (*menus->failure) {
		pieces_add_text(&view.title, menus->failure);
		view.value = xstrdup(vocabulary_word(evaluation->vocabulary, "Failed"));
	} else if (menus->external) {
		menus->external->view(menus->external->owner, &view);
	} else if (menus->chosen) {
		view_action(menus, evaluation, &view);
	} else {
		view_list(&list_context, &view);
	}

	struct cursor cursor = menu_draw(canvas, &view, motion);

	evaluation->next_change =
		earliest(evaluation->next_change, scroll_deadline(&menus->scroll));
	menu_view_free(&view);
	return cursor;
}
