#include "services/mqtt/search/search.h"

#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "template/item_name.h"
#include "text/text.h"
#include "json/span.h"

enum {
	MAX_TOPICS = 4096, /* preferred ones may exceed this */
	MAX_PREFERRED_TOPICS = 4096,
	MAX_CACHED_BYTES = 8 * 1024,
	MAX_PREFERRED_BYTES = 64 * 1024,
	MAX_CACHE_MEMORY = 4 * 1024 * 1024, /* the last quarter is only for preferred topics */
	MAX_ID_BYTES = 64,
};

void topic_cache_free(struct topic_cache *cache)
{
	for (size_t i = 0; i < cache->count; i++)
		free(cache->messages[i].topic);
	free(cache->messages);
	json_decref(cache->preferred);
	*cache = (struct topic_cache){ 0 };
}

void topic_cache_prefer(struct topic_cache *cache, const char *topic)
{
	if (!cache->preferred)
		cache->preferred = allocated(json_object());
	if (json_object_size(cache->preferred) < MAX_PREFERRED_TOPICS)
		json_object_set_new(cache->preferred, topic, json_true());
}

/* Domoticz tells its devices apart by `idx`. Radio gateways such as rtl_433 do so by `id`, beside a
 * `model`; alone, an `id` may as well count the messages. Appends nothing for any other payload. */
static void write_match(const char *payload, struct strbuf *match)
{
	struct json_span object = span_of_text(payload, strlen(payload));
	const char *field = span_member(object, "idx").length	  ? "idx"
			    : span_member(object, "model").length ? "id"
								  : NULL;
	struct json_span id = field ? span_member(object, field) : (struct json_span){ 0 };

	if (!id.length || id.length > MAX_ID_BYTES)
		return;

	AUTO_FREE char *text = span_text(id);

	if (text) {
		strbuf_printf(match, "payload.%s == ", field);
		template_quote(text, match);
	} else if (strspn(id.start, "0123456789") == id.length) {
		strbuf_printf(match, "payload.%s == %.*s", field, (int)id.length, id.start);
	}
}

static size_t memory_of(const struct cached_message *cached)
{
	return sizeof *cached + (size_t)(cached->payload - cached->topic) + cached->length;
}

