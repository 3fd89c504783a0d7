#include "services/mqtt/incoming/resync.h"

#include <stdlib.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/throttle.h"
#include "host/timer.h"
#include "proto/base/alloc.h"

#define REPLAY_TIMEOUT (5 * SECOND)	   /* for a broker that neither answers nor replays */
#define LATE_REPLAY_WAIT (3 * SECOND / 10) /* some brokers replay after the barrier */

/* Beyond this many replays, Mosquitto drops those that the network does not take at once. */
enum { MAX_RELIABLE_REPLAYS = 1000 };

enum resync_kind {
	RESYNC_NONE,
	RESYNC_FULL,	  /* after connecting */
	RESYNC_ADDITIONS, /* after a reload */
	RESYNC_RECHECK,	  /* under MQTT 3.1.1: finds out whether live messages were retained */
};

struct resync {
	struct inbox *inbox;
	struct broker *broker;
	void (*done)(void *owner);
	void *owner;
	struct timer *timer;

	unsigned round;
	bool one_by_one; /* to find the filter over which the broker hangs up */

	enum resync_kind kind;
	int barrier; /* its request number, once it is sent */
	bool barrier_returned, has_marker;
	size_t replays;
	json_t *rechecked; /* topics, as keys */

	bool is_online, wants_additions, wants_recheck;
	struct throttle rechecks, topic_changes;
};

/* Steps through the subscriptions: start with NULL. Returns NULL at the end. */
static struct mqtt_subscription *next(const struct resync *resync, struct mqtt_subscription *last)
{
	const struct subscriptions *all = &resync->inbox->subscriptions;
	struct mqtt_subscription *following = last ? last + 1 : all->items;

	return following < all->items + all->count ? following : NULL;
}

static bool serves_only(const struct mqtt_subscription *subscription, enum purpose purpose)
{
	return subscription->purpose == purpose && !subscription->readers;
}

/* With discovery off, its topic is read only to remove a device that an earlier run announced. */
static bool is_clean_up(const struct resync *resync, const struct mqtt_subscription *subscription)
{
	return serves_only(subscription, PURPOSE_DISCOVERY) &&
	       !mqtt_settings(resync->inbox->hub->config)->discovery;
}

static bool has_cached_topics(struct inbox *inbox)
{
	const struct retained_cache *cache;

	for (size_t i = 0; (cache = inbox_cache(inbox, i)); i++)
		if (cache->count)
			return true;
	return false;
}

/* The state marker is needed only if something is cached that may have been deleted. */
static void make_all_due(struct resync *resync)
{
	bool needs_marker = has_cached_topics(resync->inbox);

	for (struct mqtt_subscription *each = NULL; (each = next(resync, each));) {
		bool is_needless = serves_only(each, PURPOSE_STATE_MARKER) && !needs_marker;

		each->state.stage = is_needless ? SUBSCRIPTION_DONE : SUBSCRIPTION_DUE;
		each->state.request = 0;
	}
}

/* Starts a round for the subscriptions that are due. Rounds count on from the uptime, so that their
 * identifiers differ from those which an earlier run has left in the session. */
static void start_round(struct resync *resync)
{
	bool has_identifiers = broker_status(resync->broker)->has_identifiers;

	resync->round = resync->round ? resync->round + 1 : (unsigned)clock_uptime();
	for (struct mqtt_subscription *each = NULL; (each = next(resync, each));) {
		struct subscription_state *state = &each->state;
		bool flags_live = has_identifiers && each->purpose != PURPOSE_EVENTS;

		if (state->stage != SUBSCRIPTION_DUE)
			continue;
		state->is_replaying = true;
		state->identifier = flags_live ? subscription_identifier(each, resync->round) : 0;
		for (struct source_reader *reader = each->readers; reader; reader = reader->next) {
			reader->has_changed = false;
			retained_cache_await_replay(&reader->cache);
		}
	}
}

