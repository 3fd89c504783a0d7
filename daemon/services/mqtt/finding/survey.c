#include "services/mqtt/finding/survey.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/mqtt/finding/announced.h"
#include "text/text.h"

enum { USUAL_LIMIT = 100 };

struct sighting {
	char *topic; /* and after its terminator, the payload */
	size_t length;
	msec heard;
	bool is_replay, is_cut;
};

struct survey {
	char *prefix, *own_topics;
	struct sighting *sightings; /* sorted by topic */
	size_t count, memory;
	json_t *sensors;       /* an array for each topic that announces any */
	json_t *sensor_topics; /* as keys */
	size_t sensor_count;
	bool is_full;
};

struct survey *survey_new(const char *prefix, const char *base)
{
	struct survey *survey = xcalloc(1, sizeof *survey);

	survey->prefix = xstrdup(prefix);
	survey->own_topics = xasprintf("%s/", base);
	survey->sensors = allocated(json_object());
	survey->sensor_topics = allocated(json_object());
	return survey;
}

void survey_free(struct survey *survey)
{
	for (size_t i = 0; i < survey->count; i++)
		free(survey->sightings[i].topic);
	free(survey->sightings);
	json_decref(survey->sensors);
	json_decref(survey->sensor_topics);
	free(survey->prefix);
	free(survey->own_topics);
	free(survey);
}

static const char *payload_of(const struct sighting *sighting)
{
	return strchr(sighting->topic, '\0') + 1;
}

static size_t memory_of(const struct sighting *sighting)
{
	return sizeof *sighting + strlen(sighting->topic) + sighting->length;
}

/* Or NULL; *place is where it is, or would go. */
static struct sighting *find(const struct survey *survey, const char *topic, size_t *place)
{
	size_t high = survey->count;

	for (*place = 0; *place < high;) {
		size_t middle = *place + (high - *place) / 2;
		int order = strcmp(survey->sightings[middle].topic, topic);

		if (order == 0)
			return &survey->sightings[*place = middle];
		if (order < 0)
			*place = middle + 1;
		else
			high = middle;
	}
	return NULL;
}

static void forget(struct survey *survey, struct sighting *sighting, size_t place)
{
	survey->memory -= memory_of(sighting);
	free(sighting->topic);
	memmove(sighting, sighting + 1, (--survey->count - place) * sizeof *sighting);
}

static bool has_room(const struct survey *survey, const char *topic, size_t bytes)
{
	if (json_object_get(survey->sensor_topics, topic))
		return survey->memory + bytes <= MAX_SURVEY_MEMORY;
	return survey->count < MAX_SURVEY_TOPICS &&
	       survey->memory + bytes <= MAX_SURVEY_MEMORY - MAX_SURVEY_MEMORY / 4;
}

static void note_topic(struct survey *survey, const struct mqtt_message *message, msec now)
{
	size_t place, topic_size = strlen(message->topic) + 1;
	struct sighting *old = find(survey, message->topic, &place);
	struct sighting fresh = { .heard = now,
				  .is_replay = message->retained,
				  .is_cut = message->length > MAX_SURVEY_PAYLOAD_BYTES };

	if (old)
		forget(survey, old, place);
	fresh.length = fresh.is_cut ? MAX_SURVEY_PAYLOAD_BYTES : message->length;
	if (!fresh.length)
		return;
	if (!has_room(survey, message->topic, sizeof fresh + topic_size + fresh.length)) {
		survey->is_full = true;
		return;
	}
	fresh.topic = xcalloc(topic_size + fresh.length, 1);
	memcpy(fresh.topic, message->topic, topic_size);
	memcpy(fresh.topic + topic_size, message->payload, fresh.length);
	survey->memory += memory_of(&fresh);
	survey->sightings = xreallocarray(survey->sightings, survey->count + 1, sizeof fresh);
	memmove(&survey->sightings[place + 1], &survey->sightings[place],
		(survey->count++ - place) * sizeof fresh);
	survey->sightings[place] = fresh;
}

