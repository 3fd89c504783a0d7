#include "services/mqtt/incoming/subscriber.h"

#include "host/clock.h"
#include "host/log.h"

/* The first one after NULL, and NULL after the last. */
static struct mqtt_subscription *next(const struct subscriber *subscriber,
				      struct mqtt_subscription *last)
{
	const struct subscriptions *all = &subscriber->inbox->subscriptions;
	struct mqtt_subscription *following = last ? last + 1 : all->items;

	return following < all->items + all->count ? following : NULL;
}

static bool is_only(const struct mqtt_subscription *subscription, enum purpose purpose)
{
	return subscription->purpose == purpose && !subscription->feeds;
}

/* With discovery off, its topic is read only to remove a device that an earlier run announced. */
static bool is_clean_up(const struct subscriber *subscriber,
			const struct mqtt_subscription *subscription)
{
	return is_only(subscription, PURPOSE_DISCOVERY) &&
	       !subscriber->inbox->hub->config->mqtt.discovery;
}

static bool has_ledger_entries(struct inbox *inbox)
{
	const struct ledger *ledger;

	for (size_t i = 0; (ledger = inbox_ledger(inbox, i)); i++)
		if (ledger->count)
			return true;
	return false;
}

void subscriber_renew(struct subscriber *subscriber)
{
	bool needs_witness = has_ledger_entries(subscriber->inbox);

	for (struct mqtt_subscription *each = NULL; (each = next(subscriber, each));) {
		bool is_needless = is_only(each, PURPOSE_WITNESS) && !needs_witness;

		each->state.stage = is_needless ? SUBSCRIPTION_SETTLED : SUBSCRIPTION_DUE;
		each->state.request = 0;
	}
}

/* The first round of a run should not look like the last one of the run before. */
void subscriber_prepare(struct subscriber *subscriber)
{
	bool has_identifiers = broker_status(subscriber->broker)->has_identifiers;

	subscriber->round = subscriber->round ? subscriber->round + 1 : (unsigned)clock_uptime();
	for (struct mqtt_subscription *each = NULL; (each = next(subscriber, each));) {
		struct subscription_state *state = &each->state;
		bool flags_live = has_identifiers && each->purpose != PURPOSE_EVENTS;

		if (state->stage != SUBSCRIPTION_DUE)
			continue;
		state->is_replaying = true;
		state->identifier =
			flags_live ? subscription_identifier(each, subscriber->round) : 0;
		for (struct feed *feed = each->feeds; feed; feed = feed->next)
			feed_await(feed);
	}
}

/* QoS 1 makes the broker queue commands while we are away. Sources do without, lest their flood
 * crowd those out. Replays come at QoS 0, so that none is ever queued and then taken for news. */
static void ask(const struct subscriber *subscriber, struct mqtt_subscription *subscription)
{
	const struct broker_status *status = broker_status(subscriber->broker);
	bool is_own =
		subscription->purpose == PURPOSE_EVENTS || subscription->purpose == PURPOSE_STATES;
	struct subscribing how = { .flags_live = subscription->state.identifier };

	how.qos = is_own && status->speaks_5 && !how.flags_live;
	if (status->has_identifiers)
		how.identifier = subscription_identifier(subscription, subscriber->round);
	subscription->state.stage = SUBSCRIPTION_ASKED;
	subscription->state.request =
		broker_subscribe(subscriber->broker, subscription->filter, how);
	if (is_own && how.flags_live) {
		how.qos = 1;
		how.skips_replay = true;
		broker_subscribe(subscriber->broker, subscription->filter, how);
	}
}

bool subscriber_ask(struct subscriber *subscriber)
{
	for (struct mqtt_subscription *each = NULL; (each = next(subscriber, each));)
		if (subscriber->one_by_one && each->state.stage == SUBSCRIPTION_ASKED)
			return false;
	for (enum purpose purpose = 0; purpose < PURPOSE_COUNT; purpose++) {
		for (struct mqtt_subscription *each = NULL; (each = next(subscriber, each));) {
			/* One that a reload has made due since belongs to the next round. */
			if (each->purpose != purpose || each->state.stage != SUBSCRIPTION_DUE ||
			    !each->state.is_replaying)
				continue;
			if (each->state.is_shunned) {
				each->state.stage = SUBSCRIPTION_SETTLED;
				continue;
			}
			ask(subscriber, each);
			if (subscriber->one_by_one)
				return false;
		}
	}
	subscriber->one_by_one = false;
	return true;
}

static void set_refused(const struct subscriber *subscriber, struct mqtt_subscription *subscription,
			bool refused)
{
	struct hub *hub = subscriber->inbox->hub;
	struct error why;

	subscription->state.stage = SUBSCRIPTION_SETTLED;
	if (is_clean_up(subscriber, subscription))
		return;
	error_format(&why, ERROR_DENIED,
		     "the MQTT broker refused the subscription to %.200s; allow this login to read "
		     "it in the broker's access rules",
		     subscription->filter);
	if (refused && !subscription->state.is_refused)
		log_warning("%s", why.text);
	for (const struct feed *feed = subscription->feeds; feed; feed = feed->next)
		store_set_note(board_store(hub->board), feed->source->name,
			       refused ? why.text : NULL);
	subscription->state.is_refused = refused;
}

void subscriber_note_answer(struct subscriber *subscriber, int request, bool refused)
{
	for (struct mqtt_subscription *each = NULL; (each = next(subscriber, each));)
		if (each->state.stage == SUBSCRIPTION_ASKED && each->state.request == request)
			set_refused(subscriber, each, refused);
}

/* Some brokers hang up where others refuse. Without its own topics the display is of no use, so it
 * keeps asking for those. An outage of another kind gives the shunned ones a new chance. */
void subscriber_note_lost(struct subscriber *subscriber)
{
	const struct mqtt_settings *settings = &subscriber->inbox->hub->config->mqtt;
	bool was_asking = false;

	for (struct mqtt_subscription *each = NULL; (each = next(subscriber, each));) {
		if (each->state.stage != SUBSCRIPTION_ASKED)
			continue;

		struct destination to = destination_of(settings, each->filter);

		was_asking = true;
		each->state.stage = SUBSCRIPTION_DUE;
		if (is_clean_up(subscriber, each) ||
		    (subscriber->one_by_one && (!to.route || to.is_group))) {
			each->state.is_shunned = true;
			set_refused(subscriber, each, true);
		}
	}
	for (struct mqtt_subscription *each = NULL; (each = next(subscriber, each));)
		each->state.is_shunned &= was_asking || is_clean_up(subscriber, each);
	subscriber->one_by_one = was_asking;
}

void subscriber_drop_witness(struct subscriber *subscriber)
{
	for (struct mqtt_subscription *each = NULL; (each = next(subscriber, each));) {
		if (is_only(each, PURPOSE_WITNESS) && each->state.request) {
			broker_unsubscribe(subscriber->broker, each->filter);
			each->state.request = 0;
		}
	}
}

void subscriber_drop_old(struct subscriber *subscriber, const struct subscriptions *old)
{
	for (size_t i = 0; i < old->count; i++)
		if (!subscriptions_find(&subscriber->inbox->subscriptions, old->items[i].filter))
			broker_unsubscribe(subscriber->broker, old->items[i].filter);
}

void subscriber_drop_sources(struct broker *broker, const struct subscriptions *subscriptions)
{
	for (size_t i = 0; i < subscriptions->count; i++)
		if (subscriptions->items[i].purpose == PURPOSE_NONE &&
		    broker_status(broker)->speaks_5)
			broker_unsubscribe(broker, subscriptions->items[i].filter);
}