/* QoS 1 makes the broker queue commands while we are away. Sources use QoS 0, so that their many
 * messages cannot fill that queue. An own topic is subscribed to twice: at QoS 0 for its replay,
 * which must never be queued and later be taken for a live message, and then at QoS 1. */
static void subscribe(const struct resync *resync, struct mqtt_subscription *subscription)
{
	const struct broker_status *status = broker_status(resync->broker);
	bool is_own =
		subscription->purpose == PURPOSE_EVENTS || subscription->purpose == PURPOSE_STATES;
	struct subscribe_options how = { .flags_live = subscription->state.identifier };

	how.qos = is_own && status->speaks_5 && !how.flags_live;
	if (status->has_identifiers)
		how.identifier = subscription_identifier(subscription, resync->round);
	subscription->state.stage = SUBSCRIPTION_SENT;
	subscription->state.request = broker_subscribe(resync->broker, subscription->filter, how);
	if (is_own && how.flags_live) {
		how.qos = 1;
		how.skips_replay = true;
		broker_subscribe(resync->broker, subscription->filter, how);
	}
}

/* Returns false if some subscriptions must wait for an answer; call it again after each answer. */
static bool subscribe_due(struct resync *resync)
{
	for (struct mqtt_subscription *each = NULL; (each = next(resync, each));)
		if (resync->one_by_one && each->state.stage == SUBSCRIPTION_SENT)
			return false;
	for (enum purpose purpose = 0; purpose < PURPOSE_COUNT; purpose++) {
		for (struct mqtt_subscription *each = NULL; (each = next(resync, each));) {
			/* One that a reload has made due since belongs to the next round. */
			if (each->purpose != purpose || each->state.stage != SUBSCRIPTION_DUE ||
			    !each->state.is_replaying)
				continue;
			if (each->state.is_skipped) {
				each->state.stage = SUBSCRIPTION_DONE;
				continue;
			}
			subscribe(resync, each);
			if (resync->one_by_one)
				return false;
		}
	}
	resync->one_by_one = false;
	return true;
}

static void set_refused(const struct resync *resync, struct mqtt_subscription *subscription,
			bool refused)
{
	struct error why;

	subscription->state.stage = SUBSCRIPTION_DONE;
	if (is_clean_up(resync, subscription))
		return;
	error_format(&why, ERROR_DENIED,
		     "the MQTT broker refused the subscription to %.200s; allow this login to read "
		     "it in the broker's access rules",
		     subscription->filter);
	if (refused && !subscription->state.is_refused)
		log_warning("%s", why.text);
	for (const struct source_reader *reader = subscription->readers; reader;
	     reader = reader->next)
		source_reader_note_refusal(reader, refused ? why.text : NULL);
	subscription->state.is_refused = refused;
}

/* Some brokers hang up instead of refusing a subscription. So the next connection subscribes one by
 * one, and the filter at which it ends is skipped from then on, unless it is under the display's
 * own base. After an outage with another cause, the skipped filters are tried again. */
static void find_fatal_filter(struct resync *resync)
{
	const struct mqtt_settings *settings = mqtt_settings(resync->inbox->hub->config);
	bool was_asking = false;

	for (struct mqtt_subscription *each = NULL; (each = next(resync, each));) {
		if (each->state.stage != SUBSCRIPTION_SENT)
			continue;

		struct destination to = destination_of(settings, each->filter);

		was_asking = true;
		each->state.stage = SUBSCRIPTION_DUE;
		if (is_clean_up(resync, each) ||
		    (resync->one_by_one && (!to.route || to.is_group))) {
			each->state.is_skipped = true;
			set_refused(resync, each, true);
		}
	}
	for (struct mqtt_subscription *each = NULL; (each = next(resync, each));)
		each->state.is_skipped &= was_asking || is_clean_up(resync, each);
	resync->one_by_one = was_asking;
}

