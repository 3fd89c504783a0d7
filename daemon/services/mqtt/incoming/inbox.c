#include "services/mqtt/incoming/inbox.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "proto/base/alloc.h"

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
static bool feed_store(struct source_reader *reader, struct arrival *arrival, struct instant now,
		       struct error *error)
{
	const struct source_settings *settings = reader->settings;
	char *key = settings->each ? key_of(settings->address, arrival->topic) : NULL;
	enum feed_result result = store_feed(board_store(reader->hub->board), settings->name, key,
					     arrival, now, error);

	free(key);
	if (result == FEED_BAD_JSON)
		log_warning("%.200s: %s", arrival->topic, error->text);
	if (result == FEED_TAKEN || result == FEED_BAD_JSON) {
		reader->has_changed = true;
		if (!settings->each) /* whose other entries may still be coming */
			store_set_pending(board_store(reader->hub->board), settings->name, false,
					  now);
		hub_touch_values(reader->hub);
	}
	return result != FEED_REFUSED;
}

/* configs is as for discovered_source_receive(). */
static void deliver(struct inbox *inbox, const struct source_reader *reader,
		    struct timed_message timed, json_t **configs)
{
	timed.filter = reader->filter;
	discovered_source_receive(reader->discovered, &timed, configs);
	inbox->has_new_topics |= discovered_source_wants_replay(reader->discovered);
}

static bool pass_to_reader(struct inbox *inbox, struct source_reader *reader,
			   const struct mqtt_message *message, enum received_as received,
			   struct arrival *arrival, json_t **configs, struct error *error)
{
	bool is_repeat = retained_cache_receive(&reader->cache, message, received) == CHANGE_NONE;
	struct timed_message timed = { .arrival = arrival,
				       .heard = clock_now(),
				       .is_repeat = is_repeat };

	if (reader->discovered)
		deliver(inbox, reader, timed, configs);
	else if (!is_repeat && !feed_store(reader, arrival, timed.heard, error))
		return false;
	if (!is_repeat)
		retained_cache_note_applied(&reader->cache, message);
	return true;
}

struct deletion {
	struct inbox *inbox;
	struct source_reader *reader;
};

/* Where several topics share one value, the deletion of one does not undo a message that another
 * has brought since the resync began. An announced entity outlasts its retained state. */
static void on_deleted(void *owner, const struct retained_entry *entry)
{
	const struct deletion *deletion = owner;
	struct source_reader *reader = deletion->reader;
	struct arrival empty = { .topic = entry->topic, .bytes = "" };
	json_t *configs = NULL;
	struct error unused;

	if (reader->discovered && strcmp(entry->topic, reader->settings->address) == 0)
		deliver(deletion->inbox, reader,
			(struct timed_message){ .arrival = &empty, .heard = clock_now() },
			&configs);
	else if (!reader->discovered && (reader->settings->each || !reader->has_changed))
		feed_store(reader, &empty, clock_now(), &unused);
	json_decref(configs);
	arrival_end(&empty);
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
	mqtt_sources_free(&inbox->sources);
	free(inbox);
}

struct subscriptions inbox_configure(struct inbox *inbox)
{
	struct subscriptions old = inbox->subscriptions;

	inbox->has_new_topics = false;
	mqtt_sources_configure(&inbox->sources, inbox->hub);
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
	json_t *configs = NULL;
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
		for (struct source_reader *reader = each->readers; reader; reader = reader->next) {
			if (pass_to_reader(inbox, reader, message, received, &arrival, &configs,
					   &error) ||
			    is_refused)
				continue;
			inbox->listener.refused(inbox->listener.owner, message->topic, &error);
			is_refused = true;
		}
		if (!own && (each->purpose == PURPOSE_EVENTS || each->purpose == PURPOSE_STATES))
			own = each;
	}
	json_decref(configs);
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
	struct timed_message timed = { .arrival = &arrival, .heard = heard };
	json_t *configs = NULL;
	struct error shown_by_why;

	arrival.work = *work;
	for (size_t i = 0; i < count; i++) {
		for (struct source_reader *reader = inbox->subscriptions.found[i]->readers; reader;
		     reader = reader->next) {
			if (reader->is_new && reader->discovered)
				deliver(inbox, reader, timed, &configs);
			else if (reader->is_new)
				feed_store(reader, &arrival, heard, &shown_by_why);
		}
	}
	json_decref(configs);
	*work = arrival.work;
	arrival_end(&arrival);
}

void inbox_begin_pending(struct inbox *inbox, bool only_new)
{
	struct store *store = board_store(inbox->hub->board);

	for (size_t i = 0; i < inbox->sources.count; i++) {
		const char *name = inbox->sources.items[i].settings->name;

		if ((inbox->sources.items[i].is_new || !only_new) &&
		    !inbox->sources.items[i].discovered && !store_holds(store, name, NULL))
			store_set_pending(store, name, true, clock_now());
	}
}

static void end_pending(struct inbox *inbox, bool only_subscribed)
{
	struct store *store = board_store(inbox->hub->board);
	uint64_t stamp = store_stamp(store);

	for (size_t i = 0; i < inbox->subscriptions.count; i++) {
		const struct mqtt_subscription *each = &inbox->subscriptions.items[i];

		if (only_subscribed && each->state.stage == SUBSCRIPTION_DUE &&
		    !each->state.is_skipped)
			continue;
		for (struct source_reader *reader = each->readers; reader; reader = reader->next) {
			reader->is_awaited = false;
			if (!reader->discovered)
				store_set_pending(store, reader->settings->name, false,
						  clock_now());
		}
	}
	mqtt_sources_update_pending(&inbox->sources);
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

		for (struct source_reader *reader = each->readers; reader; reader = reader->next)
			retained_cache_finish_replay(
				&reader->cache, is_refused ? ABSENCE_UNEXPLAINED : absence,
				on_deleted, &(struct deletion){ inbox, reader });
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
				   "sources",
				   stopping ? mqtt_sources_save(&inbox->sources) : NULL));
}

void inbox_restore(struct inbox *inbox, const json_t *saved, msec downtime)
{
	own_topics_restore(inbox->own, json_object_get(saved, "heard"));
	mqtt_sources_restore(&inbox->sources, inbox->hub, json_object_get(saved, "sources"),
			     downtime);
	subscriptions_free(&inbox->subscriptions);
	inbox->subscriptions = subscriptions_plan(mqtt_settings(inbox->hub->config),
						  &inbox->sources, &(struct subscriptions){ 0 });
}
