/* The sources that MQTT feeds, and what each remembers of the topics that it reads. No I/O. */
#pragma once

#include "services/mqtt/discovered/discovered_source.h"
#include "services/mqtt/incoming/retained_cache.h"

/* A [source] as the reader of one filter. One with `topic` has one of these. One with `discovery`
 * has one for its announcement, and one for each topic that is announced there. */
struct mqtt_source {
	struct hub *hub;
	const struct source_settings *settings;
	char *filter;
	struct discovered_source *discovered; /* or NULL; the announcement's reader owns it */
	struct retained_cache cache;
	bool is_new;		  /* added or changed by the last reload, so it needs a replay */
	bool has_changed;	  /* a message has set its value since it last subscribed */
	bool is_awaited;	  /* that replay has not ended; only with `discovered` */
	struct mqtt_source *next; /* with the same filter */
};

/* Start with { 0 }; end with mqtt_sources_free(). */
struct mqtt_sources {
	struct mqtt_source *items; /* sorted by name, and then by filter */
	size_t count;
	size_t cache_memory;
	bool is_offline;
};

/* Follows hub->config and the announcements. The configuration before must still exist. */
void mqtt_sources_configure(struct mqtt_sources *sources, struct hub *hub);
void mqtt_sources_free(struct mqtt_sources *sources);

/* Tells the sources with `discovery` that the broker is away; or that a replay is on its way. */
void mqtt_sources_set_offline(struct mqtt_sources *sources, bool is_offline);

/* Call after changing is_awaited. */
void mqtt_sources_update_pending(struct mqtt_sources *sources);

/* Copies why the broker has refused the subscription, for `why`; NULL if it has accepted it. */
void mqtt_source_note_refusal(const struct mqtt_source *source, const char *why);

/* Returns a new object for the state file. */
json_t *mqtt_sources_save(const struct mqtt_sources *sources);

/* `saved` may be damaged or NULL. It configures the sources again, for the announced topics. */
void mqtt_sources_restore(struct mqtt_sources *sources, struct hub *hub, const json_t *saved,
			  msec downtime);
