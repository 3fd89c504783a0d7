/* One attempt to reach the broker. libmosquitto looks the name up synchronously, and only its
 * blocking call tries every address and takes MQTT 5 properties, so that call gets a thread. */
#ifndef LCDMUX_MQTT_DIAL_H
#define LCDMUX_MQTT_DIAL_H

#include "config/sections/mqtt.h"
#include "proto/base/error.h"
#include "services/mqtt/link/library.h"

/* How long the broker keeps messages for a display that is away. */
#define SESSION_EXPIRY (10 * MINUTE)

struct dial_terms {
	int version;	 /* MQTT_PROTOCOL_V5 or MQTT_PROTOCOL_V311 */
	bool is_visitor; /* under an id of its own, with no will and no session */
	bool resumes;	 /* the session, if the broker still has it */
	bool will_retains;
	int will_qos;
};

/* Owns the client. While dial_connect() runs, nothing else may touch it. */
struct dial {
	struct mosquitto *client;
	struct dial_terms terms;
	char *host;
	int port, keepalive;
	bool tls, handshake_done;
	int result, failure; /* of the last library call, and its errno */
	char complaint[200]; /* the library's first logged error: the only clue to a TLS fault */
	bool redelivery;     /* the message being read has the DUP flag */
	void *owner;	     /* for the client's callbacks, whose user data is the dial */
};

/* Copies what it needs of the settings. Returns a dial for dial_free(), which it always can. */
struct dial *dial_new(const struct mqtt_settings *settings, struct dial_terms terms);

/* Both take a dial, and suit job_start() and job_abandon(). Connecting ends once TCP is up. */
void dial_connect(void *argument);
void dial_free(void *argument);

/* Takes the result of a library call. Returns whether the connection is still there. */
bool dial_survives(struct dial *dial, int result);

/* The library formats a log line for every packet, so this is worth calling once `complaint` and
 * `redelivery` are of no more use. */
void dial_stop_logging(struct dial *dial);

#endif
