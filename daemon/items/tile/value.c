/* A state as a tile shows it: a number, a time or words, and what some domains add to those. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "items/tile/internal.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "template/number.h"
#include "template/state_words.h"

#define MASKED "****" /* for a password of any length */

static const char text_domains[] = "input_select input_text select text";
static const char time_classes[] = "date timestamp uptime";
/* Most of these have as their state the time at which they were last used. */
static const char time_domains[] =
	"ai_task button conversation date datetime event image infrared input_button "
	"input_datetime notify radio_frequency scene stt tag time tts wake_word";

void item_value_free(struct item_value *value)
{
	free(value->text);
	free(value->unit);
	*value = (struct item_value){ 0 };
}

/* Fills the value if the state is a number or a time. */
static bool read_quantity(struct evaluation *evaluation, const struct description *description,
			  const char *state, struct item_value *out)
{
	bool is_time = name_is_among(description->domain, time_domains) ||
		       name_is_among(description->device_class, time_classes);
	double number;

	if (name_is_among(description->domain, text_domains) ||
	    name_is_among(description->device_class, "enum"))
		return false;
	if (!number_read(state, &number))
		return is_time && time_value(evaluation, state, out);
	if (!name_is_among(description->device_class, "timestamp") ||
	    !unix_time_value(evaluation, number, out))
		number_value(evaluation, description, number, state, out);
	return true;
}

/* Takes over the words, which may be NULL. */
static void set_words(char *words, struct item_value *out)
{
	if (words)
		words[strcspn(words, "\t\n")] = '\0';
	if (words && *words)
		out->text = words;
	else
		free(words);
}

void state_value(struct evaluation *evaluation, const struct description *description,
		 const char *state, struct item_value *out)
{
	const char *domain = description->domain ? description->domain : "sensor";
	struct strbuf words = { 0 };

	if (state && !entity_state_has_value(state))
		state = NULL;
	if (state && !description->domain &&
	    (strcasecmp(state, "on") == 0 || strcasecmp(state, "off") == 0)) {
		domain = "binary_sensor";
		state = strcasecmp(state, "on") == 0 ? "on" : "off";
	}
	out->icon = icon_for(description, state);
	if (!state || read_quantity(evaluation, description, state, out))
		return;
	state_in_own_words(domain, description->device_class, state, evaluation->vocabulary,
			   &words);
	set_words(strbuf_take(&words), out);
}

/* NAN unless it is a number. */
static double number_of(const struct entity *entity, const char *attribute)
{
	const struct datum *found = datum_find(&entity->attributes, attribute);

	return found && found->kind == DATUM_NUMBER ? found->number : NAN;
}

/* Appends the attribute's digits to the value's text, after the separator, and takes its unit. */
static void add_number(struct evaluation *evaluation, const struct entity *entity,
		       const char *separator, const char *attribute, struct item_value *out)
{
	struct item_value before = *out;

	if (isnan(number_of(entity, attribute)))
		return;
	*out = (struct item_value){ 0 };
	attribute_value(evaluation, entity, attribute, out);
	if (before.text) {
		replace_text(&out->text, xasprintf("%s%s%s", before.text, separator, out->text));
		out->is_number = false;
	}
	item_value_free(&before);
}

/* "20.5→22" while it has a target, and else its mode with the reading: "Off 20.5". */
static void regulator_value(struct evaluation *evaluation, const struct entity *entity,
			    const char *reading, const char *target, struct item_value *out)
{
	bool is_regulating = !name_is_among(entity->state, "off fan_only");
	bool has_target = is_regulating && !isnan(number_of(entity, target));
	bool has_range = is_regulating && !isnan(number_of(entity, "target_temp_low")) &&
			 !isnan(number_of(entity, "target_temp_high"));

	if (!(has_target || has_range) || isnan(number_of(entity, reading))) {
		set_words(entity_words(evaluation, entity), out);
		if (!out->text)
			return;
	}
	add_number(evaluation, entity, " ", reading, out);
	if (has_range && (!has_target || strcmp(entity->state, "heat_cool") == 0)) {
		add_number(evaluation, entity, "→", "target_temp_low", out);
		add_number(evaluation, entity, "-", "target_temp_high", out);
	} else if (has_target) {
		add_number(evaluation, entity, "→", target, out);
	}
}

