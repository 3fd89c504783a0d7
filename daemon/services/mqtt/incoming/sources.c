#include "services/mqtt/incoming/sources.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "board/persist.h"
#include "host/clock.h"
#include "host/log.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "services/mqtt/settings.h"

static struct store *store_of(const struct mqtt_sources *sources)
{
	return board_store(sources->hub->board);
}

static int compare_readers(const void *first, const void *second)
{
	const struct source_reader *a = first, *b = second;
	int order = strcmp(a->settings->name, b->settings->name);

	return order ? order : strcmp(a->filter, b->filter);
}

/* Whether it reads the topic that the configuration names, and not an announced one. */
static bool is_configured(const struct source_reader *reader)
{
	return strcmp(reader->filter, reader->settings->address) == 0;
}

/* Its predecessor from before the reload. NULL unless the source's keys are unchanged too. */
static struct source_reader *find_earlier(const struct source_reader *reader)
{
	const struct mqtt_sources *old = reader->sources;
	struct source_reader *earlier = old->count ? bsearch(reader, old->items, old->count,
							     sizeof *reader, compare_readers)
						   : NULL;

	return earlier && source_settings_alike(earlier->settings, reader->settings) ? earlier
										     : NULL;
}

/* `reader` has what all the readers of its source share. Ignores a filter that it reads already. */
static void add_reader(struct mqtt_sources *fresh, struct source_reader reader, const char *filter)
{
	for (size_t i = fresh->count; i-- && fresh->items[i].settings == reader.settings;)
		if (strcmp(fresh->items[i].filter, filter) == 0)
			return;
	reader.filter = xstrdup(filter);
	reader.cache.memory = &reader.sources->cache_memory;

	struct source_reader *earlier = find_earlier(&reader);

	reader.is_new |= !earlier;
	reader.is_awaited = reader.is_new || earlier->is_awaited;
	if (earlier) {
		reader.has_changed = earlier->has_changed;
		reader.cache = earlier->cache;
		earlier->cache = (struct retained_cache){ 0 };
	}
	ARRAY_APPEND(fresh->items, fresh->count, reader);
}

static void add_discovered(struct mqtt_sources *fresh, struct source_reader reader)
{
	struct source_reader *earlier = find_earlier(&reader);
	const char *topic;

	reader.discovered =
		earlier ? earlier->discovered : discovered_source_new(reader.sources->hub);
	if (earlier)
		earlier->discovered = NULL;
	add_reader(fresh, reader, reader.filter);
	reader.is_new = discovered_source_configure(reader.discovered, reader.settings);
	for (size_t i = 0; (topic = discovered_source_topic(reader.discovered, i)); i++)
		add_reader(fresh, reader, topic);
}

void mqtt_sources_free(struct mqtt_sources *sources)
{
	for (size_t i = 0; i < sources->count; i++) {
		if (is_configured(&sources->items[i]))
			discovered_source_free(sources->items[i].discovered);
		retained_cache_free(&sources->items[i].cache);
		free(sources->items[i].filter);
	}
	free(sources->items);
}

void mqtt_sources_configure(struct mqtt_sources *sources)
{
	const struct board_settings *board = &sources->hub->config->board;
	struct mqtt_sources fresh = { 0 };

	for (size_t i = 0; i < board->source_count; i++) {
		const struct source_settings *settings = &board->sources[i];
		struct source_reader reader = { sources, settings, .filter = settings->address };

		if (settings->kind == &topic_source_kind)
			add_reader(&fresh, reader, reader.filter);
		else if (settings->kind == &discovery_source_kind)
			add_discovered(&fresh, reader);
	}
	if (fresh.count)
		qsort(fresh.items, fresh.count, sizeof *fresh.items, compare_readers);
	mqtt_sources_free(sources);
	sources->items = fresh.items;
	sources->count = fresh.count;
	sources->has_new_topics = false;
	mqtt_sources_update_pending(sources);
}

