/* The filters that a configuration needs, and how each stands with the broker. No I/O. */
#ifndef LCDMUX_MQTT_SUBSCRIPTIONS_H
#define LCDMUX_MQTT_SUBSCRIPTIONS_H

#include "services/mqtt/incoming/feeds.h"

/* What the daemon itself wants of a filter, beside any sources. They subscribe in this order. */
enum purpose {
	PURPOSE_EVENTS,
	PURPOSE_STATES,
	PURPOSE_NONE,
	PURPOSE_WITNESS,   /* our own `state`: if it is gone, the broker has lost everything */
	PURPOSE_DISCOVERY, /* Home Assistant's return, and what an earlier run has announced */
	PURPOSE_COUNT,
};

enum subscription_stage { SUBSCRIPTION_DUE, SUBSCRIPTION_ASKED, SUBSCRIPTION_SETTLED };

/* What a subscription keeps when a reload keeps its filter. */
struct subscription_state {
	enum subscription_stage stage;
	int request;
	uint32_t identifier; /* 0 if only replays are flagged as retained */
	bool is_replaying;
	bool is_refused;
	bool is_shunned; /* not asked for, because the broker hangs up over it */
};

struct mqtt_subscription {
	char *filter;
	enum purpose purpose;
	struct feed *feeds;
	struct subscription_state state;
};

struct subscriptions {
	struct mqtt_subscription *items; /* sorted by filter, each filter once */
	size_t count;
	struct mqtt_subscription **found;
};

/* Links the feeds. A filter that `old` has stays as it stands, unless it has a new reader. */
struct subscriptions subscriptions_plan(const struct mqtt_settings *settings, struct feeds *feeds,
					const struct subscriptions *old);
void subscriptions_free(struct subscriptions *subscriptions);

/* NULL if there is none. */
struct mqtt_subscription *subscriptions_find(const struct subscriptions *subscriptions,
					     const char *filter);

/* Puts those that match into `found`, and returns how many, in time that grows only with the
 * logarithm of the others. */
size_t subscriptions_match(const struct subscriptions *subscriptions, const char *topic);

/* An identifier names the filter, in a way that a later run knows again, and the round in which it
 * was subscribed. That tells a replay from what the broker had queued before. */
uint32_t subscription_identifier(const struct mqtt_subscription *subscription, unsigned round);
bool subscription_owns(const struct mqtt_subscription *subscription, uint32_t identifier);

#endif