void resync_unsubscribe_sources(struct resync *resync, const struct subscriptions *subscriptions)
{
	for (size_t i = 0; i < subscriptions->count; i++)
		if (subscriptions->items[i].purpose == PURPOSE_SOURCES &&
		    broker_status(resync->broker)->speaks_5)
			broker_unsubscribe(resync->broker, subscriptions->items[i].filter);
}

static void proceed(struct resync *resync)
{
	if (!resync->barrier && (resync->kind == RESYNC_RECHECK || subscribe_due(resync)))
		resync->barrier = broker_send_barrier(resync->broker);
	timer_set(resync->timer, clock_mono() + REPLAY_TIMEOUT);
}

static void begin(struct resync *resync, enum resync_kind kind)
{
	resync->kind = kind;
	resync->barrier = 0;
	resync->replays = 0;
	resync->barrier_returned = resync->has_marker = false;
	if (kind != RESYNC_RECHECK) {
		resync->wants_additions = false;
		own_topics_begin_resync(resync->inbox->own);
		start_round(resync);
	}
	proceed(resync);
}

/* Subscribing to the topic alone makes the broker replay it and nothing else. */
static void begin_recheck(struct resync *resync)
{
	struct inbox *inbox = resync->inbox;
	struct retained_cache *cache;
	const char *topic;
	json_t *unused;

	resync->wants_recheck = false;
	for (size_t i = 0; (cache = inbox_cache(inbox, i)); i++)
		retained_cache_begin_recheck(cache, resync->rechecked);
	if (!json_object_size(resync->rechecked)) {
		timer_set(resync->timer,
			  inbox->sources.has_new_topics ? clock_mono() + SECOND : NEVER);
		return;
	}
	json_object_foreach(resync->rechecked, topic, unused)
		broker_subscribe(resync->broker, topic, (struct subscribe_options){ 0 });
	inbox->is_rechecking = true;
	begin(resync, RESYNC_RECHECK);
}

static void begin_next(struct resync *resync)
{
	if (resync->kind != RESYNC_NONE || !resync->is_online)
		return;
	if (resync->wants_additions)
		begin(resync, RESYNC_ADDITIONS);
	else if (resync->wants_recheck || resync->inbox->sources.has_new_topics)
		timer_set_if_sooner(resync->timer, 0);
}

static void reset(struct resync *resync)
{
	struct inbox *inbox = resync->inbox;
	const char *topic;
	json_t *unused;

	json_object_foreach(resync->rechecked, topic, unused)
		if (!subscriptions_find(&inbox->subscriptions, topic))
			broker_unsubscribe(resync->broker, topic);
	json_object_clear(resync->rechecked);
	for (struct mqtt_subscription *each = NULL; (each = next(resync, each));) {
		each->state.is_replaying = false;
		if (serves_only(each, PURPOSE_STATE_MARKER) && each->state.request) {
			broker_unsubscribe(resync->broker, each->filter);
			each->state.request = 0;
		}
	}
	own_topics_end_resync(inbox->own);
	inbox->is_rechecking = false;
	resync->kind = RESYNC_NONE;
	timer_set(resync->timer, NEVER);
}

/* A missing replay means a deletion only after an outage, and only if the broker still has the
 * state marker. Otherwise the broker has lost the message. */
static enum absence explain_absence(const struct resync *resync)
{
	if (!resync->barrier_returned || resync->replays >= MAX_RELIABLE_REPLAYS)
		return ABSENCE_UNEXPLAINED;
	return resync->kind == RESYNC_FULL && resync->has_marker ? ABSENCE_DELETED : ABSENCE_LOST;
}

static void finish(struct resync *resync)
{
	bool was_full = resync->kind == RESYNC_FULL;

	if (!resync->barrier) {
		resync->one_by_one = false;
		subscribe_due(resync);
	}
	inbox_finish_replay(resync->inbox, explain_absence(resync));
	reset(resync);
	if (was_full)
		resync->done(resync->owner);
	begin_next(resync);
}

