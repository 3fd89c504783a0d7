#include "services/mqtt/incoming/census.h"

#include <stdlib.h>

#include "host/clock.h"
#include "host/throttle.h"
#include "host/timer.h"
#include "proto/base/alloc.h"

#define PATIENCE (5 * SECOND)	/* with a broker that neither answers nor replays */
#define GRACE (3 * SECOND / 10) /* some brokers look up retained messages in the background */

/* Past so many, Mosquitto drops replays that the network does not take at once. */
enum { MOST_CERTAIN_REPLAYS = 1000 };

enum census_kind {
	CENSUS_NONE,
	CENSUS_WHOLE,	 /* after connecting */
	CENSUS_ADDITION, /* after a reload */
	CENSUS_INQUIRY,	 /* under 3.1.1: whether live messages were retained */
};

struct census {
	struct subscriber subscriber;
	void (*done)(void *owner);
	void *owner;
	struct timer *timer;

	enum census_kind kind;
	int receipt; /* the request, once it is made */
	bool has_receipt, has_witness;
	size_t replays;
	json_t *inquired; /* topics, as keys */

	bool is_online, wants_addition, wants_inquiry;
	struct throttle inquiries;
};

static void proceed(struct census *census)
{
	if (!census->receipt &&
	    (census->kind == CENSUS_INQUIRY || subscriber_ask(&census->subscriber)))
		census->receipt = broker_ask_receipt(census->subscriber.broker);
	timer_set(census->timer, clock_mono() + PATIENCE);
}

static void begin(struct census *census, enum census_kind kind)
{
	struct inbox *inbox = census->subscriber.inbox;

	census->kind = kind;
	census->receipt = 0;
	census->replays = 0;
	census->has_receipt = census->has_witness = false;
	if (kind != CENSUS_INQUIRY) {
		census->wants_addition = false;
		recall_begin_outage(&inbox->recall);
		intake_hold(inbox->intake);
		subscriber_prepare(&census->subscriber);
	}
	proceed(census);
}

/* Subscribing to the topic alone makes the broker replay it and nothing else. */
static void begin_inquiry(struct census *census)
{
	struct inbox *inbox = census->subscriber.inbox;
	struct ledger *ledger;
	const char *topic;
	json_t *unused;

	census->wants_inquiry = false;
	for (size_t i = 0; (ledger = inbox_ledger(inbox, i)); i++)
		ledger_ask(ledger, census->inquired);
	if (!json_object_size(census->inquired))
		return;
	json_object_foreach(census->inquired, topic, unused)
		broker_subscribe(census->subscriber.broker, topic, (struct subscribing){ 0 });
	inbox->is_asking = true;
	begin(census, CENSUS_INQUIRY);
}

static void begin_next(struct census *census)
{
	if (census->kind != CENSUS_NONE || !census->is_online)
		return;
	if (census->wants_addition)
		begin(census, CENSUS_ADDITION);
	else if (census->wants_inquiry)
		timer_hasten(census->timer, 0);
}

static void end_replays(const struct census *census)
{
	const struct subscriptions *all = &census->subscriber.inbox->subscriptions;

	for (size_t i = 0; i < all->count; i++)
		all->items[i].state.is_replaying = false;
}

static void end(struct census *census)
{
	struct inbox *inbox = census->subscriber.inbox;
	const char *topic;
	json_t *unused;

	json_object_foreach(census->inquired, topic, unused)
		if (!subscriptions_find(&inbox->subscriptions, topic))
			broker_unsubscribe(census->subscriber.broker, topic);
	json_object_clear(census->inquired);
	end_replays(census);
	subscriber_drop_witness(&census->subscriber);
	recall_end_outage(&inbox->recall);
	intake_release(inbox->intake);
	inbox->is_asking = false;
	census->kind = CENSUS_NONE;
	timer_set(census->timer, NEVER);
}

/* Only an outage can hide a deletion, and only a broker that still has our `state` shows one. */
static enum absence explain_absence(const struct census *census)
{
	if (!census->has_receipt || census->replays >= MOST_CERTAIN_REPLAYS)
		return ABSENCE_UNEXPLAINED;
	return census->kind == CENSUS_WHOLE && census->has_witness ? ABSENCE_DELETED : ABSENCE_LOST;
}

static void conclude(struct census *census)
{
	bool was_whole = census->kind == CENSUS_WHOLE;

	if (!census->receipt) {
		census->subscriber.one_by_one = false;
		subscriber_ask(&census->subscriber);
	}
	inbox_settle(census->subscriber.inbox, explain_absence(census));
	end(census);
	if (was_whole)
		census->done(census->owner);
	begin_next(census);
}

static void conclude_unless_waiting(struct census *census)
{
	const struct ledger *ledger;

	for (size_t i = 0; (ledger = inbox_ledger(census->subscriber.inbox, i)); i++) {
		if (ledger_is_waiting(ledger)) {
			timer_set(census->timer, clock_mono() + GRACE);
			return;
		}
	}
	conclude(census);
}

static void on_timer(void *owner)
{
	struct census *census = owner;
	msec now = clock_mono();

	if (census->kind != CENSUS_NONE)
		conclude(census);
	else if (throttle_allows(&census->inquiries, now))
		begin_inquiry(census);
	else
		timer_set(census->timer, now + SECOND);
}

void census_note_connected(struct census *census)
{
	census->is_online = true;
	subscriber_renew(&census->subscriber);
	ledger_await(&census->subscriber.inbox->recall.ledger);
	begin(census, CENSUS_WHOLE);
}

void census_note_lost(struct census *census)
{
	if (!census->is_online)
		return;
	census->is_online = census->wants_inquiry = false;
	subscriber_note_lost(&census->subscriber);
	end(census);
}

void census_note_answer(struct census *census, int request, bool refused)
{
	subscriber_note_answer(&census->subscriber, request, refused);
	if (census->kind == CENSUS_NONE || census->has_receipt)
		return;
	census->has_receipt = request == census->receipt;
	if (census->has_receipt) {
		end_replays(census);
		conclude_unless_waiting(census);
	} else {
		proceed(census);
	}
}

/* A session can hold subscriptions of an earlier configuration; only a new one is rid of them. */
void census_note_message(struct census *census, struct sorting sorting)
{
	struct broker *broker = census->subscriber.broker;

	census->wants_inquiry |= !broker_status(broker)->has_identifiers && !sorting.is_replay;
	if (census->kind == CENSUS_NONE) {
		if (!sorting.was_wanted && broker_status(broker)->resumed)
			broker_start_afresh(broker);
		begin_next(census);
	} else if (sorting.is_replay || sorting.is_witness) {
		census->has_witness |= sorting.is_witness;
		census->replays++;
		if (!census->has_receipt)
			timer_set(census->timer, clock_mono() + PATIENCE);
	}
}

void census_follow_reload(struct census *census, const struct subscriptions *old)
{
	subscriber_drop_old(&census->subscriber, old);
	census->wants_addition = true;
	begin_next(census);
}

struct census *census_new(struct inbox *inbox, struct broker *broker, void (*done)(void *owner),
			  void *owner)
{
	struct census *census = xcalloc(1, sizeof *census);

	*census = (struct census){ .subscriber = { .inbox = inbox, .broker = broker },
				   .done = done,
				   .owner = owner,
				   .timer = timer_new(inbox->hub->events, on_timer, census),
				   .inquired = allocated(json_object()) };
	return census;
}

void census_free(struct census *census)
{
	end(census);
	json_decref(census->inquired);
	timer_free(census->timer);
	free(census);
}
