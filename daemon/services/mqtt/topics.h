/* The outgoing topics under `base` that more than one file must agree on. */
#pragma once

#define TOPIC_AVAILABILITY "availability"
#define TOPIC_STATE "state"
#define TOPIC_BUTTON "button"
#define TOPIC_ENCODER "encoder"
#define TOPIC_DISMISSED "dismissed"

#define PAYLOAD_ONLINE "online"
#define PAYLOAD_OFFLINE "offline"