static void finish_unless_waiting(struct resync *resync)
{
	const struct retained_cache *cache;

	for (size_t i = 0; (cache = inbox_cache(resync->inbox, i)); i++) {
		if (retained_cache_is_waiting(cache)) {
			timer_set(resync->timer, clock_mono() + LATE_REPLAY_WAIT);
			return;
		}
	}
	finish(resync);
}

/* Commands wait during a resync, so resyncs that other devices' messages cause are throttled. */
static void on_timer(void *owner)
{
	struct resync *resync = owner;
	const struct inbox *inbox = resync->inbox;
	msec now = clock_mono();

	if (resync->kind != RESYNC_NONE)
		finish(resync);
	else if (inbox->sources.has_new_topics && throttle_allows(&resync->topic_changes, now))
		inbox->listener.topics_changed(inbox->listener.owner);
	else if (resync->wants_recheck && throttle_allows(&resync->rechecks, now))
		begin_recheck(resync);
	else if (inbox->sources.has_new_topics || resync->wants_recheck)
		timer_set(resync->timer, now + SECOND);
}

void resync_note_connected(struct resync *resync)
{
	resync->is_online = true;
	make_all_due(resync);
	retained_cache_await_replay(own_topics_cache(resync->inbox->own));
	begin(resync, RESYNC_FULL);
}

void resync_note_lost(struct resync *resync)
{
	if (!resync->is_online)
		return;
	resync->is_online = resync->wants_recheck = false;
	find_fatal_filter(resync);
	reset(resync);
}

void resync_note_answer(struct resync *resync, int request, bool refused)
{
	for (struct mqtt_subscription *each = NULL; (each = next(resync, each));)
		if (each->state.stage == SUBSCRIPTION_SENT && each->state.request == request)
			set_refused(resync, each, refused);
	if (resync->kind == RESYNC_NONE || resync->barrier_returned)
		return;
	resync->barrier_returned = request == resync->barrier;
	if (resync->barrier_returned) {
		for (struct mqtt_subscription *each = NULL; (each = next(resync, each));)
			each->state.is_replaying = false;
		finish_unless_waiting(resync);
	} else {
		proceed(resync);
	}
}

/* An unwanted message comes from a subscription that an earlier configuration has left in the
 * session. Its filter is unknown, so only a new session ends it. */
void resync_note_message(struct resync *resync, struct inbox_result result)
{
	struct broker *broker = resync->broker;

	resync->wants_recheck |= !broker_status(broker)->has_identifiers && !result.is_replay;
	if (resync->kind == RESYNC_NONE) {
		if (!result.was_wanted && broker_status(broker)->resumed)
			broker_start_new_session(broker);
		begin_next(resync);
	} else if (result.is_replay || result.is_state_marker) {
		resync->has_marker |= result.is_state_marker;
		resync->replays++;
		if (!resync->barrier_returned)
			timer_set(resync->timer, clock_mono() + REPLAY_TIMEOUT);
	}
}

void resync_follow_reload(struct resync *resync, const struct subscriptions *old)
{
	for (size_t i = 0; i < old->count; i++)
		if (!subscriptions_find(&resync->inbox->subscriptions, old->items[i].filter))
			broker_unsubscribe(resync->broker, old->items[i].filter);
	resync->wants_additions = true;
	begin_next(resync);
}

struct resync *resync_new(struct inbox *inbox, struct broker *broker, void (*done)(void *owner),
			  void *owner)
{
	struct resync *resync = xcalloc(1, sizeof *resync);

	*resync = (struct resync){ .inbox = inbox,
				   .broker = broker,
				   .done = done,
				   .owner = owner,
				   .timer = timer_new(inbox->hub->events, on_timer, resync),
				   .rechecked = allocated(json_object()) };
	return resync;
}

void resync_free(struct resync *resync)
{
	reset(resync);
	json_decref(resync->rechecked);
	timer_free(resync->timer);
	free(resync);
}
