#include "services/mqtt/search/search.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "services/mqtt/discovered/announced_entity.h"
#include "text/text.h"

enum { MAX_SENSORS = 2048, MAX_CONFIG_BYTES = 8 * 1024, MAX_REPLAYED = 4 };

static const char *text_of(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

void announced_sensors_free(struct announced_sensors *sensors)
{
	json_decref(sensors->by_topic);
	*sensors = (struct announced_sensors){ 0 };
}

/* A new reference to what is kept of a sensor; NULL if it cannot be used. The configuration is kept
 * as text, which takes a fraction of the memory. */
static json_t *read_sensor(json_t *config, struct topic_cache *cache)
{
	AUTO(announcement) read = { 0 };
	struct error unused;

	if (!announcement_read(config, &read, &unused))
		return NULL;
	topic_cache_prefer(cache, read.state.topic);
	for (size_t i = 0; i < read.availability_count; i++)
		topic_cache_prefer(cache, read.availability[i].topic);

	AUTO_FREE char *text = allocated(json_dumps(config, JSON_COMPACT));

	if (strlen(text) > MAX_CONFIG_BYTES)
		return NULL;
	return json_pack("{ss ss ss* ss* sO*}", "config", text, "topic", read.state.topic, "name",
			 read.name, "device", read.device, "device_id",
			 json_object_get(config, "device_id"));
}

bool announced_sensors_add(struct announced_sensors *sensors, const char *prefix,
			   const struct mqtt_message *message, struct topic_cache *cache)
{
	AUTO_FREE char *platform = announcement_platform(prefix, message->topic);

	if (!platform)
		return false;

	struct error unused;
	json_auto_t *configs =
		announcement_split(platform, message->payload, message->length, &unused);
	json_auto_t *components = allocated(json_object());
	const char *component;
	json_t *config;

	if (!sensors->by_topic)
		sensors->by_topic = allocated(json_object());
	sensors->count -= json_object_size(json_object_get(sensors->by_topic, message->topic));
	json_object_del(sensors->by_topic, message->topic);
	json_object_foreach(configs, component, config) {
		if (sensors->count + json_object_size(components) == MAX_SENSORS)
			sensors->is_full = true;
		else if (strlen(message->topic) + strlen(component) <= MAX_ANNOUNCED_TEXT_BYTES)
			json_object_set_new(components, component, read_sensor(config, cache));
	}
	sensors->count += json_object_size(components);
	if (json_object_size(components))
		json_object_set(sensors->by_topic, message->topic, components);
	return true;
}

/* Gives the entity the last messages of one of its topics. Returns false if one was too long. */
static bool replay(struct announced_entity *entity, const char *filter,
		   const struct topic_cache *cache, struct instant now)
{
	AUTO_FREE const struct cached_message **found = topic_cache_matching(cache, filter);
	size_t count = 0;
	bool is_whole = true;

	while (found[count])
		count++;
	for (size_t i = count > MAX_REPLAYED ? count - MAX_REPLAYED : 0; i < count; i++) {
		const struct cached_message *cached = found[i];
		struct arrival arrival = { cached->topic, cached->payload,
					   .length = cached->length };
		struct instant heard = instant_at(cached->heard, now);

		if (cached->length)
			announced_entity_receive(
				entity, &(struct timed_message){ &arrival, filter, heard, false });
		is_whole &= cached->length > 0;
		arrival_end(&arrival);
	}
	return is_whole;
}

/* A new reference to what a source would make of the sensor now. */
static json_t *state_of(const json_t *sensor, const struct topic_cache *cache, struct instant now)
{
	json_auto_t *config = json_loads(text_of(sensor, "config"), 0, NULL);
	struct announced_entity entity = { 0 };
	const struct announcement *read = &entity.announcement;
	AUTO(strbuf) cause = { 0 };
	struct error error;
	bool is_usable = announced_entity_configure(&entity, config, &error), is_whole = true;
	const char *topic;

	if (!is_usable)
		return json_pack("{ss}", "problem", error.text);
	for (size_t i = 0; (topic = announced_entity_topic(&entity, i)); i++)
		is_whole &= replay(&entity, topic, cache, now);

	const char *state = announced_entity_state(&entity, now.mono, &cause);
	/* clang-format off */
	json_t *item = json_pack("{ss ss* ss* ss* ss ss* ss* so*}",
		"state", state,
		"cause", is_whole ? cause.data : TOO_LONG_FOR_LIST,
		"device", read->device,
		"name", read->name,
		"domain", read->domain,
		"class", read->device_class,
		"unit", read->unit,
		"decimals", read->precision < 0 ? NULL : json_integer(read->precision));
	/* clang-format on */

	announced_entity_clear(&entity);
	return item;
}

/* A new reference to {ID: NAME}. A device need give its name in only one of its announcements. */
static json_t *device_names(const struct announced_sensors *sensors)
{
	json_t *names = allocated(json_object()), *components, *sensor;
	const char *topic, *component;

	json_object_foreach(sensors->by_topic, topic, components)
		json_object_foreach(components, component, sensor)
			if (*text_of(sensor, "device_id") && *text_of(sensor, "device"))
				json_object_set(names, text_of(sensor, "device_id"),
						json_object_get(sensor, "device"));
	return names;
}

static json_t *item_of(const char *topic, const char *component, const json_t *sensor,
		       const json_t *names)
{
	const char *name = text_of(sensor, "name"), *own = text_of(sensor, "device");
	const char *device = *own ? own : text_of(names, text_of(sensor, "device_id"));
	const char *state_topic = text_of(sensor, "topic");
	/* A source reads only its own announcement, so it has to be told another's device. */
	json_t *label =
		!*own && *device ? json_sprintf("%s%s%s", device, *name ? " " : "", name) : NULL;

	/* clang-format off */
	return json_pack("{ss++ ss ss ss* ss* s{ss ss* so*}}",
		"id", topic, *component ? " " : "", component,
		"state_topic", state_topic,
		"name", *name ? name : *device ? device : state_topic,
		"device", *device ? device : NULL,
		"wildcard", strpbrk(state_topic, "+#") ? state_topic : NULL,
		"source", "discovery", topic, "component", *component ? component : NULL,
			  "label", label);
	/* clang-format on */
}

static json_t *all_items(const struct announced_sensors *sensors, const struct topic_cache *cache)
{
	json_auto_t *names = device_names(sensors);
	json_t *all = allocated(json_array()), *components, *sensor;
	const char *topic, *component;

	json_object_foreach(sensors->by_topic, topic, components)
		json_object_foreach(components, component, sensor)
			json_array_append_new(all, item_of(topic, component, sensor, names));
	tasmota_add_sensors(cache, all);
	return all;
}

struct candidate {
	json_t *item;
	char *text; /* to search; the device and name first, so that it also sorts */
};

static int compare_candidates(const void *a, const void *b)
{
	return strcasecmp(((const struct candidate *)a)->text, ((const struct candidate *)b)->text);
}

/* Returns how many more there are. */
static size_t add_matches(const json_t *all, const struct search_request *request, json_t *items)
{
	size_t count = json_array_size(all), matches = 0, i;
	AUTO_FREE struct candidate *sorted = xcalloc(count + 1, sizeof *sorted);
	json_t *item;

	json_array_foreach(all, i, item) {
		char *text =
			xasprintf("%s\n%s\n%s\n%s", text_of(item, "device"), text_of(item, "name"),
				  text_of(item, "id"), text_of(item, "state_topic"));

		sorted[i] = (struct candidate){ item, text };
	}
	qsort(sorted, count, sizeof *sorted, compare_candidates);
	for (i = 0; i < count; i++) {
		if (text_has_words(sorted[i].text, request->words) && matches++ < request->limit)
			json_array_append(items, sorted[i].item);
		free(sorted[i].text);
	}
	return matches - json_array_size(items);
}

json_t *announced_sensors_answer(const struct announced_sensors *sensors,
				 const struct topic_cache *cache,
				 const struct search_request *request, struct instant now)
{
	json_t *items = allocated(json_array());
	size_t more = 0;

	if (request->source) {
		const json_t *sensor = json_object_get(
			json_object_get(sensors->by_topic, text_of(request->source, "discovery")),
			text_of(request->source, "component"));

		if (sensor)
			json_array_append_new(items, state_of(sensor, cache, now));
	} else {
		json_auto_t *all = all_items(sensors, cache);

		more = add_matches(all, request, items);
	}
	return allocated(json_pack("{so sI}", "items", items, "more", (json_int_t)more));
}
