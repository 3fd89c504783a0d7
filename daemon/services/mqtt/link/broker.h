/* A connection to the broker that never blocks the loop, and comes back by itself. */
#ifndef LCDMUX_MQTT_BROKER_H
#define LCDMUX_MQTT_BROKER_H

#include "config/sections/mqtt.h"
#include "proto/base/error.h"
#include "services/mqtt/link/message.h"

struct broker;
struct event_base;

/* Called only from the loop. None may free the broker; all but the first may be NULL. */
struct broker_listener {
	void (*connected)(void *owner);
	/* The connection has ended, or an attempt has failed. is_new: not as it did last time. */
	void (*failed)(void *owner, const struct error *problem, bool is_new);
	void (*message)(void *owner, const struct mqtt_message *message);
	/* To a subscription, or to the end of one. */
	void (*answered)(void *owner, int request, bool refused);
	/* Only MQTT 5 tells, and only at a QoS above 0. */
	void (*publication_refused)(void *owner, int request);
	void *owner;
};

struct broker_status {
	bool connected;
	bool is_stalled;      /* what we send is piling up */
	struct error problem; /* while not; empty before the first attempt has ended */
	msec last_heard;      /* a session is not resumed once SESSION_EXPIRY has passed since */

	/* Of the last connection. */
	bool speaks_5;
	bool has_identifiers; /* for subscriptions */
	bool resumed;	      /* a session, with its subscriptions */
};

/* Both start connecting, and borrow the settings until broker_follow() gives equal ones. A visitor
 * leaves no will and no session. broker_free() says goodbye, and accepts NULL. */
struct broker *broker_new(struct event_base *events, const struct mqtt_settings *settings,
			  msec last_heard, struct broker_listener listener);
struct broker *broker_new_visitor(struct event_base *events, const struct mqtt_settings *settings,
				  struct broker_listener listener);
void broker_follow(struct broker *broker, const struct mqtt_settings *settings);
void broker_free(struct broker *broker);

const struct broker_status *broker_status(const struct broker *broker);

/* Cuts short the wait for the next attempt. */
void broker_hurry(struct broker *broker);

/* Soon connects again, in a new session. */
void broker_start_afresh(struct broker *broker);

/* While paused, messages wait in the network, except those that the library has read already. */
void broker_pause(struct broker *broker, bool paused);

/* The last three need has_identifiers. */
struct subscribing {
	int qos;
	uint32_t identifier;
	bool flags_live; /* live messages keep their retain flag, which else marks only replays */
	bool skips_replay;
};

/* Each returns the number of its request, or 0 if nothing was sent, as while offline. Nothing is
 * ever kept for a later connection. A QoS or retain flag that the broker lacks is left out. */
int broker_subscribe(struct broker *broker, const char *filter, struct subscribing how);
int broker_unsubscribe(struct broker *broker, const char *filter);
int broker_publish(struct broker *broker, const char *topic, const char *payload, int qos,
		   bool retain);

/* A request that changes nothing. Its answer comes after those to all earlier ones. */
int broker_ask_receipt(struct broker *broker);

#endif
