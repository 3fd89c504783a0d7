#include "board/menu/entity_view.h"

#include <stdlib.h>
#include <string.h>

#include "items/entity.h"
#include "proto/base/alloc.h"

static const struct entity *find(const struct evaluation *evaluation, const char *id)
{
	const struct entity *entity = entity_find(evaluation->env->entities, id);

	return entity && !entity_is_pending(entity) ? entity : NULL;
}

static void add_label(const struct menu_item *item, struct evaluation *evaluation,
		      struct pieces *out)
{
	const struct entity *entity = find(evaluation, item->entity);
	struct description description = { 0 };

	if (entity)
		entity_describe(evaluation, entity, NULL, &description);

	const char *device = description.device, *name = description.name;
	char *text = item->label.text ? xstrdup(item->label.text)
		     : device && name ? xasprintf("%s %s", device, name)
		     : device	      ? xstrdup(device)
				      : xstrdup(name ? name : item->entity);

	pieces_add(out, (struct piece){ .kind = PIECE_SCROLL, .text = text });
	description_free(&description);
}

/* For free(). unit may be NULL. */
static char *with_unit(const char *text, const char *unit)
{
	bool is_tight = !unit || *unit == '%' || strncmp(unit, "°", strlen("°")) == 0;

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

static void add_value(const char *value, struct pieces *out)
{
	if (!value)
		return;
	pieces_add_text(out, " ");
	pieces_add_text(out, value);
}

void entity_add_line(const struct menu_item *item, struct evaluation *evaluation,
		     struct pieces *out)
{
	char *value = line_value(item->entity, evaluation);

	add_label(item, evaluation, out);
	add_value(value, out);
	free(value);
}

void entity_add_title(const struct menu_edit *edit, struct evaluation *evaluation,
		      struct pieces *out)
{
	const char *part = edit->control->part;

	add_label(edit->item, evaluation, out);
	add_value(part ? vocabulary_word(evaluation->vocabulary, part) : NULL, out);
}
