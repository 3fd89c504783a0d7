/* What the files of this folder share. client.c wraps libmosquitto's client, broker.c decides when
 * and how to connect, and traffic.c reads and writes the socket. */
#pragma once

#include <mosquitto.h>
#if LIBMOSQUITTO_VERSION_NUMBER < 2001000 /* since then, mosquitto.h has these constants */
#include <mqtt_protocol.h>
#endif

#include "net/backoff.h"
#include "services/mqtt/link/broker.h"

/* How long the broker keeps messages for a display that is away. */
#define SESSION_EXPIRY (10 * MINUTE)

/* What the CONNECT packet asks for. If the broker refuses, the next attempt may ask for less. */
struct login_options {
	int version;	   /* MQTT_PROTOCOL_V5 or MQTT_PROTOCOL_V311 */
	bool is_temporary; /* a random client id, no will and no session */
	bool resumes;	   /* the session, if the broker still has it */
	bool will_retains;
	int will_qos;
};

struct mqtt_client {
	struct mosquitto *handle; /* owned; its callbacks get this struct as their user data */
	struct broker *broker;
	struct login_options options;
	char *host;
	int port, keepalive;
	bool tls, handshake_done;
	int result, failure;	/* of the last library call, and its errno */
	char logged_error[200]; /* the library's first, which is the only clue to a TLS fault */
	bool redelivery;	/* the message being read has the DUP flag */
};

enum { NO_CONNACK = -1, REMEMBERED_DELIVERIES = 128 };
enum broker_stage { BROKER_WAITING, BROKER_CONNECTING, BROKER_LOGGING_IN, BROKER_ONLINE };

/* The state that lasts as long as one socket. */
struct traffic {
	struct event *readable, *writable;
	int connack;	/* the broker's answer to the login, or NO_CONNACK */
	msec keepalive; /* as agreed with the broker; 0 for none */
	bool can_retain;

	bool reading;	   /* `readable` is added to the loop */
	bool got_packet;   /* in this call of the library */
	bool has_backlog;  /* the last time slice ended before the input did */
	bool was_answered; /* a request has been answered, so all redeliveries have come */
	bool oversize_logged, discards_on_close;
	size_t unsent; /* bytes published since the library's queue was last empty */
};

struct broker {
	struct event_base *events;
	const struct mqtt_settings *settings;
	struct broker_listener listener;
	struct broker_status status;
	bool is_temporary, paused;

	enum broker_stage stage;
	struct backoff backoff;
	struct timer *timer;
	bool attempt_reported, needs_new_session;
	bool speaks_311; /* it has answered in 3.1.1, after it had rejected MQTT 5 */
	/* It puts several identifiers on one message, which libmosquitto 2.0 takes for a fault. */
	bool merges_identifiers;

	struct mqtt_client *client;
	struct job *job; /* while mqtt_client_connect() runs */
	struct traffic traffic;
	uint64_t deliveries[REMEMBERED_DELIVERIES]; /* hashes of the last messages at QoS 1 */
	size_t delivery_count;
};

/* Copies what it needs of the settings. Never NULL: a fault shows in `result`. */
struct mqtt_client *mqtt_client_new(const struct mqtt_settings *settings,
				    struct login_options options);

/* Blocks until TCP is up, so it is for job_start(), and nothing else may touch the client
 * meanwhile. Only the library's blocking call tries every address and takes MQTT 5 properties. */
void mqtt_client_connect(void *argument);

/* Takes a struct mqtt_client, in the form that job_abandon() needs. */
void mqtt_client_free(void *argument);

/* Records the result of a library call. Returns whether the connection is still there. */
bool mqtt_client_survives(struct mqtt_client *client, int result);

/* Call once `logged_error` and `redelivery` are of no more use. It spares the library from
 * formatting a log line for every packet. */
void mqtt_client_stop_logging(struct mqtt_client *client);

/* Whether the other end took the connection and any TLS handshake, and then closed it or sent
 * something that is not MQTT. A broker that knows no MQTT 5 may do either. */
bool mqtt_client_was_dropped(const struct mqtt_client *client);

/* Explains the last result. The text names the kind of fault before its first colon or semicolon,
 * which is how a repeated fault is recognised. */
void mqtt_client_explain(const struct mqtt_client *client, bool was_online, struct error *error);

/* Explains the code of a CONNACK. A refused login, and nothing else, is ERROR_DENIED. */
void explain_connack(int code, struct error *error);

/* Call when the broker has accepted the login. */
void broker_go_online(struct broker *broker);

/* Call when the connection has failed. Frees the client, and stops the traffic. */
void broker_fail(struct broker *broker);

/* Starts to watch the client's socket. Fails only if descriptors have run out. */
bool traffic_start(struct broker *broker, struct error *error);

/* Accepts traffic that has not started. */
void traffic_stop(struct broker *broker);

/* Pings the broker or fails the connection, as is due, and sets the timer for the next call. */
void traffic_keep_alive(struct broker *broker);