void mqtt_sources_begin_pending(struct mqtt_sources *sources, bool only_new)
{
	for (size_t i = 0; i < sources->count; i++) {
		const struct source_reader *reader = &sources->items[i];
		const char *name = reader->settings->name;

		if ((reader->is_new || !only_new) && !reader->discovered &&
		    !store_holds(store_of(sources), name, NULL))
			store_set_pending(store_of(sources), name, true, clock_now());
	}
}

void mqtt_sources_update_pending(struct mqtt_sources *sources)
{
	struct store *store = store_of(sources);
	uint64_t stamp = store_stamp(store);

	for (size_t i = 0; i < sources->count;) {
		const struct source_reader *first = &sources->items[i];
		enum link_state link = LINK_LIVE;

		for (; i < sources->count && sources->items[i].settings == first->settings; i++)
			if (sources->items[i].is_awaited)
				link = LINK_REPLAYING;
		if (sources->is_offline)
			link = LINK_OFFLINE;
		if (first->discovered)
			discovered_source_set_link(first->discovered, link);
		else if (!first->is_awaited)
			store_set_pending(store, first->settings->name, false, clock_now());
	}
	if (stamp != store_stamp(store))
		hub_touch(sources->hub);
}

static void set_all_awaited(struct mqtt_sources *sources, bool is_awaited)
{
	for (size_t i = 0; i < sources->count; i++)
		sources->items[i].is_awaited = is_awaited;
	mqtt_sources_update_pending(sources);
}

void mqtt_sources_end_pending(struct mqtt_sources *sources)
{
	set_all_awaited(sources, false);
}

void mqtt_sources_set_offline(struct mqtt_sources *sources, bool is_offline)
{
	sources->is_offline = is_offline;
	set_all_awaited(sources, !is_offline);
}

/* What the filter's wildcards match in the topic, joined by "/"; for free(). */
static char *key_of(const char *filter, const char *topic)
{
	struct strbuf key = { 0 };
	bool first = true;

	for (;; filter++, topic++) {
		size_t length = *filter == '#' ? strlen(topic) : strcspn(topic, "/");

		if (*filter == '#' || *filter == '+') {
			strbuf_puts(&key, first ? "" : "/");
			strbuf_add(&key, topic, length);
			first = false;
		}
		filter += strcspn(filter, "/");
		topic += length;
		if (!*filter || !*topic)
			return strbuf_take(&key);
	}
}

static bool feed_store(struct source_reader *reader, struct arrival *arrival, struct instant now,
		       struct error *error)
{
	const struct source_settings *settings = reader->settings;
	struct store *store = store_of(reader->sources);
	AUTO_FREE char *key = settings->each ? key_of(settings->address, arrival->topic) : NULL;
	enum feed_result result = store_feed(store, settings->name, key, arrival, now, error);

	if (result == FEED_BAD_JSON)
		log_warning("%.200s: %s", arrival->topic, error->text);
	if (result == FEED_TAKEN || result == FEED_BAD_JSON) {
		reader->has_changed = true;
		if (!settings->each) /* whose other entries may still be coming */
			store_set_pending(store, settings->name, false, now);
		hub_touch_values(reader->sources->hub);
	}
	return result != FEED_REFUSED;
}

bool source_reader_feed(struct source_reader *reader, struct shared_message *shared,
			struct instant heard, bool is_repeat, struct error *error)
{
	if (!reader->discovered)
		return is_repeat || feed_store(reader, &shared->arrival, heard, error);

	struct timed_message timed = { &shared->arrival, reader->filter, heard, is_repeat };

	if (discovered_source_receive(reader->discovered, &timed, &shared->configs))
		reader->sources->has_new_topics = true;
	return true;
}

void shared_message_free(struct shared_message *shared)
{
	json_decref(shared->configs);
	arrival_end(&shared->arrival);
}

/* Where several topics share one value, the deletion of one does not undo a message that another
 * has brought since the resync began. An announced entity outlasts its retained state. */
