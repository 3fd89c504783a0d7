/* The editor's list of entities: which ones match, in what order, and with which attributes. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/search.h"
#include "store/extras.h"
#include "text/text.h"

/* The domains that displays show, most often first, and the attributes that are worth a row. */
static const struct domain {
	char name[20], attributes[68];
} domains[] = {
	{ "weather", "temperature humidity wind_speed pressure" },
	{ "climate", "current_temperature temperature current_humidity hvac_action" },
	{ "sensor", "" },
	{ "binary_sensor", "" },
	{ "person", "" },
	{ "sun", "next_rising next_setting" },
	{ "calendar", "message start_time" },
	{ "todo", "" },
	{ "media_player", "media_title media_artist volume_level" },
	{ "lock", "" },
	{ "alarm_control_panel", "" },
	{ "cover", "current_position" },
	{ "light", "" },
	{ "switch", "" },
	{ "water_heater", "current_temperature temperature" },
	{ "humidifier", "current_humidity humidity" },
	{ "vacuum", "battery_level" },
	{ "timer", "finishes_at" },
	{ "fan", "" },
	{ "device_tracker", "battery_level" },
};

/* All is borrowed. */
struct match {
	const struct entity *entity;
	const char *name, *device, *area; /* the last two may be NULL */
	size_t domain;			  /* its index, or the count of them */
	bool is_minor;			  /* hidden, or for diagnosis or configuration */
};

static const struct datum *member_of(const struct datum *object, const char *key)
{
	return object ? datum_find(object, key) : NULL;
}

static struct match match_of(const struct entity *entity, const struct datum *names)
{
	const struct datum *entry = member_of(names, entity->id);
	const char *name = entity_text_attribute(entity, "friendly_name");
	struct match match = { entity, name ? name : entity->id, datum_find_text(entry, "device"),
			       datum_find_text(entry, "area"),
			       .is_minor = member_of(entry, "hidden") ||
					   member_of(entry, "secondary") };
	size_t length = strcspn(entity->id, ".");

	while (match.domain < ARRAY_LEN(domains) &&
	       (strlen(domains[match.domain].name) != length ||
		strncmp(domains[match.domain].name, entity->id, length) != 0))
		match.domain++;
	return match;
}

static bool has_words(const struct match *match, const char *words)
{
	const char *unit = entity_text_attribute(match->entity, "unit_of_measurement");
	char *text = xasprintf("%s\n%s\n%s\n%s\n%s", match->entity->id, match->name,
			       match->device ? match->device : "", match->area ? match->area : "",
			       unit ? unit : "");
	bool has_all = text_has_words(text, words);

	free(text);
	return has_all;
}

/* Even a diagnostic sensor is of more use on a display than a speech engine. */
static int rank_of(const struct match *match)
{
	return 2 * (match->domain == ARRAY_LEN(domains)) + match->is_minor;
}

static int compare_matches(const void *a, const void *b)
{
	const struct match *first = a, *second = b;
	int order = strcasecmp(first->name, second->name);

	if (rank_of(first) != rank_of(second))
		return rank_of(first) - rank_of(second);
	if (first->domain != second->domain)
		return first->domain < second->domain ? -1 : 1;
	return order ? order : strcmp(first->entity->id, second->entity->id);
}

static json_t *attributes_of(const struct match *match)
{
	char *all = xstrdup(match->domain < ARRAY_LEN(domains) ? domains[match->domain].attributes
							       : "");
	json_t *names = allocated(json_array());

	for (char *rest = all, *name; (name = strsep(&rest, " ")) && *name;)
		if (datum_find(&match->entity->attributes, name))
			json_array_append_new(names, json_string(name));
	free(all);
	return names;
}

static json_t *item_of(const struct match *match)
{
	/* clang-format off */
	return allocated(json_pack("{ss ss so ss* ss*}",
		"id", match->entity->id,
		"name", match->name,
		"attributes", attributes_of(match),
		"device", match->device,
		"area", match->area));
	/* clang-format on */
}

/* A new reference to {ID: NAME}. */
static json_t *areas_of(const struct match *found, size_t count, const struct datum *names)
{
	json_t *areas = allocated(json_object());

	for (size_t i = 0; i < count; i++) {
		if (found[i].is_minor || !found[i].area)
			continue;

		const char *id = datum_find_text(member_of(names, NAMES_AREA_IDS), found[i].area);

		if (id && !json_object_get(areas, id))
			json_object_set_new(areas, id, json_string(found[i].area));
	}
	return areas;
}

json_t *entity_search_answer(const struct entity_search *search,
			     const struct search_request *request)
{
	static const struct entity_table none;
	const struct entity_table *table =
		search->store ? &store_entities(search->store)->table : &none;
	const struct extra *extra = search->store ? extras_find(search->store, EXTRA_NAMES) : NULL;
	const struct datum *names = extra ? &extra->value : NULL;
	struct match *found = xcalloc(table->count + 1, sizeof *found);
	json_t *items = allocated(json_array());
	size_t count = 0;

	for (size_t i = 0; i < table->count; i++) {
		found[count] = match_of(table->items[i], names);
		count += has_words(&found[count], request->words);
	}
	qsort(found, count, sizeof *found, compare_matches);
	for (size_t i = 0; i < count && i < request->limit; i++)
		json_array_append_new(items, item_of(&found[i]));

	json_t *areas = areas_of(found, count, names);

	free(found);
	return allocated(json_pack("{so so sI so*}", "items", items, "areas", areas, "more",
				   (json_int_t)(count - json_array_size(items)), "problem",
				   *search->overflow.text
					   ? json_sprintf("Home Assistant has too much to list: %s",
							  search->overflow.text)
					   : NULL));
}
