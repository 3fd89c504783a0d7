/* The display's incoming topics, which MQTT and HTTP share: from a path such as screen/bins and a
 * payload of text or JSON to a command. */
#pragma once

#include "hub/commands.h"

#define TOPIC_SAY "say"
#define TOPIC_SCREEN "screen"
#define TOPIC_BACKLIGHT "backlight/set"
#define TOPIC_POWER "power/set"
#define TOPIC_BRIGHTNESS "brightness/set"
#define TOPIC_COLOR "color/set"
#define TOPIC_COMMAND "cmd"

/* The screen that Home Assistant's text entities write to. */
#define HOME_ASSISTANT_SCREEN "homeassistant"

enum route_effect {
	EFFECT_EVENT,	/* happens once, and leaves no state that a replay could restore */
	EFFECT_SCREEN,	/* sets a screen, or a row of it */
	EFFECT_SETTING, /* sets what the state file saves */
	EFFECT_LINES,	/* protocol lines, which the caller runs itself, in time slices */
};

struct delivery;

struct route {
	const char *filter; /* + stands for one level */
	enum route_effect effect;
	enum verb verb; /* set only where routes share deliver() */
	bool (*deliver)(const struct delivery *delivery); /* NULL for EFFECT_LINES */
};

/* Each route in turn; NULL past the last. */
const struct route *route_at(size_t index);

/* The route whose filter matches the path, or NULL. */
const struct route *route_find(const char *path);

/* Converts a payload to valid UTF-8, for free(). Returns NULL if it is too long. */
char *route_decode(const char *payload, size_t length, struct error *error);

/* Does what publishing the payload to that path does. Not for EFFECT_LINES. */
bool hub_deliver(struct hub *hub, const char *path, const char *payload, size_t length,
		 struct error *error);
