/* A connection to the broker that never blocks the loop, and comes back by itself. */
#pragma once

#include "proto/base/error.h"
#include "services/mqtt/settings.h"

struct broker;
struct event_base;

/* One message from the broker. Everything in it is borrowed. */
struct mqtt_message {
	const char *topic;
	const char *payload; /* any bytes; never NULL */
	size_t length;
	bool retained;	     /* the flag, whose meaning depends on the subscription */
	bool expires;	     /* the broker may drop it without a word */
	uint32_t identifier; /* of the subscription that this copy is for, or 0 */
};

/* Called only from the loop. No callback may free the broker. Only connected() is required. */
struct broker_listener {
	/* The login was accepted. */
	void (*connected)(void *owner);
	/* The connection has ended, or an attempt has failed. is_new is false for a repeat of the
	 * last kind of fault. */
	void (*failed)(void *owner, const struct error *problem, bool is_new);
	/* Called once for each subscription that the message is for, if the broker tells which. */
	void (*message)(void *owner, const struct mqtt_message *message);
	/* The broker has answered a request to subscribe or unsubscribe, or a barrier. */
	void (*answered)(void *owner, int request, bool refused);
	/* The broker has acknowledged a publication; or, at QoS 0, that has been written. refusal
	 * is NULL unless an MQTT 5 broker gives one. It is ERROR_DENIED if an access rule is the
	 * cause. */
	void (*published)(void *owner, int request, const struct error *refusal);
	void *owner;
};

struct broker_status {
	bool connected;
	bool is_stalled;      /* what we send is piling up */
	struct error problem; /* why it is not connected; empty until an attempt has failed */
	msec last_heard;      /* decides whether the session is still fresh enough to resume */

	/* Of the last connection. */
	bool speaks_5;
	int highest_qos;
	bool has_identifiers; /* for subscriptions */
	bool resumed;	      /* a session, with its subscriptions */
};

/* Starts connecting, and borrows the settings. last_heard is from the status of the broker that
 * this one replaces. For broker_free(). */
struct broker *broker_new(struct event_base *events, const struct mqtt_settings *settings,
			  msec last_heard, struct broker_listener listener);

/* As broker_new(), but with a random client id, no will and no session. */
struct broker *broker_new_temporary(struct event_base *events, const struct mqtt_settings *settings,
				    struct broker_listener listener);

/* For a reload: borrows these settings in place of the old ones, which must be equal. */
void broker_use_settings(struct broker *broker, const struct mqtt_settings *settings);

/* Disconnects cleanly. Accepts NULL. */
void broker_free(struct broker *broker);

/* Borrowed, and always current. */
const struct broker_status *broker_status(const struct broker *broker);

/* For a reload: ends any wait for the next attempt, and resets the back-off. */
void broker_hurry(struct broker *broker);

/* Soon connects again, in a new session. */
void broker_start_new_session(struct broker *broker);

/* The last_heard for the broker that replaces this one. If the session must not be resumed, that is
 * long enough ago for it to have expired. */
msec broker_session_last_used(const struct broker *broker);

/* Ends the connection, if there is one, as if the broker had gone silent. Calls failed(), so it is
 * not for use in a callback. */
void broker_give_up(struct broker *broker);

/* While this is on, the end of the connection or of the process discards what the kernel has not
 * delivered. Otherwise the kernel goes on trying for minutes. It is off on each new connection. */
void broker_discard_on_close(struct broker *broker, bool discards);

/* While paused, messages wait in the network, except those that the library has read already. */
void broker_pause(struct broker *broker, bool paused);

/* The options of a subscription. All but qos need has_identifiers in the status. */
struct subscribe_options {
	int qos;
	uint32_t identifier;
	bool flags_live; /* live messages keep their retain flag, which else marks only replays */
	bool skips_replay;
};

/* Returns the number of the request, or 0 if nothing was sent, as while offline. No request is ever
 * kept for a later connection. */
int broker_subscribe(struct broker *broker, const char *filter, struct subscribe_options how);

/* Returns what broker_subscribe() does. */
int broker_unsubscribe(struct broker *broker, const char *filter);

/* Returns what broker_subscribe() does. A QoS or retain flag that the broker lacks is left out. */
int broker_publish(struct broker *broker, const char *topic, const char *payload, int qos,
		   bool retain);

/* Sends a request that changes nothing, and returns what broker_subscribe() does. Its answer shows
 * that the broker has dealt with all earlier requests. */
int broker_send_barrier(struct broker *broker);
