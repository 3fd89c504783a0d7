/* Passes each message to what reads its topic: sources, and the display's own topics. No I/O. */
#pragma once

#include "services/mqtt/incoming/own_topics.h"
#include "services/mqtt/incoming/subscriptions.h"

struct inbox {
	struct hub *hub;
	struct inbox_listener listener;
	struct subscriptions subscriptions;
	struct mqtt_sources sources;
	struct own_topics *own;
	bool is_rechecking; /* replays now answer retained_cache_begin_recheck() */
};

/* Borrows the hub, whose configuration need not name a broker. inbox_free() accepts NULL. */
struct inbox *inbox_new(struct hub *hub, struct inbox_listener listener);
void inbox_free(struct inbox *inbox);

/* Follows a reload, while the old configuration still exists, or new topics. Returns the old
 * subscriptions, for subscriptions_free(); their `readers` are no longer valid. */
struct subscriptions inbox_configure(struct inbox *inbox);

/* What a message turned out to be. */
struct inbox_result {
	bool was_wanted; /* by one of the subscriptions */
	bool is_replay;	 /* or at least may be */
	bool is_state_marker, is_for_discovery;
};

struct inbox_result inbox_receive(struct inbox *inbox, const struct mqtt_message *message);

/* Gives an earlier message to the sources that the last reload has added. Adds to *work,
 * so that all such messages share one budget. */
void inbox_catch_up(struct inbox *inbox, const struct mqtt_message *message, struct instant heard,
		    size_t *work);

/* Stops awaiting replays in every cache, applies the deletions, and ends what was pending. */
void inbox_finish_replay(struct inbox *inbox, enum absence absence);

/* Steps through all caches, from index 0. Returns NULL past the last. */
struct retained_cache *inbox_cache(struct inbox *inbox, size_t index);

/* Returns a new object for the state file. */
json_t *inbox_save(const struct inbox *inbox, bool stopping);

/* Call after restoring the board. `saved` may be damaged or NULL. */
void inbox_restore(struct inbox *inbox, const json_t *saved, msec downtime);
