/* One attempt to reach the broker. libmosquitto looks the name up synchronously, and only its
 * blocking call tries every address and takes MQTT 5 properties, so that call gets a thread. */
#ifndef LCDMUX_MQTT_DIAL_H
#define LCDMUX_MQTT_DIAL_H

#include <mosquitto.h>

#include "config/config.h"

/* Owns the client. While dial_connect() runs, nothing else may touch it. */
struct dial {
	struct mosquitto *client;
	int version; /* MQTT_PROTOCOL_V5 or MQTT_PROTOCOL_V311 */
	char *host;
	int port, keepalive;
	int result, failure; /* of the last library call, and its errno */
	char complaint[200]; /* the library's first logged error: the only clue to a TLS fault */
	void *owner;	     /* for the client's callbacks, whose user data is the dial */
};

/* Copies what it needs of the settings. Returns a dial for dial_free(), which it always can. */
struct dial *dial_new(const struct mqtt_settings *settings, int version);

/* Both take a dial, and suit job_start() and job_abandon(). Connecting ends once TCP is up. */
void dial_connect(void *argument);
void dial_free(void *argument);

/* Says why result and failure mean that the connection is gone, and what to try. */
void dial_explain(const struct dial *dial, bool tls, struct error *error);

/* The same for the code of a CONNACK. */
void dial_explain_refusal(int code, struct error *error);

#endif
