#include "services/mqtt/incoming/sources.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "board/persist.h"
#include "proto/base/alloc.h"
#include "services/mqtt/settings.h"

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

/* NULL unless the source's keys are unchanged too. */
static struct source_reader *find_earlier(const struct mqtt_sources *old,
					  const struct source_settings *settings,
					  const char *filter)
{
	struct source_reader key = { .settings = settings, .filter = xstrdup(filter) };
	struct source_reader *earlier =
		old->count ? bsearch(&key, old->items, old->count, sizeof key, compare_readers)
			   : NULL;

	free(key.filter);
	return earlier && source_settings_alike(earlier->settings, settings) ? earlier : NULL;
}

/* `reader` has what all the readers of its source share. Ignores a filter that it reads already. */
static void add_reader(struct mqtt_sources *fresh, struct mqtt_sources *old,
		       struct source_reader reader, const char *filter)
{
	struct source_reader *earlier = find_earlier(old, reader.settings, filter);

	for (size_t i = fresh->count; i-- && fresh->items[i].settings == reader.settings;)
		if (strcmp(fresh->items[i].filter, filter) == 0)
			return;
	reader.filter = xstrdup(filter);
	reader.cache.memory = &old->cache_memory;
	reader.is_new |= !earlier;
	reader.is_awaited = reader.is_new || earlier->is_awaited;
	if (earlier) {
		reader.has_changed = earlier->has_changed;
		reader.cache = earlier->cache;
		earlier->cache = (struct retained_cache){ 0 };
	}
	fresh->items = xreallocarray(fresh->items, fresh->count + 1, sizeof reader);
	fresh->items[fresh->count++] = reader;
}

static void add_discovered(struct mqtt_sources *fresh, struct mqtt_sources *old,
			   struct source_reader reader)
{
	struct source_reader *earlier =
		find_earlier(old, reader.settings, reader.settings->address);
	const char *topic;

	reader.discovered = earlier ? earlier->discovered : discovered_source_new(reader.hub);
	if (earlier)
		earlier->discovered = NULL;
	add_reader(fresh, old, reader, reader.settings->address);
	reader.is_new = discovered_source_configure(reader.discovered, reader.settings);
	for (size_t i = 0; (topic = discovered_source_topic(reader.discovered, i)); i++)
		add_reader(fresh, old, reader, topic);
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

void mqtt_sources_configure(struct mqtt_sources *sources, struct hub *hub)
{
	const struct board_settings *board = &hub->config->board;
	struct mqtt_sources fresh = { 0 };

	for (size_t i = 0; i < board->source_count; i++) {
		struct source_reader reader = { .hub = hub, .settings = &board->sources[i] };

		if (reader.settings->kind == &topic_source_kind)
			add_reader(&fresh, sources, reader, reader.settings->address);
		else if (reader.settings->kind == &discovery_source_kind)
			add_discovered(&fresh, sources, reader);
	}
	if (fresh.count)
		qsort(fresh.items, fresh.count, sizeof *fresh.items, compare_readers);
	mqtt_sources_free(sources);
	sources->items = fresh.items;
	sources->count = fresh.count;
	mqtt_sources_update_pending(sources);
}

void mqtt_sources_update_pending(struct mqtt_sources *sources)
{
	for (size_t i = 0; i < sources->count;) {
		struct discovered_source *discovered = sources->items[i].discovered;
		enum link_state link = LINK_LIVE;

		for (; i < sources->count && sources->items[i].discovered == discovered; i++)
			if (sources->items[i].is_awaited)
				link = LINK_REPLAYING;
		if (discovered)
			discovered_source_set_link(discovered,
						   sources->is_offline ? LINK_OFFLINE : link);
	}
}

void mqtt_sources_set_offline(struct mqtt_sources *sources, bool is_offline)
{
	sources->is_offline = is_offline;
	for (size_t i = 0; i < sources->count; i++)
		sources->items[i].is_awaited = true;
	mqtt_sources_update_pending(sources);
}

void source_reader_note_refusal(const struct source_reader *reader, const char *why)
{
	if (reader->discovered)
		discovered_source_note_refusal(reader->discovered, reader->filter, why);
	else
		store_set_note(board_store(reader->hub->board), reader->settings->name, why);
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
		if (store_has_deferred(board_store(reader->hub->board), reader->settings->name))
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
	json_t *identity = identity_of(reader);
	bool is_unchanged = json_equal(identity, json_object_get(own, "identity")) ||
			    (!reader->discovered && store_holds(board_store(reader->hub->board),
								reader->settings->name, NULL));

	json_decref(identity);
	return is_unchanged ? own : NULL;
}

/* After a long downtime no values are restored. For a source with `topic`, every replay must then
 * count as new. One with `discovery` takes a repeat too, and dates it as it did before. */
void mqtt_sources_restore(struct mqtt_sources *sources, struct hub *hub, const json_t *saved,
			  msec downtime)
{
	for (size_t i = 0; i < sources->count; i++) {
		const struct source_reader *reader = &sources->items[i];

		if (reader->discovered && is_configured(reader))
			discovered_source_restore(
				reader->discovered,
				json_object_get(saved_for(reader, saved), "entity"), downtime);
	}
	mqtt_sources_configure(sources, hub);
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