/* NULL for an update that is neither being installed nor has been skipped. */
static const char *update_word(const struct entity *entity)
{
	const struct datum *in_progress = datum_find(&entity->attributes, "in_progress");

	if (in_progress && in_progress->kind == DATUM_BOOL && in_progress->number != 0)
		return "Installing";
	if (strcmp(entity->state, "off") == 0 && entity_text_attribute(entity, "skipped_version"))
		return "Skipped";
	return NULL;
}

/* Fills the value if the domain's tile shows something in place of the state. */
static bool read_substitute(struct evaluation *evaluation, const struct entity *entity,
			    const char *domain, struct item_value *out)
{
	const char *level = strcmp(domain, "light") == 0 ? "brightness"
			    : strcmp(domain, "fan") == 0 ? "percentage"
							 : NULL;

	if (level && strcmp(entity->state, "on") == 0 && number_of(entity, level) > 0)
		attribute_value(evaluation, entity, level, out);
	else if (strcmp(domain, "climate") == 0)
		regulator_value(evaluation, entity, "current_temperature", "temperature", out);
	else if (strcmp(domain, "humidifier") == 0)
		regulator_value(evaluation, entity, "current_humidity", "humidity", out);
	else if (strcmp(domain, "update") == 0 && update_word(entity))
		out->text = xstrdup(vocabulary_word(evaluation->vocabulary, update_word(entity)));
	else if (name_is_among(domain, text_domains) &&
		 name_is_among(entity_text_attribute(entity, "mode"), "password"))
		out->text = xstrdup(MASKED);
	else
		return strcmp(domain, "timer") == 0 && timer_value(evaluation, entity, out);
	return true;
}

/* A sensor that claims no quantity may have a version, such as 2024.10, which is no fraction. */
static bool may_be_version(const struct entity *entity, const struct description *description)
{
	return strcmp(description->domain, "sensor") == 0 && strchr(entity->state, '.') &&
	       !description->unit && !description->device_class && !description->has_precision &&
	       !entity_text_attribute(entity, "state_class");
}

static void read_state(struct evaluation *evaluation, const struct entity *entity,
		       const struct description *description, struct item_value *out)
{
	double position = number_of(entity, "current_position");

	if (read_substitute(evaluation, entity, description->domain, out) ||
	    (!may_be_version(entity, description) &&
	     read_quantity(evaluation, description, entity->state, out)))
		return;
	set_words(entity_words(evaluation, entity), out);
	if (out->text && name_is_among(description->domain, "cover valve") && position > 0 &&
	    position < 100)
		add_number(evaluation, entity, " ", "current_position", out);
}

void entity_value(struct evaluation *evaluation, const struct entity *entity, const char *attribute,
		  struct item_value *out)
{
	AUTO(description) description = { 0 };
	bool has_state = *entity->state && entity_state_has_value(entity->state);

	entity_describe_value(evaluation, entity, attribute, &description);
	if (entity_is_pending(entity))
		evaluation->is_pending = true;
	else if (attribute && strcmp(entity->state, "unavailable") != 0)
		attribute_value(evaluation, entity, attribute, out);
	else if (!attribute && has_state)
		read_state(evaluation, entity, &description, out);
	if (!description.domain && !description.device_class)
		description.domain = xstrndup(entity->id, strcspn(entity->id, "."));
	out->icon = icon_for(&description, has_state ? entity->state : NULL);
}

void entity_describe_value(struct evaluation *evaluation, const struct entity *entity,
			   const char *attribute, struct description *out)
{
	const char *device_class = entity_text_attribute(entity, "device_class");
	const char *unit = entity_text_attribute(entity, "unit_of_measurement");
	double number;

	if (attribute) {
		attribute_describe(evaluation, entity, attribute, out);
		return;
	}
	out->domain = xstrndup(entity->id, strcspn(entity->id, "."));
	out->device_class = device_class && *device_class ? xstrdup(device_class) : NULL;
	out->unit = unit && *unit ? xstrndup(unit, strcspn(unit, "\t\n")) : NULL;
	out->has_precision = entity->precision != NO_PRECISION;
	out->precision = out->has_precision ? entity->precision : 0;

	/* A number that moves in whole steps is sent as 42.0. */
	if (number_of(entity, "step") >= 1 && number_is_whole(number_of(entity, "step")) &&
	    number_read(entity->state, &number) && number_is_whole(number))
		out->has_precision = true;
}
