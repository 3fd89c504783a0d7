/* A [source] with `discovery`, which follows what a device announces to Home Assistant. It reads
 * the announcement's topic, learns from that which other topics to read, and keeps the store's
 * value equal to the entity's state. announcement.h parses the announcement, and
 * announced_entity.h has Home Assistant's rules for the state. */
#pragma once

#include "hub/hub.h"
#include "services/mqtt/discovered/announced_entity.h"

struct discovered_source;

/* Borrows the hub. Call discovered_source_configure() next. */
struct discovered_source *discovered_source_new(struct hub *hub);

/* Accepts NULL. It leaves the store alone. */
void discovered_source_free(struct discovered_source *source);

/* Borrows the settings, which must be alike each time, until the next call. Returns whether the
 * topics of the entity need a replay, and takes it that the caller sees to that. */
bool discovered_source_configure(struct discovered_source *source,
				 const struct source_settings *settings);

/* The topics to read beside the announcement's; NULL past the last. Some may be the same. */
const char *discovered_source_topic(const struct discovered_source *source, size_t index);

/* *configs saves the sources of one joint message from each parsing it. Start with NULL for each
 * message, and end with json_decref(). Returns whether an announcement has changed, so that the
 * source has to be configured again. */
bool discovered_source_receive(struct discovered_source *source,
			       const struct timed_message *message, json_t **configs);

/* The connection to the broker, which decides whether the last state is still known. */
enum link_state {
	LINK_REPLAYING, /* a replay of one of its topics has not ended, so it is pending */
	LINK_LIVE,
	LINK_OFFLINE, /* the broker is away, so it is unavailable */
};

/* Also brings the store up to date, as is needed after configuring and restoring. */
void discovered_source_set_link(struct discovered_source *source, enum link_state link);

/* Copies why the broker has refused a subscription. NULL says that it has accepted this one. */
void discovered_source_note_refusal(struct discovered_source *source, const char *filter,
				    const char *why);

/* Returns a new reference for the state file, or NULL. */
json_t *discovered_source_save(const struct discovered_source *source);

/* `saved` may be damaged or NULL. Call discovered_source_configure() next. */
void discovered_source_restore(struct discovered_source *source, const json_t *saved,
			       msec downtime);

/* For when MQTT is off: makes every source of this kind missing. */
void discovered_sources_forget(struct hub *hub);
