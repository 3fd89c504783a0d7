/* What an open menu shows, and a knob that is being turned. items/ gives an entity's name and the
 * words for its states. */
#include <stdlib.h>
#include <string.h>

#include "board/menu/menu.h"
#include "items/label.h"
#include "items/words.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "text/text.h"

static const struct entity *find(const struct evaluation *evaluation, const char *id)
{
	const struct entity *entity = entity_find(evaluation->env->entities, id);

	return entity && !entity_is_pending(entity) ? entity : NULL;
}

/* title is the menu's, or NULL. */
static struct label *make_label(const struct menu_item *item, const char *title,
				struct evaluation *evaluation)
{
	const struct entity *entity = find(evaluation, item->entity);
	AUTO(description) description = { .is_label = item->label.text != NULL };
	AUTO(item_value) value = { 0 };

	if (description.is_label)
		description.name = xstrdup(item->label.text);
	else if (entity)
		entity_describe(evaluation, entity, NULL, &description);
	else
		description.name = name_from_id(strchr(item->entity, '.') + 1);
	if (entity)
		entity_value(evaluation, entity, NULL, &value);
	return label_new(&description, &value, (struct label_title){ title, false });
}

/* For free(). unit may be NULL. */
static char *with_unit(const char *text, const char *unit)
{
	bool is_tight = !unit || *unit == '%' || has_prefix(unit, "°");

	return xasprintf("%s%s%s", text, is_tight ? "" : " ", unit ? unit : "");
}

/* Takes over the digits. entity may be NULL. */
static char *number_text(const struct entity *entity, const struct control *control, char *digits,
			 struct evaluation *evaluation)
{
	AUTO(description) description = { 0 };

	for (char *point = digits; evaluation->decimal_comma && (point = strchr(point, '.'));)
		*point = ',';
	if (entity)
		entity_describe(evaluation, entity, control->field, &description);

	char *text = with_unit(digits, control->is_percent ? "%" : description.unit);

	free(digits);
	return text;
}

static char *state_text(const struct entity *entity, struct evaluation *evaluation)
{
	AUTO(item_value) value = { 0 };

	if (entity)
		entity_value(evaluation, entity, NULL, &value);
	return value.text ? with_unit(value.text, value.unit) : xstrdup("--");
}

/* The control's value with that number, in words or with its unit, for free(). */
static char *choice_text(const struct control *control, int index, struct evaluation *evaluation)
{
	const struct entity *entity = find(evaluation, control->action.name);

	if (control->action.step > 0)
		return number_text(entity, control, control_number_text(control, index),
				   evaluation);
	if (!entity)
		return xstrdup(control->action.options[index]);

	/* The entity as it would be in that state. The copy borrows all but its id. */
	AUTO_FREE struct entity *chosen = xcalloc(1, sizeof *entity + strlen(entity->id) + 1);

	memcpy(chosen, entity, sizeof *entity + strlen(entity->id));
	chosen->state = control->action.options[index];
	return entity_state_has_value(chosen->state) ? state_text(chosen, evaluation)
						     : xstrdup(chosen->state);
}

/* For free(); NULL for a scene or the like, whose state is only when it last ran. */
static char *line_value(const char *id, struct evaluation *evaluation)
{
	const struct entity *entity = find(evaluation, id);
	struct error cause;
	struct control *control =
		entity ? control_new(evaluation->env->entities, id, CONTROL_IN_MENU, &cause) : NULL;
	char *text = NULL;

	if (control && control->field)
		text = number_text(entity, control, control_present_text(control), evaluation);
	else if (!control || !control->only_runs)
		text = state_text(entity, evaluation);
	control_free(control);
	return text;
}

/* The cells that are left for a label beside the value, which may be NULL. */
static int cells_beside(const char *value, int cells, const struct evaluation *evaluation)
{
	return value ? cells - 1 - (int)text_to_cells(evaluation->charset, value, NULL, 0) : cells;
}

/* The label scrolls if it lacks room. The value, which may be NULL, stands at the right. */
static void add_entity(const struct label *label, const char *value, struct pieces *out)
{
	pieces_add(out, (struct piece){ .kind = PIECE_SCROLL, .text = xstrdup(label_text(label)) });
	if (!value)
		return;
	pieces_add_text(out, " ");
	pieces_add_text(out, value);
}

/* Its label, and which of a thermostat's two targets is being edited. */
static void add_entity_title(const struct menu_edit *edit, int cells, struct evaluation *evaluation,
			     struct pieces *out)
{
	const char *part = edit->control->part;
	const char *word = part ? vocabulary_word(evaluation->vocabulary, part) : NULL;
	struct label *label = make_label(edit->item, NULL, evaluation);

	label_fit(label, &(struct label_room){ evaluation->charset,
					       .cells = cells_beside(word, cells, evaluation) });
	add_entity(label, word, out);
	label_free(label);
}

