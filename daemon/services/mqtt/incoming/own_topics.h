/* Applies the messages on the display's own topics and its groups', such as BASE/screen/NAME.
 * Several topics can set one thing, so order matters: messages are queued while a long `cmd` runs,
 * and during a resync, whose replays come in no useful order. No I/O. */
#pragma once

#include "hub/routes.h"
#include "services/mqtt/incoming/retained_cache.h"
#include "services/mqtt/settings.h"

/* Where an incoming topic leads. */
struct destination {
	const struct route *route; /* NULL if the topic is not one of the display's */
	const char *path;	   /* the part of the topic after the base */
	bool is_group;
	/* The screen that it sets, or empty. Too long a name stays too long. */
	char screen[MAX_NAME_LENGTH + 2];
	bool is_row; /* it sets only one row of that screen */
};

struct destination destination_of(const struct mqtt_settings *settings, const char *topic);

/* Only refused() is required. */
struct inbox_listener {
	void (*refused)(void *owner, const char *topic, const struct error *error);
	void (*replied)(void *owner, const char *lines); /* to one `cmd` */
	/* True when the queue is so long that reading should pause; false when it may go on. */
	void (*congested)(void *owner, bool is_congested);
	/* An announcement has changed the topics to read: time to call inbox_configure(). */
	void (*topics_changed)(void *owner);
	void *owner;
};

struct own_topics;

/* Borrows the hub. own_topics_free() drops what is queued. */
struct own_topics *own_topics_new(struct hub *hub, struct inbox_listener listener);
void own_topics_free(struct own_topics *own);

/* The result is borrowed. */
struct retained_cache *own_topics_cache(struct own_topics *own);

/* Applies the message, or queues a copy, unless it is a replay of what is known. */
void own_topics_receive(struct own_topics *own, const struct mqtt_message *message,
			enum received_as received);

/* Queues all messages from now on, so that they can be sorted. */
void own_topics_begin_resync(struct own_topics *own);

/* Stops awaiting replays, and queues an empty message for each deletion. */
void own_topics_finish_replay(struct own_topics *own, enum absence absence);

/* Lets the loop apply what is queued. */
void own_topics_end_resync(struct own_topics *own);

/* Applies what is queued right now, but stops at the deadline. */
void own_topics_drain(struct own_topics *own, msec deadline);

/* Returns a new array for the state file. */
json_t *own_topics_save(const struct own_topics *own, bool stopping);

/* Call after restoring the board: the replay then brings back the screens that were not kept. */
void own_topics_restore(struct own_topics *own, const json_t *saved);
