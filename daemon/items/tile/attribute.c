/* An entity's attributes. Home Assistant does not send their units, so they are known by name. */
#include <math.h>
#include <string.h>

#include "items/tile/internal.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "template/number.h"
#include "template/state_words.h"

enum { MAX_LIST_BYTES = 256 };

#define THERMOSTATS "climate water_heater"

static const struct kind {
	const char *domains; /* NULL for any */
	const char *attributes, *device_class;
	/* The unit, or the attribute that has it. With neither, it is that of temperatures. */
	const char *unit, *unit_attribute;
	double full_scale; /* what stands for 100%, if that is not 100 */
} kinds[] = {
	{ THERMOSTATS,
	  "temperature current_temperature target_temp_low target_temp_high target_temp_step "
	  "min_temp max_temp",
	  .device_class = "temperature" },
	{ "weather", "temperature apparent_temperature dew_point", "temperature",
	  .unit_attribute = "temperature_unit" },
	{ "weather", "pressure", "pressure", .unit_attribute = "pressure_unit" },
	{ "weather", "wind_speed wind_gust_speed", "wind_speed",
	  .unit_attribute = "wind_speed_unit" },
	{ "weather", "visibility", "distance", .unit_attribute = "visibility_unit" },
	{ "weather", "cloud_coverage", .unit = "%" },
	{ "weather sun", "wind_bearing azimuth elevation", .unit = "°" },
	{ "climate humidifier weather", "humidity current_humidity min_humidity max_humidity",
	  "humidity", .unit = "%" },
	{ "cover valve", "current_position current_tilt_position", .unit = "%" },
	{ "fan update", "percentage update_percentage", .unit = "%" },
	{ "light", "brightness", .unit = "%", .full_scale = 255 },
	{ "light", "color_temp_kelvin min_color_temp_kelvin max_color_temp_kelvin", .unit = "K" },
	{ "media_player", "volume_level", .unit = "%", .full_scale = 1 },
	{ "media_player", "media_duration media_position", "duration", .unit = "s" },
	{ "device_tracker person zone", "gps_accuracy radius", "distance", .unit = "m" },
	{ NULL, "battery_level", "battery", .unit = "%" },
};

/* NULL for an attribute with no known unit. */
static const struct kind *kind_of(const struct entity *entity, const char *attribute)
{
	AUTO_FREE char *domain = xstrndup(entity->id, strcspn(entity->id, "."));

	for (size_t i = 0; i < ARRAY_LEN(kinds); i++)
		if (name_is_among(attribute, kinds[i].attributes) &&
		    (!kinds[i].domains || name_is_among(domain, kinds[i].domains)))
			return &kinds[i];
	return NULL;
}

void attribute_describe(struct evaluation *evaluation, const struct entity *entity,
			const char *attribute, struct description *out)
{
	const struct kind *kind = kind_of(entity, attribute);

	if (!kind)
		return;

	const char *unit = kind->unit ? kind->unit
			   : kind->unit_attribute
				   ? entity_text_attribute(entity, kind->unit_attribute)
				   : temperature_unit(evaluation, entity);

	out->unit = unit ? xstrndup(unit, strcspn(unit, "\t\n")) : NULL;
	out->device_class = xstrdup_or_null(kind->device_class);
	out->has_precision = kind->full_scale > 0;
}

static void read_number(struct evaluation *evaluation, const struct entity *entity,
			const char *attribute, double number, struct item_value *out)
{
	const struct kind *kind = kind_of(entity, attribute);
	AUTO(description) description = { 0 };
	AUTO(strbuf) spelling = { 0 };

	if (kind && kind->full_scale > 0 && number > 0) /* the faintest light is not at 0% */
		number = fmax(round(number * 100 / kind->full_scale), 1);
	attribute_describe(evaluation, entity, attribute, &description);
	number_print(&spelling, number);
	number_value(evaluation, &description, number, strbuf_text(&spelling), out);
}

/* Appends nothing for what is neither text, a number nor a boolean. */
static void print_single(const struct evaluation *evaluation, const struct datum *datum,
			 struct strbuf *out)
{
	if (datum->kind == DATUM_TEXT)
		strbuf_printf(out, "%.*s", (int)strcspn(datum->text, "\t\n"), datum->text);
	else if (datum->kind == DATUM_NUMBER)
		number_print(out, datum->number);
	else if (datum->kind == DATUM_BOOL)
		strbuf_puts(out, vocabulary_word(evaluation->vocabulary,
						 datum->number != 0 ? "Yes" : "No"));
}

static void print_list(const struct evaluation *evaluation, const struct datum *list,
		       struct strbuf *out)
{
	for (size_t i = 0; i < list->count && !datum_has_members(&list->members[i]); i++) {
		strbuf_puts(out, i ? ", " : "");
		if (out->length > MAX_LIST_BYTES) {
			strbuf_puts(out, "…");
			return;
		}
		print_single(evaluation, &list->members[i], out);
	}
}

void attribute_value(struct evaluation *evaluation, const struct entity *entity,
		     const char *attribute, struct item_value *out)
{
	const struct datum *datum = datum_find(&entity->attributes, attribute);
	AUTO(strbuf) text = { 0 };

	if (!datum)
		return;
	if (datum->kind == DATUM_NUMBER) {
		read_number(evaluation, entity, attribute, datum->number, out);
	} else if (datum->kind == DATUM_LIST) {
		print_list(evaluation, datum, &text);
	} else if (datum->kind != DATUM_TEXT) {
		print_single(evaluation, datum, &text);
	} else if (entity_state_has_value(datum->text) &&
		   !time_value(evaluation, datum->text, out)) {
		const char *words = attribute_words(evaluation, entity, attribute, datum->text);

		strbuf_printf(&text, "%.*s", (int)strcspn(words, "\t\n"), words);
	}
	if (text.length)
		out->text = strbuf_take(&text);
}