static const char *text_of(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

static void note_sensors(struct survey *survey, const char *topic, json_t *sensors)
{
	size_t i, count = json_array_size(sensors);
	json_t *sensor;

	survey->sensor_count -= json_array_size(json_object_get(survey->sensors, topic));
	json_object_del(survey->sensors, topic);
	if (survey->sensor_count + count > MAX_SURVEY_SENSORS)
		survey->is_full = true;
	if (!count || survey->sensor_count + count > MAX_SURVEY_SENSORS ||
	    strlen(topic) > MAX_ANNOUNCED_TEXT_BYTES)
		return;
	survey->sensor_count += count;
	json_object_set(survey->sensors, topic, sensors);
	json_array_foreach(sensors, i, sensor)
		if (json_object_size(survey->sensor_topics) < MAX_SURVEY_SENSORS)
			json_object_set_new(survey->sensor_topics, text_of(sensor, "topic"),
					    json_true());
}

void survey_note(struct survey *survey, const struct mqtt_message *message, msec now)
{
	json_t *sensors = announced_sensors(survey->prefix, message);

	if (sensors)
		note_sensors(survey, message->topic, sensors);
	else
		note_topic(survey, message, now);
	json_decref(sensors);
}

bool survey_is_full(const struct survey *survey)
{
	return survey->is_full;
}

void survey_each_live(const struct survey *survey,
		      void (*visit)(void *owner, const struct mqtt_message *message, msec heard),
		      void *owner)
{
	for (size_t i = 0; i < survey->count; i++) {
		const struct sighting *each = &survey->sightings[i];
		struct mqtt_message message = { .topic = each->topic,
						.payload = payload_of(each),
						.length = each->length };

		if (!each->is_replay && !each->is_cut)
			visit(owner, &message, each->heard);
	}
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

static bool is_listed(const struct survey *survey, const char *topic, const char *words)
{
	return strncmp(topic, survey->own_topics, strlen(survey->own_topics)) != 0 &&
	       has_words(topic, words);
}

static size_t limit_of(const json_t *arguments)
{
	json_int_t limit = json_integer_value(json_object_get(arguments, "limit"));

	return limit > 0 && limit <= MAX_SURVEY_TOPICS ? (size_t)limit : USUAL_LIMIT;
}

static json_t *answer(json_t *items, size_t matches)
{
	json_int_t more = (json_int_t)(matches - json_array_size(items));

	return allocated(json_pack("{so sI}", "items", items, "more", more));
}

static void set_payload(json_t *item, const struct sighting *sighting)
{
	char *text = text_to_utf8(payload_of(sighting), sighting->length);

	json_object_set_new(item, "payload", json_string(text));
	free(text);
}

json_t *survey_topics(const struct survey *survey, const json_t *arguments, msec now)
{
	const char *only = json_string_value(json_object_get(arguments, "topic"));
	json_t *items = json_array();
	size_t matches = 0;

	for (size_t i = 0; i < survey->count; i++) {
		const struct sighting *each = &survey->sightings[i];

		if (only ? strcmp(each->topic, only) != 0
			 : !is_listed(survey, each->topic, text_of(arguments, "words")))
			continue;
		if (matches++ >= limit_of(arguments))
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

static json_t *with_payload(const struct survey *survey, json_t *sensor)
{
	size_t place;
	const struct sighting *sighting = find(survey, text_of(sensor, "topic"), &place);
	json_t *item = json_copy(sensor);

	if (sighting)
		set_payload(item, sighting);
	return item;
}

json_t *survey_sensors(const struct survey *survey, const json_t *arguments)
{
	struct candidate *all = xcalloc(survey->sensor_count + 1, sizeof *all);
	json_t *items = json_array(), *sensors, *each;
	size_t count = 0, matches = 0, i;
	const char *topic;

	json_object_foreach(survey->sensors, topic, sensors)
		json_array_foreach(sensors, i, each)
			all[count++] = (struct candidate){
				each, xasprintf("%s\n%s\n%s\n%s", text_of(each, "device"),
						text_of(each, "name"), text_of(each, "id"),
						text_of(each, "topic"))
			};
	qsort(all, count, sizeof *all, compare_candidates);
	for (i = 0; i < count; i++) {
		if (has_words(all[i].words, text_of(arguments, "words")) &&
		    matches++ < limit_of(arguments))
			json_array_append_new(items, with_payload(survey, all[i].sensor));
		free(all[i].words);
	}
	free(all);
	return answer(items, matches);
}
