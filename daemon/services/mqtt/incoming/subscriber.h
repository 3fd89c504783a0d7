/* Asks the broker for the inbox's subscriptions, and deals with those that it refuses. */
#ifndef LCDMUX_MQTT_SUBSCRIBER_H
#define LCDMUX_MQTT_SUBSCRIBER_H

#include "services/mqtt/incoming/inbox.h"
#include "services/mqtt/link/broker.h"

/* Start with the first two set, which are borrowed. */
struct subscriber {
	struct inbox *inbox;
	struct broker *broker;
	unsigned round;
	bool one_by_one; /* to find the filter over which the broker hangs up */
};

/* Makes every subscription due, as on a new connection. */
void subscriber_renew(struct subscriber *subscriber);

/* Starts a round for those that are due: their ledgers await replays from here on. */
void subscriber_prepare(struct subscriber *subscriber);

/* Returns false if some must wait for an answer first; call it again after each. */
bool subscriber_ask(struct subscriber *subscriber);
void subscriber_note_answer(struct subscriber *subscriber, int request, bool refused);
void subscriber_note_lost(struct subscriber *subscriber);

/* Each ends subscriptions: the witness; those that a reload has dropped; those that a later run
 * may not want, which would otherwise stay in the session. */
void subscriber_drop_witness(struct subscriber *subscriber);
void subscriber_drop_old(struct subscriber *subscriber, const struct subscriptions *old);
void subscriber_drop_sources(struct broker *broker, const struct subscriptions *subscriptions);

#endif
