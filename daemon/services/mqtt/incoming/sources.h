/* The sources that MQTT feeds, and what each remembers of the topics that it reads. No I/O. */
#pragma once

#include "services/mqtt/discovered/discovered_source.h"
#include "services/mqtt/incoming/retained_cache.h"

/* Reads one filter for one [source]. A source with `topic` has one reader. A source with
 * `discovery` has one for its announcement, and one for each topic that is announced there. */
struct source_reader {
	struct hub *hub;
	const struct source_settings *settings;
	char *filter;
	struct discovered_source *discovered; /* or NULL; the announcement's reader owns it */
	struct retained_cache cache;
	bool is_new;		    /* added or changed by the last reload, so it needs a replay */
	bool has_changed;	    /* a message has set its value since it last subscribed */
	bool is_awaited;	    /* its replay has not ended; used only with `discovered` */
	struct source_reader *next; /* with the same filter */
};

/* Start with { 0 }; end with mqtt_sources_free(). */
struct mqtt_sources {
	struct source_reader *items; /* sorted by name, and then by filter */
	size_t count;
	size_t cache_memory;
	bool is_offline;
};

/* Follows hub->config and the announcements. The configuration before must still exist. */
void mqtt_sources_configure(struct mqtt_sources *sources, struct hub *hub);
void mqtt_sources_free(struct mqtt_sources *sources);

/* Tells the sources with `discovery` whether the broker is away. If not, they await a replay. */
void mqtt_sources_set_offline(struct mqtt_sources *sources, bool is_offline);

/* Call after changing is_awaited. */
void mqtt_sources_update_pending(struct mqtt_sources *sources);

/* Copies why the broker has refused the subscription, for `why`; NULL if it has accepted it. */
void source_reader_note_refusal(const struct source_reader *reader, const char *why);

/* Returns a new object for the state file. */
json_t *mqtt_sources_save(const struct mqtt_sources *sources);

/* `saved` may be damaged or NULL. It configures the sources again, for the announced topics. */
void mqtt_sources_restore(struct mqtt_sources *sources, struct hub *hub, const json_t *saved,
			  msec downtime);
