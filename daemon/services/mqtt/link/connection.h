/* The inside of struct broker, for broker.c, which connects, and traffic.c, which then talks. */
#ifndef LCDMUX_MQTT_CONNECTION_H
#define LCDMUX_MQTT_CONNECTION_H

#include "services/mqtt/link/broker.h"
#include "services/mqtt/link/dial.h"

enum { NO_CONNACK = -1, REMEMBERED_DELIVERIES = 128 };
enum broker_stage { BROKER_RESTING, BROKER_DIALLING, BROKER_LOGGING_IN, BROKER_ONLINE };

/* What lasts as long as one socket. */
struct traffic {
	struct event *readable, *writable;
	int connack;
	msec keepalive; /* as agreed with the broker; 0 for none */
	int highest_qos;
	bool can_retain;

	bool reading;	   /* `readable` is added */
	bool got_packet;   /* in this call of the library */
	bool has_backlog;  /* the last turn ended before the input did */
	bool was_answered; /* so all redeliveries have come */
	bool oversize_logged;
	size_t unsent; /* bytes published since the library's queue was last empty */
};

struct broker {
	struct event_base *events;
	const struct mqtt_settings *settings;
	struct broker_listener listener;
	struct broker_status status;
	bool is_visitor, paused;

	enum broker_stage stage;
	msec stage_started, retry;
	struct timer *timer;
	bool attempt_reported, must_start_afresh;
	bool seen_alive;	 /* under 3.1.1, after it had rebuffed MQTT 5 */
	bool merges_identifiers; /* into one message, which libmosquitto 2.0 takes for a fault */

	struct dial *dial;
	struct job *job;
	struct traffic traffic;
	uint64_t deliveries[REMEMBERED_DELIVERIES]; /* hashes of the last ones at QoS 1 */
	size_t delivery_count;
};

/* In broker.c. After the second, the dial and the traffic are gone. */
void broker_go_online(struct broker *broker);
void broker_fail(struct broker *broker);

/* In traffic.c. Stopping accepts traffic that has not started. */
void traffic_start(struct broker *broker);
void traffic_stop(struct broker *broker);
void traffic_keep_alive(struct broker *broker);

/* In traffic.c: call after handing the library a packet of about this size. */
void traffic_note_output(struct broker *broker, size_t bytes);

#endif