/* The index of that message, or where it would be inserted. */
static size_t place_of(const struct topic_cache *cache, const char *topic, const char *match)
{
	size_t low = 0, high = cache->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;
		int order = strcmp(cache->messages[middle].topic, topic);

		if ((order ? order : strcmp(cache->messages[middle].match, match)) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool has_topic_at(const struct topic_cache *cache, size_t place, const char *topic)
{
	return place < cache->count && strcmp(cache->messages[place].topic, topic) == 0;
}

static void forget(struct topic_cache *cache, size_t place)
{
	cache->memory -= memory_of(&cache->messages[place]);
	free(cache->messages[place].topic);
	ARRAY_REMOVE(cache->messages, cache->count, place);
}

/* Takes over the message. */
static void insert(struct topic_cache *cache, struct cached_message fresh, bool is_preferred)
{
	size_t place = place_of(cache, fresh.topic, fresh.match);
	size_t most = MAX_CACHE_MEMORY - (is_preferred ? 0 : MAX_CACHE_MEMORY / 4);

	if (has_topic_at(cache, place, fresh.topic) &&
	    strcmp(cache->messages[place].match, fresh.match) == 0)
		forget(cache, place);
	if (cache->memory + memory_of(&fresh) > most ||
	    (!is_preferred && cache->count >= MAX_TOPICS)) {
		cache->is_full = true;
		free(fresh.topic);
		return;
	}
	cache->memory += memory_of(&fresh);
	ARRAY_INSERT(cache->messages, cache->count, place, fresh);
}

void topic_cache_add(struct topic_cache *cache, const struct mqtt_message *message, msec now)
{
	const char *topic = message->topic;

	if (!message->length) {
		for (size_t at = place_of(cache, topic, ""); has_topic_at(cache, at, topic);)
			forget(cache, at);
		return;
	}

	bool is_preferred = json_object_get(cache->preferred, topic);
	bool fits = message->length <= (is_preferred ? MAX_PREFERRED_BYTES : MAX_CACHED_BYTES);
	struct cached_message fresh = { .length = fits ? message->length : 0,
					.heard = now,
					.number = ++cache->last_number,
					.is_replay = message->retained };
	AUTO_FREE char *text = text_to_utf8(message->payload, fresh.length);
	AUTO(strbuf) match = { 0 };

	write_match(text, &match);

	size_t match_at = strlen(topic) + 1, payload_at = match_at + match.length + 1;

	fresh.topic = xcalloc(payload_at + fresh.length + 1, 1);
	memcpy(fresh.topic, topic, match_at);
	fresh.match = memcpy(fresh.topic + match_at, strbuf_text(&match), match.length);
	fresh.payload = memcpy(fresh.topic + payload_at, message->payload, fresh.length);
	insert(cache, fresh, is_preferred);
}

static int compare_numbers(const void *a, const void *b)
{
	const struct cached_message *const *first = a, *const *second = b;

	return ((*first)->number > (*second)->number) - ((*first)->number < (*second)->number);
}

const struct cached_message **topic_cache_matching(const struct topic_cache *cache,
						   const char *filter)
{
	const struct cached_message **found =
		xcalloc(cache->count + 1, sizeof(struct cached_message *));
	size_t length = strcspn(filter, "+#"), count = 0;
	AUTO_FREE char *start =
		xstrndup(filter, length -= length && filter[length]); /* a/# also has a */
	bool matches;

	for (size_t i = place_of(cache, start, "");
	     i < cache->count && strncmp(cache->messages[i].topic, start, length) == 0; i++)
		if (mosquitto_topic_matches_sub(filter, cache->messages[i].topic, &matches) ==
			    MOSQ_ERR_SUCCESS &&
		    matches)
			found[count++] = &cache->messages[i];
	qsort(found, count, sizeof(struct cached_message *), compare_numbers);
	return found;
}

/* What a device on a shared topic calls itself, for free(); or NULL. */
static char *name_in(const struct cached_message *cached)
{
	if (!*cached->match)
		return NULL;

	struct json_span object = span_of_text(cached->payload, strlen(cached->payload));
	char *name = span_text(span_member(object, "name"));

	return name ? name : span_text(span_member(object, "model"));
}

static void add_item(json_t *items, const struct cached_message *cached, msec now)
{
	AUTO_FREE char *payload = text_to_utf8(cached->payload, cached->length);
	AUTO_FREE char *name = name_in(cached);

	/* clang-format off */
	json_array_append_new(items, json_pack("{ss sI ss* ss* ss*}",
		"topic", cached->topic,
		"age", (json_int_t)((now - cached->heard) / SECOND),
		"payload", cached->length ? payload : NULL,
		"match", *cached->match ? cached->match : NULL,
		"name", name));
	/* clang-format on */
}

/* Of the devices that share the topic, the source wants only the one that it matches. */
static void add_messages_of(const struct topic_cache *cache, const struct search_request *request,
			    msec now, json_t *items)
{
	const char *topic = json_string_value(json_object_get(request->source, "topic"));
	const char *match = json_string_value(json_object_get(request->source, "match"));
	AUTO_FREE const struct cached_message **found = topic_cache_matching(cache, topic);
	size_t count = 0;

	for (size_t i = 0; found[i]; i++)
		if (!match || !*found[i]->match || strcmp(match, found[i]->match) == 0)
			found[count++] = found[i];
	for (size_t i = count > request->limit ? count - request->limit : 0; i < count; i++)
		add_item(items, found[i], now);
}

static bool is_listed(const struct cached_message *cached, const char *words, const char *base)
{
	size_t length = strlen(base);

	if (strncmp(cached->topic, base, length) == 0 && cached->topic[length] == '/')
		return false;

	AUTO_FREE char *name = *words ? name_in(cached) : NULL;
	AUTO_FREE char *text = xasprintf("%s\n%s", cached->topic, name ? name : "");

	return text_has_words(text, words);
}

json_t *topic_cache_answer(const struct topic_cache *cache, const struct search_request *request,
			   const char *hidden_base, msec now)
{
	json_t *items = allocated(json_array());
	json_int_t more = 0;

	if (request->source)
		add_messages_of(cache, request, now, items);
	for (size_t i = 0; !request->source && i < cache->count; i++) {
		if (!is_listed(&cache->messages[i], request->words, hidden_base))
			continue;
		if (json_array_size(items) < request->limit)
			add_item(items, &cache->messages[i], now);
		else
			more++;
	}
	return allocated(json_pack("{so sI}", "items", items, "more", more));
}
