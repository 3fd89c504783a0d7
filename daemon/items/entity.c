#include "items/entity.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/number.h"

void item_value_free(struct item_value *value)
{
	free(value->text);
	free(value->unit);
	*value = (struct item_value){ 0 };
}

static char *copy_of_attribute(const struct entity *entity, const char *name)
{
	const char *text = entity_text_attribute(entity, name);

	return text && *text ? xstrdup(text) : NULL;
}

void entity_describe(struct evaluation *evaluation, const struct entity *entity,
		     const char *attribute, struct description *out)
{
	(void)evaluation;
	out->name = copy_of_attribute(entity, "friendly_name");
	if (attribute)
		return;
	out->domain = xstrndup(entity->id, strcspn(entity->id, "."));
	out->device_class = copy_of_attribute(entity, "device_class");
	out->unit = copy_of_attribute(entity, "unit_of_measurement");
	out->has_precision = entity->precision != NO_PRECISION;
	out->precision = entity->precision;
}

/* spelling is the number as it was sent. */
static char *digits_of(const struct evaluation *evaluation, const struct description *description,
		       double number, const char *spelling)
{
	char *digits = description->has_precision
			       ? xasprintf("%.*f", description->precision, number)
			       : xstrdup(spelling);

	if (*digits == '-' && !strpbrk(digits, "123456789"))
		memmove(digits, digits + 1, strlen(digits));

	char *point = strchr(digits, '.');

	if (point && evaluation->decimal_comma)
		*point = ',';
	return digits;
}

void state_value(struct evaluation *evaluation, const struct description *description,
		 const char *state, struct item_value *out)
{
	if (!state || !*state || !entity_state_has_value(state))
		return;
	out->is_number = number_read(state, &out->number);
	out->text = out->is_number ? digits_of(evaluation, description, out->number, state)
				   : xstrndup(state, strcspn(state, "\t\n"));
	out->unit = description->unit ? xstrdup(description->unit) : NULL;
}

/* An attribute as a state would spell it; nothing for one that is no single value. */
static void spell_attribute(const struct datum *attribute, struct strbuf *out)
{
	if (attribute && attribute->kind == DATUM_TEXT)
		strbuf_puts(out, attribute->text);
	else if (attribute && attribute->kind == DATUM_NUMBER)
		number_print(out, attribute->number);
	else if (attribute && attribute->kind == DATUM_BOOL)
		strbuf_puts(out, attribute->number != 0 ? "on" : "off");
}

void entity_value(struct evaluation *evaluation, const struct entity *entity, const char *attribute,
		  struct item_value *out)
{
	struct description description = { 0 };
	struct strbuf state = { 0 };

	entity_describe(evaluation, entity, attribute, &description);
	if (attribute)
		spell_attribute(datum_find(&entity->attributes, attribute), &state);
	else
		strbuf_puts(&state, entity->state);
	state_value(evaluation, &description, strbuf_text(&state), out);
	strbuf_free(&state);
	description_free(&description);
}

bool entity_is_hidden(struct evaluation *evaluation, const struct entity *entity)
{
	(void)evaluation;
	(void)entity;
	return false;
}

bool entity_is_in_area(struct evaluation *evaluation, const struct entity *entity, const char *area)
{
	(void)evaluation;
	(void)entity;
	(void)area;
	return false;
}

const char *area_name(struct evaluation *evaluation, const char *area)
{
	(void)evaluation;
	(void)area;
	return NULL;
}
