/* libmosquitto, whose protocol constants have moved into its main header in 2.1. */
#ifndef LCDMUX_MQTT_LIBRARY_H
#define LCDMUX_MQTT_LIBRARY_H

#include <mosquitto.h>
#if LIBMOSQUITTO_VERSION_NUMBER < 2001000
#include <mqtt_protocol.h>
#endif

#endif
