#include "services/mqtt/incoming/inbox.h"

#include <stdlib.h>

#include "board/keep.h"
#include "proto/base/alloc.h"

struct inbox *inbox_new(struct hub *hub, struct intake_listener listener)
{
	struct inbox *inbox = xcalloc(1, sizeof *inbox);

	inbox->hub = hub;
	inbox->listener = listener;
	recall_init(&inbox->recall, hub);
	inbox->intake = intake_new(&inbox->recall, listener);
	inbox_configure(inbox);
	return inbox;
}

void inbox_free(struct inbox *inbox)
{
	if (!inbox)
		return;
	intake_free(inbox->intake);
	ledger_free(&inbox->recall.ledger);
	subscriptions_free(&inbox->subscriptions);
	feeds_free(&inbox->feeds);
	free(inbox);
}

struct subscriptions inbox_configure(struct inbox *inbox)
{
	struct subscriptions old = inbox->subscriptions;

	feeds_configure(&inbox->feeds, inbox->hub);
	inbox->subscriptions = subscriptions_plan(&inbox->hub->config->mqtt, &inbox->feeds, &old);
	return old;
}

static enum retention retention_of(const struct inbox *inbox, const struct mqtt_message *message,
				   const struct mqtt_subscription *subscription)
{
	const struct subscription_state *state = &subscription->state;

	if (!state->identifier && !message->retained)
		return RETENTION_UNKNOWN;
	if (!state->identifier)
		return inbox->is_asking ? RETENTION_ANSWER : RETENTION_REPLAY;
	if (!message->retained)
		return RETENTION_NONE;
	if (message->identifier && message->identifier != state->identifier)
		return RETENTION_BEFORE;
	return state->is_replaying ? RETENTION_DURING : RETENTION_AFTER;
}

static struct arrival arrival_of(const struct mqtt_message *message)
{
	return (struct arrival){ .topic = message->topic,
				 .bytes = message->payload,
				 .length = message->length };
}

struct sorting inbox_take(struct inbox *inbox, const struct mqtt_message *message)
{
	size_t count = subscriptions_match(&inbox->subscriptions, message->topic);
	struct arrival arrival = arrival_of(message);
	struct sorting sorting = { 0 };
	bool is_refused = false, is_own = false;
	struct error error;
	uint64_t order = 0;

	for (size_t i = 0; i < count; i++) {
		const struct mqtt_subscription *each = inbox->subscriptions.found[i];

		if (!subscription_owns(each, message->identifier))
			continue;

		enum retention retention = retention_of(inbox, message, each);
		bool is_replay = message->retained && retention != RETENTION_BEFORE &&
				 retention != RETENTION_AFTER;

		sorting.was_wanted = true;
		sorting.is_replay |= is_replay;
		sorting.is_witness |= message->retained && each->purpose == PURPOSE_WITNESS;
		sorting.is_for_discovery |= each->purpose == PURPOSE_DISCOVERY;
		for (struct feed *feed = each->feeds; feed; feed = feed->next) {
			if (feed_hear(feed, message, retention, &arrival, &error) || is_refused)
				continue;
			inbox->listener.refused(inbox->listener.owner, message->topic, &error);
			is_refused = true;
		}
		if (!is_own && (each->purpose == PURPOSE_EVENTS || each->purpose == PURPOSE_STATES))
			is_own = recall_hear(&inbox->recall, message, retention, &order);
	}
	arrival_end(&arrival);
	if (is_own)
		intake_take(inbox->intake, message, order);
	return sorting;
}

void inbox_catch_up(struct inbox *inbox, const struct mqtt_message *message, struct instant heard)
{
	size_t count = subscriptions_match(&inbox->subscriptions, message->topic);
	struct arrival arrival = arrival_of(message);
	struct error shown_by_why;

	for (size_t i = 0; i < count; i++)
		for (struct feed *feed = inbox->subscriptions.found[i]->feeds; feed;
		     feed = feed->next)
			if (feed->is_new)
				feed_apply(feed, &arrival, heard, &shown_by_why);
	arrival_end(&arrival);
}

/* A deletion does what its empty message would have done. */
static void hear_deletion(void *owner, const struct ledger_entry *entry)
{
	struct inbox *inbox = owner;
	struct mqtt_message nothing = { .topic = entry->topic, .payload = "" };

	intake_defer(inbox->intake, &nothing, recall_order_of_deletion(&inbox->recall, entry));
}

void inbox_settle(struct inbox *inbox, enum absence absence)
{
	enum absence of_own = absence;

	for (size_t i = 0; i < inbox->subscriptions.count; i++) {
		const struct mqtt_subscription *each = &inbox->subscriptions.items[i];
		bool is_refused = each->state.is_refused;

		for (struct feed *feed = each->feeds; feed; feed = feed->next)
			feed_settle(feed, is_refused ? ABSENCE_UNEXPLAINED : absence);
		if (is_refused && each->purpose == PURPOSE_STATES)
			of_own = ABSENCE_UNEXPLAINED;
	}
	/* After a crash, an entry left in the file would pass for a deletion. */
	if (ledger_settle(&inbox->recall.ledger, of_own, hear_deletion, inbox) &&
	    of_own != ABSENCE_DELETED)
		hub_announce(inbox->hub, &(struct notice){ .kind = NOTICE_MUST_SAVE });
}

struct ledger *inbox_ledger(struct inbox *inbox, size_t index)
{
	if (index < inbox->feeds.count)
		return &inbox->feeds.items[index].ledger;
	return index == inbox->feeds.count ? &inbox->recall.ledger : NULL;
}

json_t *inbox_save(const struct inbox *inbox, bool stopping)
{
	return allocated(json_pack("{so so*}", "heard", recall_save(&inbox->recall, stopping),
				   "sources", stopping ? feeds_save(&inbox->feeds) : NULL));
}

/* A source that does not get its value back needs the replay. */
void inbox_restore(struct inbox *inbox, const json_t *saved, msec downtime)
{
	recall_restore(&inbox->recall, json_object_get(saved, "heard"));
	if (downtime < LONGEST_DOWNTIME)
		feeds_restore(&inbox->feeds, json_object_get(saved, "sources"));
}
