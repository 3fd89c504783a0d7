/* MQTT: joins the broker to the inbox and the outbox. */
#ifndef LCDMUX_MQTT_MQTT_H
#define LCDMUX_MQTT_MQTT_H

#include "hub/service.h"

extern const struct service mqtt_service;

#endif
