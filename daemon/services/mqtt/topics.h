/* The topics under `base` that more than one file must agree on. */
#ifndef LCDMUX_MQTT_TOPICS_H
#define LCDMUX_MQTT_TOPICS_H

#define TOPIC_SAY "say"
#define TOPIC_SCREEN "screen"
#define TOPIC_BACKLIGHT "backlight/set"
#define TOPIC_POWER "power/set"
#define TOPIC_COMMAND "cmd"
#define TOPIC_AVAILABILITY "availability"
#define TOPIC_STATE "state"
#define TOPIC_BUTTON "button"

#define ONLINE "online"
#define OFFLINE "offline"

/* The screen that Home Assistant's text entities write to. */
#define HOME_ASSISTANT_SCREEN "homeassistant"

#endif