static void on_deleted(void *owner, const struct retained_entry *entry)
{
	struct source_reader *reader = owner;
	AUTO(shared_message) empty = { .arrival = { .topic = entry->topic, .bytes = "" } };
	struct error unused;

	if (reader->discovered ? strcmp(entry->topic, reader->settings->address) == 0
			       : reader->settings->each || !reader->has_changed)
		source_reader_feed(reader, &empty, clock_now(), false, &unused);
}

void source_reader_finish_replay(struct source_reader *reader, enum absence absence)
{
	retained_cache_finish_replay(&reader->cache, absence, on_deleted, reader);
}

void source_reader_note_refusal(const struct source_reader *reader, const char *why)
{
	if (reader->discovered)
		discovered_source_note_refusal(reader->discovered, reader->filter, why);
	else
		store_set_note(store_of(reader->sources), reader->settings->name, why);
}

static json_t *identity_of(const struct source_reader *reader)
{
	return json_sprintf("%016" PRIx64, source_settings_identity(reader->settings));
}

/* Borrows the member with that name, after adding an empty object if there is none. */
static json_t *object_in(json_t *parent, const char *name)
{
	if (!json_object_get(parent, name))
		json_object_set_new(parent, name, allocated(json_object()));
	return json_object_get(parent, name);
}

/* { NAME: { "identity", "heard": CACHE } }. A source with `discovery` also has its "entity", and
 * "announced": { TOPIC: CACHE }. */
json_t *mqtt_sources_save(const struct mqtt_sources *sources)
{
	json_t *saved = allocated(json_object());

	for (size_t i = 0; i < sources->count; i++) {
		const struct source_reader *reader = &sources->items[i];

		if (!reader->cache.count && !reader->discovered)
			continue;
		/* A message that still waits is lost, so its replay must count as new. */
		if (store_has_deferred(store_of(reader->sources), reader->settings->name))
			continue;

		json_t *own = object_in(saved, reader->settings->name);
		json_t *cache = retained_cache_save(&reader->cache, false);

		if (!is_configured(reader)) {
			json_object_set_new(object_in(own, "announced"), reader->filter, cache);
			continue;
		}
		json_object_set_new(own, "identity", identity_of(reader));
		json_object_set_new(own, "heard", cache);
		if (reader->discovered)
			json_object_set_new(own, "entity",
					    discovered_source_save(reader->discovered));
	}
	return saved;
}

/* What was saved for a source, or NULL if its keys have changed, which `identity` tells. Format
 * version 1 lacks that member; there, a source whose value was restored is unchanged. */
static const json_t *saved_for(const struct source_reader *reader, const json_t *saved)
{
	const json_t *own = json_object_get(saved, reader->settings->name);
	json_auto_t *identity = identity_of(reader);
	bool is_unchanged = json_equal(identity, json_object_get(own, "identity")) ||
			    (!reader->discovered &&
			     store_holds(store_of(reader->sources), reader->settings->name, NULL));

	return is_unchanged ? own : NULL;
}

/* After a long downtime no values are restored. For a source with `topic`, every replay must then
 * count as new. One with `discovery` takes a repeat too, and dates it as it did before. */
void mqtt_sources_restore(struct mqtt_sources *sources, const json_t *saved, msec downtime)
{
	for (size_t i = 0; i < sources->count; i++) {
		const struct source_reader *reader = &sources->items[i];

		if (reader->discovered && is_configured(reader))
			discovered_source_restore(
				reader->discovered,
				json_object_get(saved_for(reader, saved), "entity"), downtime);
	}
	mqtt_sources_configure(sources);
	for (size_t i = 0; i < sources->count; i++) {
		struct source_reader *reader = &sources->items[i];
		const json_t *own = saved_for(reader, saved);
		const json_t *announced = json_object_get(own, "announced");

		reader->is_new = true; /* as before the sources were configured again */
		if (reader->discovered || downtime < LONGEST_DOWNTIME)
			retained_cache_restore(
				&reader->cache,
				is_configured(reader) ? json_object_get(own, "heard")
						      : json_object_get(announced, reader->filter));
	}
}
