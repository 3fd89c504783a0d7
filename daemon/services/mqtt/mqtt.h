/* MQTT. mqtt.c joins four folders, each of which can be read alone, starting from one header:
 *
 *   link/      broker.h   a connection that comes back by itself
 *   incoming/  inbox.h    messages to sources and the display's topics; census.h after an outage
 *   outgoing/  outbox.h   state, replies, and Home Assistant's discovery
 *   finding/   browser.h  topics and sensors for the web editor */
#ifndef LCDMUX_MQTT_MQTT_H
#define LCDMUX_MQTT_MQTT_H

#include "hub/service.h"

extern const struct service mqtt_service;

#endif
