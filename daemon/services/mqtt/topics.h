/* The topics under `base` that more than one file must agree on. */
#ifndef LCDMUX_MQTT_TOPICS_H
#define LCDMUX_MQTT_TOPICS_H

#include "hub/routes.h"

#define TOPIC_AVAILABILITY "availability"
#define TOPIC_STATE "state"
#define TOPIC_BUTTON "button"

#define ONLINE "online"
#define OFFLINE "offline"

#endif
