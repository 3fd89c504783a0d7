/* Publishes the messages of actions, and finds out what became of each. */
#pragma once

#include "hub/request.h"
#include "services/mqtt/link/broker.h"

struct publisher;

/* Borrows the broker, which must outlive it. */
struct publisher *publisher_new(struct event_base *events, struct broker *broker);

/* Fails the messages that have no outcome yet. */
void publisher_free(struct publisher *publisher);

/* As hub_publish(). */
bool publisher_add(struct publisher *publisher, const struct publish_request *request,
		   struct completion completion, struct error *error);

/* Takes any answer of the broker, and ignores those that are for others. refusal is NULL unless the
 * broker has refused a publication. */
void publisher_note_answer(struct publisher *publisher, int request, const struct error *refusal);

/* Call when the connection has ended. */
void publisher_note_lost(struct publisher *publisher);
