#include "services/mqtt/incoming/inbox.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "board/persist.h"
#include "host/clock.h"
#include "host/log.h"
#include "proto/base/alloc.h"
#include "services/mqtt/settings.h"

static int compare_names(const void *a, const void *b)
{
	return strcmp(((const struct mqtt_source *)a)->settings->name,
		      ((const struct mqtt_source *)b)->settings->name);
}

static void inherit(struct mqtt_source *source, const struct mqtt_sources *old)
{
	struct mqtt_source *earlier =
		old->count ? bsearch(source, old->items, old->count, sizeof *source, compare_names)
			   : NULL;

	source->is_new = !earlier || !source_settings_alike(earlier->settings, source->settings);
	if (!earlier || source->is_new)
		return;
	source->has_changed = earlier->has_changed;
	source->cache = earlier->cache;
	earlier->cache = (struct retained_cache){ 0 };
}

static void free_sources(struct mqtt_sources *sources)
{
	for (size_t i = 0; i < sources->count; i++)
		retained_cache_free(&sources->items[i].cache);
	free(sources->items);
}

/* The configuration before must still exist. */
static void configure_sources(struct mqtt_sources *sources, struct hub *hub)
{
	const struct board_settings *board = &hub->config->board;
	struct mqtt_source *fresh = xcalloc(board->source_count + 1, sizeof *fresh);
	size_t count = 0;

	for (size_t i = 0; i < board->source_count; i++) {
		if (board->sources[i].kind != &topic_source_kind)
			continue;
		fresh[count] = (struct mqtt_source){ .hub = hub,
						     .settings = &board->sources[i],
						     .cache.memory = &sources->cache_memory };
		inherit(&fresh[count++], sources);
	}
	qsort(fresh, count, sizeof *fresh, compare_names);
	free_sources(sources);
	sources->items = fresh;
	sources->count = count;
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

/* Returns false if the store refuses the message. */
static bool apply_to_source(struct mqtt_source *source, struct arrival *arrival, struct instant now,
			    struct error *error)
{
	const struct source_settings *settings = source->settings;
	char *key = settings->each ? key_of(settings->address, arrival->topic) : NULL;
	enum feed_result result = store_feed(board_store(source->hub->board), settings->name, key,
					     arrival, now, error);

	free(key);
	if (result == FEED_BAD_JSON)
		log_warning("%.200s: %s", arrival->topic, error->text);
	if (result == FEED_TAKEN || result == FEED_BAD_JSON) {
		source->has_changed = true;
		if (!settings->each) /* whose other entries may still be coming */
			store_set_pending(board_store(source->hub->board), settings->name, false,
					  now);
		hub_touch_values(source->hub);
	}
	return result != FEED_REFUSED;
}

static bool receive_for_source(struct mqtt_source *source, const struct mqtt_message *message,
			       enum received_as received, struct arrival *arrival,
			       struct error *error)
{
	if (retained_cache_receive(&source->cache, message, received) == CHANGE_NONE)
		return true;

	bool applied = apply_to_source(source, arrival, clock_now(), error);

	if (applied)
		retained_cache_note_applied(&source->cache, message);
	return applied;
}

/* Where several topics share one value, the deletion of one does not undo a message that another
 * has brought since the resync began. */
static void on_deleted(void *owner, const struct retained_entry *entry)
{
	struct mqtt_source *source = owner;
	struct arrival empty = { .topic = entry->topic, .bytes = "" };
	struct error unused;

	if (source->settings->each || !source->has_changed)
		apply_to_source(source, &empty, clock_now(), &unused);
	arrival_end(&empty);
}

static json_t *identity_of(const struct mqtt_source *source)
{
	return json_sprintf("%016" PRIx64, source_settings_identity(source->settings));
}

static json_t *save_sources(const struct mqtt_sources *sources)
{
	json_t *saved = allocated(json_object());

	for (const struct mqtt_source *source = sources->items;
	     source < sources->items + sources->count; source++)
		if (source->cache.count)
			json_object_set_new(saved, source->settings->name,
					    json_pack("{so so}", "identity", identity_of(source),
						      "heard",
						      retained_cache_save(&source->cache, false)));
	return saved;
}

/* A cache is restored only if the source's keys are unchanged, which `identity` tells. Format
 * version 1 lacks that member; there, a source whose value was restored is unchanged. */
static void restore_sources(struct mqtt_sources *sources, const json_t *saved)
{
	for (struct mqtt_source *source = sources->items; source < sources->items + sources->count;
	     source++) {
		const json_t *own = json_object_get(saved, source->settings->name);
		json_t *identity = identity_of(source);

		if (json_equal(identity, json_object_get(own, "identity")) ||
		    store_holds(board_store(source->hub->board), source->settings->name, NULL))
			retained_cache_restore(&source->cache, json_object_get(own, "heard"));
		json_decref(identity);
	}
}

struct inbox *inbox_new(struct hub *hub, struct inbox_listener listener)
{
	struct inbox *inbox = xcalloc(1, sizeof *inbox);

	inbox->hub = hub;
	inbox->listener = listener;
	inbox->own = own_topics_new(hub, listener);
	inbox_configure(inbox);
	return inbox;
}

void inbox_free(struct inbox *inbox)
{
	if (!inbox)
		return;
	own_topics_free(inbox->own);
	subscriptions_free(&inbox->subscriptions);
	free_sources(&inbox->sources);
	free(inbox);
}

struct subscriptions inbox_configure(struct inbox *inbox)
{
	struct subscriptions old = inbox->subscriptions;

	configure_sources(&inbox->sources, inbox->hub);
	inbox->subscriptions =
		subscriptions_plan(mqtt_settings(inbox->hub->config), &inbox->sources, &old);
	return old;
}

static enum received_as how_received(const struct inbox *inbox, const struct mqtt_message *message,
				     const struct mqtt_subscription *subscription)
{
	const struct subscription_state *state = &subscription->state;

	if (!state->identifier && !message->retained)
		return RECEIVED_LIVE;
	if (!state->identifier)
		return inbox->is_rechecking ? RECEIVED_RECHECK : RECEIVED_REPLAY;
	if (!message->retained)
		return RECEIVED_UNRETAINED;
	if (message->identifier && message->identifier != state->identifier)
		return RECEIVED_QUEUED;
	return state->is_replaying ? RECEIVED_DURING_REPLAY : RECEIVED_AFTER_REPLAY;
}

static struct arrival arrival_of(const struct mqtt_message *message)
{
	return (struct arrival){ .topic = message->topic,
				 .bytes = message->payload,
				 .length = message->length };
}

struct inbox_result inbox_receive(struct inbox *inbox, const struct mqtt_message *message)
{
	size_t count = subscriptions_match(&inbox->subscriptions, message->topic);
	struct arrival arrival = arrival_of(message);
	struct inbox_result result = { 0 };
	const struct mqtt_subscription *own = NULL;
	bool is_refused = false;
	struct error error;

	for (size_t i = 0; i < count; i++) {
		const struct mqtt_subscription *each = inbox->subscriptions.found[i];

		if (!subscription_owns(each, message->identifier))
			continue;

		enum received_as received = how_received(inbox, message, each);
		bool is_replay = message->retained && received != RECEIVED_QUEUED &&
				 received != RECEIVED_AFTER_REPLAY;

		result.was_wanted = true;
		result.is_replay |= is_replay;
		result.is_state_marker |=
			message->retained && each->purpose == PURPOSE_STATE_MARKER;
		result.is_for_discovery |= each->purpose == PURPOSE_DISCOVERY;
		for (struct mqtt_source *source = each->sources; source; source = source->next) {
			if (receive_for_source(source, message, received, &arrival, &error) ||
			    is_refused)
				continue;
			inbox->listener.refused(inbox->listener.owner, message->topic, &error);
			is_refused = true;
		}
		if (!own && (each->purpose == PURPOSE_EVENTS || each->purpose == PURPOSE_STATES))
			own = each;
	}
	arrival_end(&arrival);
	if (own)
		own_topics_receive(inbox->own, message, how_received(inbox, message, own));
	return result;
}

void inbox_catch_up(struct inbox *inbox, const struct mqtt_message *message, struct instant heard,
		    size_t *work)
{
	size_t count = subscriptions_match(&inbox->subscriptions, message->topic);
	struct arrival arrival = arrival_of(message);
	struct error shown_by_why;

	arrival.work = *work;
	for (size_t i = 0; i < count; i++)
		for (struct mqtt_source *source = inbox->subscriptions.found[i]->sources; source;
		     source = source->next)
			if (source->is_new)
				apply_to_source(source, &arrival, heard, &shown_by_why);
	*work = arrival.work;
	arrival_end(&arrival);
}

void inbox_begin_pending(struct inbox *inbox, bool only_new)
{
	struct store *store = board_store(inbox->hub->board);

	for (size_t i = 0; i < inbox->sources.count; i++) {
		const char *name = inbox->sources.items[i].settings->name;

		if ((inbox->sources.items[i].is_new || !only_new) &&
		    !store_holds(store, name, NULL))
			store_set_pending(store, name, true, clock_now());
	}
}

static void end_pending(struct inbox *inbox, bool spares_unasked)
{
	struct store *store = board_store(inbox->hub->board);
	uint64_t stamp = store_stamp(store);

	for (size_t i = 0; i < inbox->subscriptions.count; i++) {
		const struct mqtt_subscription *each = &inbox->subscriptions.items[i];

		if (spares_unasked && each->state.stage == SUBSCRIPTION_DUE &&
		    !each->state.is_skipped)
			continue;
		for (struct mqtt_source *source = each->sources; source; source = source->next)
			store_set_pending(store, source->settings->name, false, clock_now());
	}
	if (stamp != store_stamp(store))
		hub_touch(inbox->hub);
}

void inbox_end_pending(struct inbox *inbox)
{
	end_pending(inbox, false);
}

void inbox_finish_replay(struct inbox *inbox, enum absence absence)
{
	enum absence of_own = absence;

	for (size_t i = 0; i < inbox->subscriptions.count; i++) {
		const struct mqtt_subscription *each = &inbox->subscriptions.items[i];
		bool is_refused = each->state.is_refused;

		for (struct mqtt_source *source = each->sources; source; source = source->next)
			retained_cache_finish_replay(&source->cache,
						     is_refused ? ABSENCE_UNEXPLAINED : absence,
						     on_deleted, source);
		if (is_refused && each->purpose == PURPOSE_STATES)
			of_own = ABSENCE_UNEXPLAINED;
	}
	own_topics_finish_replay(inbox->own, of_own);
	end_pending(inbox, true); /* a source that was saved during this replay gets the next one */
}

struct retained_cache *inbox_cache(struct inbox *inbox, size_t index)
{
	if (index < inbox->sources.count)
		return &inbox->sources.items[index].cache;
	return index == inbox->sources.count ? own_topics_cache(inbox->own) : NULL;
}

json_t *inbox_save(const struct inbox *inbox, bool stopping)
{
	return allocated(json_pack("{so so*}", "heard", own_topics_save(inbox->own, stopping),
				   "sources", stopping ? save_sources(&inbox->sources) : NULL));
}

/* After a long downtime the sources' values are not restored, so every replay must count as new. */
void inbox_restore(struct inbox *inbox, const json_t *saved, msec downtime)
{
	own_topics_restore(inbox->own, json_object_get(saved, "heard"));
	if (downtime < LONGEST_DOWNTIME)
		restore_sources(&inbox->sources, json_object_get(saved, "sources"));
}
