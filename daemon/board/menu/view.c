/* What an open menu shows, and a knob that is being turned. */
#include <stdlib.h>
#include <string.h>

#include "board/menu/entity_view.h"
#include "board/menu/menu.h"
#include "proto/base/alloc.h"
#include "text/text.h"

struct list_context {
	const struct menus *menus;
	struct evaluation *evaluation;
	struct entity_lines *entities; /* owned; NULL unless a configured list is open */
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
	char *value = item && item->action
			      ? user_text_to_string(&item->value, list_context->evaluation)
			      : NULL;

	if (item && item->entity)
		entity_lines_add(list_context->entities, index, out);
	else if (item)
		add_label(item, value, list_context->evaluation, out);
	else
		external->label(external->owner, out);
	free(value);
}

static void view_list(struct list_context *list_context, int cols, struct menu_view *view)
{
	const struct menu_level *level =
		&list_context->menus->levels[list_context->menus->depth - 1];

	if (level->menu)
		add_label(level->menu, NULL, list_context->evaluation, &view->title);
	else
		pieces_add_text(&view->title,
				vocabulary_word(list_context->evaluation->vocabulary, "Menu"));
	if (level->menu) /* the pointer takes a cell */
		list_context->entities =
			entity_lines_new(level->menu, cols - 1, list_context->evaluation);
	view->count = menus_line_count(list_context->menus);
	view->selected = level->selected;
	view->line = add_line;
	view->owner = list_context;
}

/* For free(). */
static char *value_text(const struct menu_edit *edit, int index, struct evaluation *evaluation)
{
	if (index == NO_VALUE)
		return xstrdup("--");
	if (edit->control)
		return entity_choice_text(edit->control, index, evaluation);

	char *value = action_value_text(edit->item->action, index);
	char *point = edit->item->action->step > 0 ? strchr(value, '.') : NULL;

	if (point && evaluation->decimal_comma)
		*point = ',';
	return value;
}

static void view_edit(const struct menu_edit *edit, int cols, struct evaluation *evaluation,
		      struct menu_view *view)
{
	const struct action_spec *action = menu_edit_action(edit);
	int last = action_value_count(action) - 1;
	char *value = edit->value == NO_VALUE ? NULL : action_value_text(action, edit->value);

	if (edit->control)
		entity_add_title(edit, cols, evaluation, &view->title);
	else
		add_label(edit->item, value, evaluation, &view->title);
	view->value = value_text(edit, edit->value, evaluation);
	if (value && action->step > 0 && last > 0)
		view->level = (double)edit->value / last;
	free(value);
}

static void view_question(const struct menus *menus, int cols, struct evaluation *evaluation,
			  struct menu_view *view)
{
	view_edit(&menus->edit, cols, evaluation, view);
	free(view->value);
	view->level = -1;
	if (menus->answer == ANSWER_YES)
		view->value = xasprintf("%s?", vocabulary_word(evaluation->vocabulary, "Yes"));
	else
		view->value = xstrdup(vocabulary_word(evaluation->vocabulary, "No"));
}

/* The widest of the range's ends and their neighbours, so that the bar keeps its length. */
static int value_cells(const struct menu_edit *edit, struct evaluation *evaluation)
{
	int last = action_value_count(menu_edit_action(edit)) - 1, widest = 0;
	const int samples[] = { 0, last > 0, last - (last > 0), last, edit->value };

	for (size_t i = 0; i < ARRAY_LEN(samples); i++) {
		char *text = value_text(edit, samples[i], evaluation);

		widest =
			(int)latest(widest, (int)text_to_cells(evaluation->charset, text, NULL, 0));
		free(text);
	}
	return widest;
}

/* A knob's value always has a bar. Where that has no row of its own, it stands before the value. */
static void view_turn(const struct menu_edit *edit, int cols, struct evaluation *evaluation,
		      struct menu_view *view)
{
	int last = action_value_count(menu_edit_action(edit)) - 1;

	view_edit(edit, cols, evaluation, view);
	view->level = last > 0 ? (double)edit->value / last : 1;
	view->value_cells = value_cells(edit, evaluation);
}

struct cursor menus_draw(struct menus *menus, msec scroll_step, struct evaluation *evaluation,
			 struct canvas *canvas)
{
	struct row_motion motion = { .scroll = &menus->scroll,
				     .step = scroll_step,
				     .now = evaluation->now.mono };
	struct list_context list_context = { menus, evaluation, NULL };
	struct menu_view view = menu_view_start();

	if (!menus->depth) {
		view_turn(menus->turned, canvas->cols, evaluation, &view);
	} else if (*menus->failure) {
		pieces_add_text(&view.title, menus->failure);
		view.value = xstrdup(vocabulary_word(evaluation->vocabulary, "Failed"));
	} else if (menus->external) {
		menus->external->view(menus->external->owner, &view);
	} else if (menus->editing && menus->asking) {
		view_question(menus, canvas->cols, evaluation, &view);
	} else if (menus->editing) {
		view_edit(&menus->edit, canvas->cols, evaluation, &view);
	} else {
		view_list(&list_context, canvas->cols, &view);
	}

	struct cursor cursor = menu_draw(canvas, &view, motion);

	evaluation->next_change =
		earliest(evaluation->next_change, scroll_deadline(&menus->scroll));
	menu_view_free(&view);
	entity_lines_free(list_context.entities);
	return cursor;
}
