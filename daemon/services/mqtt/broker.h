/* A connection to the broker that never blocks the loop, and comes back by itself. It follows
 * hub->config->mqtt, and keeps hub->broker up to date. */
#ifndef LCDMUX_MQTT_BROKER_H
#define LCDMUX_MQTT_BROKER_H

#include "hub/hub.h"

struct broker;

struct broker_listener {
	/* Nothing is subscribed yet. */
	void (*connected)(void *owner);
	/* for_sources_only: this copy is one that only a source's subscription asked for. */
	void (*message)(void *owner, const struct publication *message, bool for_sources_only);
	void *owner;
};

/* Starts connecting. broker_free() says goodbye, and accepts NULL. */
struct broker *broker_new(struct hub *hub, struct broker_listener listener);
void broker_free(struct broker *broker);

/* While paused, messages wait in the network, except those that the library has read already. */
void broker_pause(struct broker *broker, bool paused);

/* These do nothing while there is no connection, and never call the listener. */
void broker_subscribe(struct broker *broker, const char *filter, bool for_sources_only);
void broker_unsubscribe(struct broker *broker, const char *filter);
void broker_publish(struct broker *broker, const char *topic, const char *payload, bool retain);

#endif
