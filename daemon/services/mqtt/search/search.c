#include "services/mqtt/search/search.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "services/mqtt/link/broker.h"
#include "services/mqtt/outgoing/discovery.h"
#include "services/mqtt/search/announced_sensors.h"
#include "services/mqtt/settings.h"
#include "text/text.h"

enum {
	MAX_SEARCH_TOPICS = 4096, /* the topics of announced sensors may exceed this */
	MAX_SEARCH_SENSORS = 2048,
	MAX_SEARCH_PAYLOAD_BYTES = 8 * 1024, /* a longer payload is cut */
	MAX_SEARCH_MEMORY = 4 * 1024 * 1024, /* the last quarter is only for the sensors' topics */
	DEFAULT_LIMIT = 100,
};

struct cached_topic {
	char *topic; /* and after its terminator, the payload */
	size_t length;
	msec heard;
	bool is_replay, is_cut;
};

struct topic_cache {
	char *prefix, *own_prefix;
	struct cached_topic *topics; /* sorted by topic */
	size_t count, memory;
	json_t *sensors;       /* an array for each topic that announces any */
	json_t *sensor_topics; /* as keys */
	size_t sensor_count;
	bool is_full;
};

struct topic_cache *topic_cache_new(const char *prefix, const char *base)
{
	struct topic_cache *cache = xcalloc(1, sizeof *cache);

	cache->prefix = xstrdup(prefix);
	cache->own_prefix = xasprintf("%s/", base);
	cache->sensors = allocated(json_object());
	cache->sensor_topics = allocated(json_object());
	return cache;
}

void topic_cache_free(struct topic_cache *cache)
{
	for (size_t i = 0; i < cache->count; i++)
		free(cache->topics[i].topic);
	free(cache->topics);
	json_decref(cache->sensors);
	json_decref(cache->sensor_topics);
	free(cache->prefix);
	free(cache->own_prefix);
	free(cache);
}

static const char *payload_of(const struct cached_topic *cached)
{
	return strchr(cached->topic, '\0') + 1;
}

static size_t memory_of(const struct cached_topic *cached)
{
	return sizeof *cached + strlen(cached->topic) + cached->length;
}

/* Returns NULL if the topic is not cached. *place is its index, or where it would be inserted. */
static struct cached_topic *find(const struct topic_cache *cache, const char *topic, size_t *place)
{
	size_t high = cache->count;

	for (*place = 0; *place < high;) {
		size_t middle = *place + (high - *place) / 2;
		int order = strcmp(cache->topics[middle].topic, topic);

		if (order == 0)
			return &cache->topics[*place = middle];
		if (order < 0)
			*place = middle + 1;
		else
			high = middle;
	}
	return NULL;
}

static void forget(struct topic_cache *cache, struct cached_topic *cached, size_t place)
{
	cache->memory -= memory_of(cached);
	free(cached->topic);
	memmove(cached, cached + 1, (--cache->count - place) * sizeof *cached);
}

static bool has_room(const struct topic_cache *cache, const char *topic, size_t bytes)
{
	if (json_object_get(cache->sensor_topics, topic))
		return cache->memory + bytes <= MAX_SEARCH_MEMORY;
	return cache->count < MAX_SEARCH_TOPICS &&
	       cache->memory + bytes <= MAX_SEARCH_MEMORY - MAX_SEARCH_MEMORY / 4;
}

static void note_topic(struct topic_cache *cache, const struct mqtt_message *message, msec now)
{
	size_t place, topic_size = strlen(message->topic) + 1;
	struct cached_topic *old = find(cache, message->topic, &place);
	struct cached_topic fresh = { .heard = now,
				      .is_replay = message->retained,
				      .is_cut = message->length > MAX_SEARCH_PAYLOAD_BYTES };

	if (old)
		forget(cache, old, place);
	fresh.length = fresh.is_cut ? MAX_SEARCH_PAYLOAD_BYTES : message->length;
	if (!fresh.length)
		return;
	if (!has_room(cache, message->topic, sizeof fresh + topic_size + fresh.length)) {
		cache->is_full = true;
		return;
	}
	fresh.topic = xcalloc(topic_size + fresh.length, 1);
	memcpy(fresh.topic, message->topic, topic_size);
	memcpy(fresh.topic + topic_size, message->payload, fresh.length);
	cache->memory += memory_of(&fresh);
	cache->topics = xreallocarray(cache->topics, cache->count + 1, sizeof fresh);
	memmove(&cache->topics[place + 1], &cache->topics[place],
		(cache->count++ - place) * sizeof fresh);
	cache->topics[place] = fresh;
}

