#include "services/mqtt/incoming/inbox.h"

#include <stdlib.h>

#include "host/clock.h"
#include "proto/base/alloc.h"

struct inbox *inbox_new(struct hub *hub, struct inbox_listener listener)
{
	struct inbox *inbox = xcalloc(1, sizeof *inbox);

	inbox->hub = inbox->sources.hub = hub;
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

	mqtt_sources_configure(&inbox->sources);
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

static bool pass_to_reader(struct source_reader *reader, const struct mqtt_message *message,
			   enum received_as received, struct shared_message *shared,
			   struct error *error)
{
	bool is_repeat = retained_cache_receive(&reader->cache, message, received) == CHANGE_NONE;

	if (!source_reader_feed(reader, shared, clock_now(), is_repeat, error))
		return false;
	if (!is_repeat)
		retained_cache_note_applied(&reader->cache, message);
	return true;
}

struct inbox_result inbox_receive(struct inbox *inbox, const struct mqtt_message *message)
{
	size_t count = subscriptions_match(&inbox->subscriptions, message->topic);
	struct shared_message shared = { .arrival = arrival_of(message) };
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
		for (struct source_reader *reader = each->readers; reader; reader = reader->next) {
			if (pass_to_reader(reader, message, received, &shared, &error) ||
			    is_refused)
				continue;
			inbox->listener.refused(inbox->listener.owner, message->topic, &error);
			is_refused = true;
		}
		if (!own && (each->purpose == PURPOSE_EVENTS || each->purpose == PURPOSE_STATES))
			own = each;
	}
	shared_message_free(&shared);
	if (own)
		own_topics_receive(inbox->own, message, how_received(inbox, message, own));
	return result;
}

void inbox_catch_up(struct inbox *inbox, const struct mqtt_message *message, struct instant heard,
		    size_t *work)
{
	size_t count = subscriptions_match(&inbox->subscriptions, message->topic);
	AUTO(shared_message) shared = { .arrival = arrival_of(message) };
	struct error shown_by_why;

	shared.arrival.work = *work;
	for (size_t i = 0; i < count; i++) {
		const struct mqtt_subscription *each = inbox->subscriptions.found[i];

		for (struct source_reader *reader = each->readers; reader; reader = reader->next)
			if (reader->is_new)
				source_reader_feed(reader, &shared, heard, false, &shown_by_why);
	}
	*work = shared.arrival.work;
}

void inbox_finish_replay(struct inbox *inbox, enum absence absence)
{
	enum absence of_own = absence;

	for (size_t i = 0; i < inbox->subscriptions.count; i++) {
		const struct mqtt_subscription *each = &inbox->subscriptions.items[i];
		enum absence of_each = each->state.is_refused ? ABSENCE_UNEXPLAINED : absence;
		/* A source that was saved during this replay gets the next one. */
		bool is_due = each->state.stage == SUBSCRIPTION_DUE && !each->state.is_skipped;

		for (struct source_reader *reader = each->readers; reader; reader = reader->next) {
			source_reader_finish_replay(reader, of_each);
			reader->is_awaited &= is_due;
		}
		if (each->state.is_refused && each->purpose == PURPOSE_STATES)
			of_own = ABSENCE_UNEXPLAINED;
	}
	own_topics_finish_replay(inbox->own, of_own);
	mqtt_sources_update_pending(&inbox->sources);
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
	mqtt_sources_restore(&inbox->sources, json_object_get(saved, "sources"), downtime);
	subscriptions_free(&inbox->subscriptions);
	inbox->subscriptions = subscriptions_plan(mqtt_settings(inbox->hub->config),
						  &inbox->sources, &(struct subscriptions){ 0 });
}
