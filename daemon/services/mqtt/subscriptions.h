/* The subscriptions that a configuration needs. */
#ifndef LCDMUX_MQTT_SUBSCRIPTIONS_H
#define LCDMUX_MQTT_SUBSCRIPTIONS_H

#include "services/mqtt/broker.h"

/* Brings the broker from what `before` needed, or from nothing if that is NULL, to what `config`
 * needs. Subscribing replays retained messages, so it is done only for what is new. */
void subscriptions_update(struct broker *broker, const struct config *before,
			  const struct config *config);

#endif