/* The open list, while it is drawn. */
struct menu_list {
	const struct menus *menus;
	struct evaluation *evaluation;
	/* One for each configured line, which is empty unless that is an entity. */
	struct entity_line {
		struct label *label;
		char *value; /* what a press would change, or NULL */
	} * lines;
	size_t line_count;
};

static void menu_list_free(struct menu_list *list)
{
	for (size_t i = 0; i < list->line_count; i++) {
		label_free(list->lines[i].label);
		free(list->lines[i].value);
	}
	free(list->lines);
}

/* The entities are fitted together, so that no two labels are the same. */
static void fit_entities(struct menu_list *list, const struct menu_item *menu, int cells)
{
	AUTO_FREE struct label **labels = xcalloc(menu->entity_count, sizeof(struct label *));
	struct label_room room = { list->evaluation->charset, .others = labels };

	list->line_count = menu->entity_count;
	list->lines = xcalloc(list->line_count, sizeof *list->lines);
	for (size_t i = 0; i < list->line_count; i++) {
		const struct menu_item *item = &menu->entities[i];

		if (!item->entity)
			continue;
		list->lines[i].label = make_label(item, menu->label.text, list->evaluation);
		list->lines[i].value = line_value(item->entity, list->evaluation);
		labels[room.other_count++] = list->lines[i].label;
	}
	for (size_t i = 0; i < list->line_count; i++) {
		room.cells = cells_beside(list->lines[i].value, cells, list->evaluation);
		if (list->lines[i].label)
			label_fit(list->lines[i].label, &room);
	}
}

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
	const struct menu_list *list = owner;
	struct external_menu *external;
	const struct menu_item *item = menus_line(list->menus, index, &external);
	AUTO_FREE char *value =
		item && item->action ? user_text_to_string(&item->value, list->evaluation) : NULL;

	if (item && item->entity)
		add_entity(list->lines[index].label, list->lines[index].value, out);
	else if (item)
		add_label(item, value, list->evaluation, out);
	else
		external->label(external->owner, out);
}

static void view_list(struct menu_list *list, int cols, struct menu_view *view)
{
	const struct menu_level *level = &list->menus->levels[list->menus->depth - 1];

	if (level->menu) {
		add_label(level->menu, NULL, list->evaluation, &view->title);
		fit_entities(list, level->menu, cols - 1); /* the pointer takes a cell */
	} else {
		pieces_add_text(&view->title,
				vocabulary_word(list->evaluation->vocabulary, "Menu"));
	}
	view->count = menus_line_count(list->menus);
	view->selected = level->selected;
	view->line = add_line;
	view->owner = list;
}

/* For free(). */
static char *value_text(const struct menu_edit *edit, int index, struct evaluation *evaluation)
{
	if (index == NO_VALUE)
		return xstrdup("--");
	if (edit->control)
		return choice_text(edit->control, index, evaluation);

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
	AUTO_FREE char *value =
		edit->value == NO_VALUE ? NULL : action_value_text(action, edit->value);

	if (edit->control)
		add_entity_title(edit, cols, evaluation, &view->title);
	else
		add_label(edit->item, value, evaluation, &view->title);
	view->value = value_text(edit, edit->value, evaluation);
	if (value && action->step > 0 && last > 0)
		view->level = (double)edit->value / last;
}

static void view_question(const struct menus *menus, int cols, struct evaluation *evaluation,
			  struct menu_view *view)
{
	view_edit(&menus->edit, cols, evaluation, view);
	free(view->value);
	view->level = -1;
	if (menus->stage == STAGE_YES)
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
		AUTO_FREE char *text = value_text(edit, samples[i], evaluation);

		widest =
			(int)latest(widest, (int)text_to_cells(evaluation->charset, text, NULL, 0));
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
	AUTO(menu_list) list = { .menus = menus, .evaluation = evaluation };
	AUTO(menu_view) view = menu_view_start();

	if (!menus->depth) {
		view_turn(menus->turned, canvas->cols, evaluation, &view);
	} else if (*menus->failure) {
		pieces_add_text(&view.title, menus->failure);
		view.value = xstrdup(vocabulary_word(evaluation->vocabulary, "Failed"));
	} else if (menus->external) {
		menus->external->view(menus->external->owner, &view);
	} else if (menus->stage == STAGE_LIST) {
		view_list(&list, canvas->cols, &view);
	} else if (menus->stage == STAGE_VALUE) {
		view_edit(&menus->edit, canvas->cols, evaluation, &view);
	} else {
		view_question(menus, canvas->cols, evaluation, &view);
	}

	struct cursor cursor = menu_draw(canvas, &view, motion);

	evaluation->next_change =
		earliest(evaluation->next_change, scroll_deadline(&menus->scroll));
	return cursor;
}
