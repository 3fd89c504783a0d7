/* The queue of messages, and which part of which one is showing. */
#pragma once

#include <sys/queue.h>

#include "proto/options.h"

struct message {
	TAILQ_ENTRY(message) link;
	char *text;
	struct options options;
	msec waiting_since;
	bool seen, was_interrupted;
	bool is_overdue; /* endless, and has waited so long that it gets one turn */
};

/* Owns its messages. Start with { 0 } and TAILQ_INIT(). */
struct messages {
	TAILQ_HEAD(message_list, message) queue; /* by arrival */
	size_t count;
	struct message *showing; /* or NULL */
	msec showing_since;
	int part;
	msec part_started;    /* NEVER until it is drawn */
	msec first_update_at; /* while an equally urgent message waited; or NEVER */
	uint64_t dropped;     /* for their ttl, or to make room */
};

/* Makes a deep copy, for messages_clear(). */
void messages_copy(struct messages *copy, const struct messages *messages);

/* How many are queued, apart from the one that shows. */
size_t messages_waiting(const struct messages *messages);

/* Queues a copy of the text, which may be invalid UTF-8, or updates the message with the same
 * id. */
bool messages_add(struct messages *messages, const char *bytes, const struct options *options,
		  msec now, struct error *error);

/* The one with this id, or NULL. */
struct message *messages_find(const struct messages *messages, const char *id);

/* Frees the message. */
void messages_remove(struct messages *messages, struct message *message);

/* Frees every message, and leaves the queue ready for use. */
void messages_clear(struct messages *messages);

/* Drops those that have waited too long, and makes `showing` the one that should cover a screen
 * of this priority. Returns when the next one would be dropped, or NEVER. */
msec messages_select(struct messages *messages, enum priority screen, msec now);

/* Starts the time of the part that shows, unless it has started. */
void messages_note_drawn(struct messages *messages, msec now);

/* When the showing part is over, for a message of so many parts; NEVER if nothing would follow. */
msec messages_deadline(const struct messages *messages, int parts);

/* Goes on to the next part or message. Call messages_select() afterwards. */
void messages_end_part(struct messages *messages, int parts, msec now);

/* Whether any message, showing or waiting, has the priority alert. */
bool messages_have_alert(const struct messages *messages);

static inline bool message_is_forever(const struct message *message)
{
	return message->options.duration == NEVER;
}
