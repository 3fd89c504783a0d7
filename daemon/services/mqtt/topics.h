/* The outgoing topics under `base` that more than one file must agree on. */
#ifndef LCDMUX_MQTT_TOPICS_H
#define LCDMUX_MQTT_TOPICS_H

#define TOPIC_AVAILABILITY "availability"
#define TOPIC_STATE "state"
#define TOPIC_BUTTON "button"

#define PAYLOAD_ONLINE "online"
#define PAYLOAD_OFFLINE "offline"

#endif
