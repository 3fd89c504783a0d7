#include "board/menu/entity_view.h"

#include <stdlib.h>
#include <string.h>

#include "items/label.h"
#include "items/words.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "text/text.h"

struct entity_lines {
	struct label **labels; /* of the entities alone */
	char **values;	       /* as many; NULL where there is none to show */
	size_t count;
	size_t *places; /* for each line of the menu that is an entity: its index in the two */
};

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
	struct description description = { .is_label = item->label.text != NULL };
	struct item_value value = { 0 };

	if (description.is_label)
		description.name = xstrdup(item->label.text);
	else if (entity)
		entity_describe(evaluation, entity, NULL, &description);
	else
		description.name = name_from_id(strchr(item->entity, '.') + 1);
	if (entity)
		entity_value(evaluation, entity, NULL, &value);

	struct label *label = label_new(&description, &value, (struct label_title){ title, false });

	item_value_free(&value);
	description_free(&description);
	return label;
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
	struct description description = { 0 };

	for (char *point = digits; evaluation->decimal_comma && (point = strchr(point, '.'));)
		*point = ',';
	if (entity)
		entity_describe(evaluation, entity, control->field, &description);

	char *text = with_unit(digits, control->is_percent ? "%" : description.unit);

	description_free(&description);
	free(digits);
	return text;
}

static char *state_text(const struct entity *entity, struct evaluation *evaluation)
{
	struct item_value value = { 0 };

	if (entity)
		entity_value(evaluation, entity, NULL, &value);

	char *text = value.text ? with_unit(value.text, value.unit) : xstrdup("--");

	item_value_free(&value);
	return text;
}

char *entity_choice_text(const struct control *control, int index, struct evaluation *evaluation)
{
	const struct entity *entity = find(evaluation, control->action.name);

	if (control->action.step > 0)
		return number_text(entity, control, control_number_text(control, index),
				   evaluation);
	if (!entity)
		return xstrdup(control->action.options[index]);

	/* The entity as it would be in that state. The copy borrows all but its id. */
	struct entity *chosen = xcalloc(1, sizeof *entity + strlen(entity->id) + 1);

	memcpy(chosen, entity, sizeof *entity + strlen(entity->id));
	chosen->state = control->action.options[index];

	char *text = entity_state_has_value(chosen->state) ? state_text(chosen, evaluation)
							   : xstrdup(chosen->state);

	free(chosen);
	return text;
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

static void add_line(const struct label *label, const char *value, struct pieces *out)
{
	pieces_add(out, (struct piece){ .kind = PIECE_SCROLL, .text = xstrdup(label_text(label)) });
	if (!value)
		return;
	pieces_add_text(out, " ");
	pieces_add_text(out, value);
}

struct entity_lines *entity_lines_new(const struct menu_item *menu, int cells,
				      struct evaluation *evaluation)
{
	struct entity_lines *lines = xcalloc(1, sizeof *lines);

	lines->labels = xcalloc(menu->entity_count, sizeof(struct label *));
	lines->values = xcalloc(menu->entity_count, sizeof *lines->values);
	lines->places = xcalloc(menu->entity_count, sizeof *lines->places);
	for (size_t i = 0; i < menu->entity_count; i++) {
		const struct menu_item *item = &menu->entities[i];

		if (!item->entity)
			continue;
		lines->labels[lines->count] = make_label(item, menu->label.text, evaluation);
		lines->values[lines->count] = line_value(item->entity, evaluation);
		lines->places[i] = lines->count++;
	}
	for (size_t i = 0; i < lines->count; i++)
		label_fit(lines->labels[i],
			  &(struct label_room){ evaluation->charset,
						cells_beside(lines->values[i], cells, evaluation),
						.others = lines->labels,
						.other_count = lines->count });
	return lines;
}

void entity_lines_free(struct entity_lines *lines)
{
	if (!lines)
		return;
	for (size_t i = 0; i < lines->count; i++) {
		label_free(lines->labels[i]);
		free(lines->values[i]);
	}
	free(lines->labels);
	free(lines->values);
	free(lines->places);
	free(lines);
}

void entity_lines_add(const struct entity_lines *lines, int index, struct pieces *out)
{
	add_line(lines->labels[lines->places[index]], lines->values[lines->places[index]], out);
}

void entity_add_title(const struct menu_edit *edit, int cells, struct evaluation *evaluation,
		      struct pieces *out)
{
	const char *part = edit->control->part;
	const char *word = part ? vocabulary_word(evaluation->vocabulary, part) : NULL;
	struct label *label = make_label(edit->item, NULL, evaluation);

	label_fit(label, &(struct label_room){ evaluation->charset,
					       .cells = cells_beside(word, cells, evaluation) });
	add_line(label, word, out);
	label_free(label);
}
