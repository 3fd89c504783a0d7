/* The topic filters that a configuration needs, and the sources that read each. No I/O. */
#pragma once

#include "services/mqtt/incoming/sources.h"
#include "services/mqtt/settings.h"

/* What a filter is for, beside any sources that read it. Subscriptions are sent in this order. */
enum purpose {
	PURPOSE_EVENTS,	      /* own topics whose replays are ignored: `say` and `cmd` */
	PURPOSE_STATES,	      /* the other own topics */
	PURPOSE_SOURCES,      /* read by sources alone */
	PURPOSE_STATE_MARKER, /* our retained `state`, which is gone if the broker has lost all */
	PURPOSE_DISCOVERY,    /* Home Assistant's return, and our own announcement */
	PURPOSE_COUNT,
};

enum subscription_stage { SUBSCRIPTION_DUE, SUBSCRIPTION_SENT, SUBSCRIPTION_DONE };

/* How a subscription stands with the broker. resync.c sets it, and a reload keeps it. */
struct subscription_state {
	enum subscription_stage stage;
	int request;
	uint32_t identifier; /* 0 if only replays are flagged as retained */
	bool is_replaying;
	bool is_refused;
	bool is_skipped; /* because the broker hangs up over it */
};

struct mqtt_subscription {
	char *filter;
	enum purpose purpose;
	struct source_reader *readers; /* a borrowed list */
	struct subscription_state state;
};

struct subscriptions {
	struct mqtt_subscription *items; /* sorted by filter, each filter once */
	size_t count;
	struct mqtt_subscription **found; /* the result of subscriptions_match() */
};

/* For subscriptions_free(). A filter of `old` keeps its state; a new reader makes it due again. */
struct subscriptions subscriptions_plan(const struct mqtt_settings *settings,
					struct mqtt_sources *sources,
					const struct subscriptions *old);
void subscriptions_free(struct subscriptions *subscriptions);

/* Returns NULL if none has exactly this filter. */
struct mqtt_subscription *subscriptions_find(const struct subscriptions *subscriptions,
					     const char *filter);

/* Puts those that match the topic into `found`, and returns how many. Takes logarithmic time. */
size_t subscriptions_match(const struct subscriptions *subscriptions, const char *topic);

/* An MQTT 5 subscription identifier, made of a hash of the filter and the round of subscribing. The
 * broker puts it on each message, so one that was queued before this round is not taken for a
 * replay. */
uint32_t subscription_identifier(const struct mqtt_subscription *subscription, unsigned round);

/* Whether a message with this identifier, which may be 0, is for the subscription, in any round. */
bool subscription_owns(const struct mqtt_subscription *subscription, uint32_t identifier);
