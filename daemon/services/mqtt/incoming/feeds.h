/* The sources that read MQTT topics, each with its own ledger. No I/O. */
#ifndef LCDMUX_MQTT_FEEDS_H
#define LCDMUX_MQTT_FEEDS_H

#include "hub/hub.h"
#include "services/mqtt/incoming/ledger.h"

struct feed {
	struct hub *hub;
	const struct source_settings *source;
	struct ledger ledger;
	bool is_new;	   /* since the last configuration, so it needs the replay */
	bool heard_news;   /* since it last awaited replays */
	struct feed *next; /* with the same filter */
};

/* Start with { 0 }, and do not move it; end with feeds_free(). */
struct feeds {
	struct feed *items; /* sorted by name */
	size_t count;
	size_t ledger_memory;
};

/* Follows hub->config, while the one before it still exists. */
void feeds_configure(struct feeds *feeds, struct hub *hub);
void feeds_free(struct feeds *feeds);

/* Gives the source a message of that moment. Returns false if it was refused. */
bool feed_apply(struct feed *feed, struct arrival *arrival, struct instant now,
		struct error *error);

/* The same, if the message is news to it. */
bool feed_hear(struct feed *feed, const struct mqtt_message *message, enum retention retention,
	       struct arrival *arrival, struct error *error);

void feed_await(struct feed *feed);
void feed_settle(struct feed *feed, enum absence absence);

/* Restoring comes after the store's, and trusts nothing. */
json_t *feeds_save(const struct feeds *feeds);
void feeds_restore(struct feeds *feeds, const json_t *saved);

#endif
