#include "board/menu/item.h"

#include <stdlib.h>

#include "proto/base/alloc.h"

static void make_label(struct menu_item *item, const char *name, const char *label,
		       const struct compile_context *context)
{
	struct scope with_value = *context->scope;
	struct compile_context for_label = *context;

	with_value.has_value = item->action != NULL;
	for_label.scope = &with_value;
	user_text_set(&item->label, label ? USER_TEXT_TEMPLATE : USER_TEXT_PLAIN,
		      label ? label : name, &for_label);
}

void menu_item_make_action(struct menu_item *item, const struct action_spec *action,
			   const struct compile_context *context)
{
	item->action = action;
	make_label(item, action->name, action->label, context);
	user_text_set(&item->value, USER_TEXT_CONDITION, action->value, context);
}

void menu_item_make_menu(struct menu_item *item, const struct menu_spec *menu,
			 const struct compile_context *context)
{
	item->menu = menu;
	make_label(item, menu->name, menu->label, context);
	item->entity_count = menu->item_count;
	item->entities = xcalloc(menu->item_count, sizeof *item->entities);
	for (size_t i = 0; i < menu->item_count; i++)
		if (menu->items[i].entity)
			menu_item_make_entity(&item->entities[i], &menu->items[i], context);
}

/* The expression has the entity and its words fetched, and lets `why` explain it. */
void menu_item_make_entity(struct menu_item *item, const struct menu_target *target,
			   const struct compile_context *context)
{
	AUTO_FREE char *state = xasprintf("state_translated('%s')", target->entity);

	item->entity = target->entity;
	make_label(item, target->label, NULL, context);
	user_text_set(&item->value, USER_TEXT_CONDITION, state, context);
}

static void free_texts(struct menu_item *item, struct store *store)
{
	user_text_free(&item->label, store);
	user_text_free(&item->value, store);
}

void menu_item_free(struct menu_item *item, struct store *store)
{
	for (size_t i = 0; i < item->entity_count; i++)
		free_texts(&item->entities[i], store);
	free(item->entities);
	free_texts(item, store);
}

struct menu_choice menu_item_refuse(const struct menu_item *item, const struct error *cause)
{
	return (struct menu_choice){
		.name = xstrdup(item->entity ? item->entity : item->action->name),
		.refusal = xstrdup(cause->text),
	};
}

/* If the present value is unknown the edit starts with no value, so that pressing enter twice does
 * not send a guess. */
bool menu_edit_start(struct menu_edit *edit, const struct menu_item *item, enum control_use use,
		     struct evaluation *evaluation, char **present, struct error *error)
{
	struct control *control =
		item->entity ? control_new(evaluation->env->entities, item->entity, use, error)
			     : NULL;

	if (item->entity && !control)
		return false;
	control_free(edit->control);
	*edit = (struct menu_edit){ item, control, NO_VALUE };
	if (control)
		*present = xstrdup_or_null(control->present);
	else
		*present = user_text_to_string(&item->value, evaluation);
	if (*present)
		edit->value = action_value_near(menu_edit_action(edit), *present);
	else if (!control && !item->action->value && action_value_count(item->action))
		edit->value = 0;
	return true;
}

const struct action_spec *menu_edit_action(const struct menu_edit *edit)
{
	return edit->control ? &edit->control->action : edit->item->action;
}

struct menu_choice menu_edit_choice(const struct menu_edit *edit)
{
	const struct action_spec *action = menu_edit_action(edit);

	if (edit->control)
		return control_choose(edit->control, edit->value);
	return (struct menu_choice){
		.name = xstrdup(action->name),
		.value = edit->value == NO_VALUE ? NULL : action_value_text(action, edit->value),
	};
}
