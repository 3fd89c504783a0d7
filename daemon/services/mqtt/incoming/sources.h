/* The sources that MQTT feeds: which topics each reads, what it remembers of them, and whether it
 * is pending. No I/O. */
#pragma once

#include "services/mqtt/discovered/discovered_source.h"
#include "services/mqtt/incoming/retained_cache.h"

/* Reads one filter for one [source]. A source with `topic` has one reader. A source with
 * `discovery` has one for its announcement, and one for each topic that is announced there. */
struct source_reader {
	struct mqtt_sources *sources;
	const struct source_settings *settings;
	char *filter;
	struct discovered_source *discovered; /* or NULL; the announcement's reader owns it */
	struct retained_cache cache;
	bool is_new;		    /* added or changed by the last reload, so it needs a replay */
	bool has_changed;	    /* a message has set its value since it last subscribed */
	bool is_awaited;	    /* its replay has not ended */
	struct source_reader *next; /* with the same filter */
};

/* Start with only `hub` set, and do not move it; end with mqtt_sources_free(). */
struct mqtt_sources {
	struct hub *hub;
	struct source_reader *items; /* sorted by name, and then by filter */
	size_t count;
	size_t cache_memory;
	bool is_offline;
	bool has_new_topics; /* from an announcement, until mqtt_sources_configure() */
};

/* Follows hub->config and the announcements. The configuration before must still exist. */
void mqtt_sources_configure(struct mqtt_sources *sources);
void mqtt_sources_free(struct mqtt_sources *sources);

/* While the broker is away, no source is pending, and those with `discovery` are unavailable.
 * Otherwise every reader awaits a replay from now on. */
void mqtt_sources_set_offline(struct mqtt_sources *sources, bool is_offline);

/* Makes each source with `topic` pending if it has no value: the broker may have retained one. */
void mqtt_sources_begin_pending(struct mqtt_sources *sources, bool only_new);

/* Call after clearing is_awaited. A source stops being pending once no replay is awaited for it. */
void mqtt_sources_update_pending(struct mqtt_sources *sources);

/* Stops awaiting all replays. */
void mqtt_sources_end_pending(struct mqtt_sources *sources);

/* One message on its way to any number of readers, which parse it only once. Start with the arrival
 * filled in; end with shared_message_free(). */
struct shared_message {
	struct arrival arrival;
	json_t *configs; /* for discovered_source_receive() */
};

void shared_message_free(struct shared_message *shared);

/* Gives the message to the source, without a look at the cache. Returns false if the store refuses
 * it. is_repeat is as in struct timed_message. */
bool source_reader_feed(struct source_reader *reader, struct shared_message *shared,
			struct instant heard, bool is_repeat, struct error *error);

/* Stops awaiting replays in its cache, and applies the deletions. */
void source_reader_finish_replay(struct source_reader *reader, enum absence absence);

/* Copies why the broker has refused the subscription, for `why`; NULL if it has accepted it. */
void source_reader_note_refusal(const struct source_reader *reader, const char *why);

/* Returns a new object for the state file. */
json_t *mqtt_sources_save(const struct mqtt_sources *sources);

/* `saved` may be damaged or NULL. It configures the sources again, for the announced topics. */
void mqtt_sources_restore(struct mqtt_sources *sources, const json_t *saved, msec downtime);
