/* One try of a broker and a login, for the set-up. */
#ifndef LCDMUX_MQTT_TRIAL_H
#define LCDMUX_MQTT_TRIAL_H

#include "config/sections/mqtt.h"
#include "proto/base/error.h"

/* Blocks until the broker has answered, or for some seconds. Needs only host and port, and
 * publishes nothing. A refused login, and nothing else, is ERROR_DENIED. The process must ignore
 * SIGPIPE. */
bool mqtt_try(const struct mqtt_settings *settings, struct error *error);

#endif