static const char *text_of(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

static void note_sensors(struct topic_cache *cache, const char *topic, json_t *sensors)
{
	size_t i, count = json_array_size(sensors);
	json_t *sensor;

	cache->sensor_count -= json_array_size(json_object_get(cache->sensors, topic));
	json_object_del(cache->sensors, topic);
	if (cache->sensor_count + count > MAX_SEARCH_SENSORS)
		cache->is_full = true;
	if (!count || cache->sensor_count + count > MAX_SEARCH_SENSORS ||
	    strlen(topic) > MAX_ANNOUNCED_TEXT_BYTES)
		return;
	cache->sensor_count += count;
	json_object_set(cache->sensors, topic, sensors);
	json_array_foreach(sensors, i, sensor)
		if (json_object_size(cache->sensor_topics) < MAX_SEARCH_SENSORS)
			json_object_set_new(cache->sensor_topics, text_of(sensor, "topic"),
					    json_true());
}

void topic_cache_add(struct topic_cache *cache, const struct mqtt_message *message, msec now)
{
	json_t *sensors = announced_sensors(cache->prefix, message);

	if (sensors)
		note_sensors(cache, message->topic, sensors);
	else
		note_topic(cache, message, now);
	json_decref(sensors);
}

static bool has_words(const char *text, const char *words)
{
	char *copy = xstrdup(words), *rest = copy;
	bool all = true;

	while (all && rest)
		all = strcasestr(text, strsep(&rest, " "));
	free(copy);
	return all;
}

static bool is_listed(const struct topic_cache *cache, const char *topic, const char *words)
{
	return strncmp(topic, cache->own_prefix, strlen(cache->own_prefix)) != 0 &&
	       has_words(topic, words);
}

static json_t *answer(json_t *items, size_t matches)
{
	json_int_t more = (json_int_t)(matches - json_array_size(items));

	return allocated(json_pack("{so sI}", "items", items, "more", more));
}

static void set_payload(json_t *item, const struct cached_topic *cached)
{
	char *text = text_to_utf8(payload_of(cached), cached->length);

	json_object_set_new(item, "payload", json_string(text));
	free(text);
}

json_t *topic_cache_topics(const struct topic_cache *cache, const struct search_request *request,
			   msec now)
{
	const char *only = request->topic;
	json_t *items = json_array();
	size_t matches = 0;

	for (size_t i = 0; i < cache->count; i++) {
		const struct cached_topic *each = &cache->topics[i];

		if (only ? strcmp(each->topic, only) != 0
			 : !is_listed(cache, each->topic, request->words))
			continue;
		if (matches++ >= request->limit)
			continue;

		json_t *item = json_pack("{ss sI}", "topic", each->topic, "age",
					 (json_int_t)((now - each->heard) / SECOND));

		set_payload(item, each);
		json_array_append_new(items, item);
	}
	return answer(items, matches);
}

struct candidate {
	json_t *sensor;
	char *words; /* the device and name first, so that they also sort */
};

static int compare_candidates(const void *a, const void *b)
{
	return strcasecmp(((const struct candidate *)a)->words,
			  ((const struct candidate *)b)->words);
}

static json_t *with_payload(const struct topic_cache *cache, json_t *sensor)
{
	size_t place;
	const struct cached_topic *cached = find(cache, text_of(sensor, "topic"), &place);
	json_t *item = json_copy(sensor);

	if (cached)
		set_payload(item, cached);
	return item;
}

json_t *topic_cache_sensors(const struct topic_cache *cache, const struct search_request *request)
{
	struct candidate *all = xcalloc(cache->sensor_count + 1, sizeof *all);
	json_t *items = json_array(), *sensors, *each;
	size_t count = 0, matches = 0, i;
	const char *topic;

	json_object_foreach(cache->sensors, topic, sensors)
		json_array_foreach(sensors, i, each)
			all[count++] = (struct candidate){
				each, xasprintf("%s\n%s\n%s\n%s", text_of(each, "device"),
						text_of(each, "name"), text_of(each, "id"),
						text_of(each, "topic"))
			};
	qsort(all, count, sizeof *all, compare_candidates);
	for (i = 0; i < count; i++) {
		if (has_words(all[i].words, request->words) && matches++ < request->limit)
			json_array_append_new(items, with_payload(cache, all[i].sensor));
		free(all[i].words);
	}
	free(all);
	return answer(items, matches);
}

/* The announcements come first, so that their sensors' topics find room. */
static void on_connected(void *owner)
{
	struct topic_search *search = owner;
	char *announcements =
		xasprintf("%s/#", mqtt_settings(search->hub->config)->discovery_prefix);

	broker_subscribe(search->broker, announcements, (struct subscribe_options){ 0 });
	search->request = broker_subscribe(search->broker, "#", (struct subscribe_options){ 0 });
	free(announcements);
}

static void on_message(void *owner, const struct mqtt_message *message)
{
	struct topic_search *search = owner;

	if (strcmp(message->topic, search->own_announcement) != 0)
		topic_cache_add(search->cache, message, clock_mono());
}

static void on_answered(void *owner, int request, bool refused)
{
	struct topic_search *search = owner;

	if (request == search->request)
		search->is_refused = refused;
}

static void on_idle(void *search)
{
	topic_search_stop(search);
}

static void start(struct topic_search *search)
{
	struct hub *hub = search->hub;
	struct broker_listener listener = { .connected = on_connected,
					    .message = on_message,
					    .answered = on_answered,
					    .owner = search };

	search->broker = broker_new_temporary(hub->events, mqtt_settings(hub->config), listener);
	search->cache = topic_cache_new(mqtt_settings(hub->config)->discovery_prefix,
					mqtt_settings(hub->config)->base);
	search->idle_timer = timer_new(hub->events, on_idle, search);
	search->own_announcement = discovery_topic(mqtt_settings(hub->config));
}

void topic_search_stop(struct topic_search *search)
{
	if (!search->broker)
		return;
	broker_free(search->broker);
	topic_cache_free(search->cache);
	timer_free(search->idle_timer);
	free(search->own_announcement);
	*search = (struct topic_search){ .hub = search->hub };
}

static json_t *describe_problem(const struct topic_search *search)
{
	const struct broker_status *status = broker_status(search->broker);

	if (*status->problem.text)
		return json_sprintf("MQTT broker: %s", status->problem.text);
	if (search->is_refused)
		return json_string("the MQTT broker does not let this login read all topics; type "
				   "the topic, or see the broker's access rules");
	if (search->cache->is_full)
		return json_string("the broker has more topics than can be listed; if yours is "
				   "missing, type it");
	return NULL;
}

json_t *topic_search_answer(struct topic_search *search, const struct search_request *request)
{
	msec now = clock_mono();

	if (!search->broker)
		start(search);
	timer_set(search->idle_timer, now + SEARCH_LEASE);

	json_t *answer = request->kind == SEARCH_SENSORS
				 ? topic_cache_sensors(search->cache, request)
				 : topic_cache_topics(search->cache, request, now);

	json_object_set_new(answer, "problem", describe_problem(search));
	return answer;
}

void topic_search_follow_reload(struct topic_search *search, struct inbox *inbox)
{
	struct instant now = clock_now();
	size_t work = 0;

	if (!search->broker)
		return;
	broker_use_settings(search->broker, mqtt_settings(search->hub->config));
	for (size_t i = 0; i < search->cache->count; i++) {
		const struct cached_topic *each = &search->cache->topics[i];
		struct mqtt_message message = { .topic = each->topic,
						.payload = payload_of(each),
						.length = each->length };
		struct instant heard = { each->heard, now.wall - (now.mono - each->heard) };

		if (!each->is_replay && !each->is_cut)
			inbox_catch_up(inbox, &message, heard, &work);
	}
}
