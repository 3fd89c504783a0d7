/* MQTT. mqtt.c joins four folders. Each can be read alone, starting from one header:
 *
 *   link/      broker.h  a connection that comes back by itself
 *   incoming/  inbox.h   messages to sources and to the display; resync.h for outages
 *   outgoing/  outbox.h  state, replies, and Home Assistant's discovery
 *   search/    search.h  topics and sensors for the web editor */
#ifndef LCDMUX_MQTT_MQTT_H
#define LCDMUX_MQTT_MQTT_H

#include "hub/service.h"

extern const struct service mqtt_service;

#endif
