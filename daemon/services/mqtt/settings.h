/* [mqtt], the topics that this display publishes on, and the keys of [source] that MQTT feeds. */
#pragma once

#include "config/section.h"

enum { MQTT_PORT = 1883, MQTT_TLS_PORT = 8883 };

/* The outgoing topics under `base`. hub/routes.h has the incoming ones. */
#define TOPIC_AVAILABILITY "availability"
#define TOPIC_STATE "state"
#define TOPIC_BUTTON "button"
#define TOPIC_ENCODER "encoder"
#define TOPIC_DISMISSED "dismissed"

#define PAYLOAD_ONLINE "online"
#define PAYLOAD_OFFLINE "offline"

struct mqtt_settings {
	char *host; /* NULL turns MQTT off */
	int port;
	char *username, *password;
	bool tls;
	char *ca_file, *cert_file, *key_file;
	msec keepalive;
	char *base;
	struct strings groups;
	bool discovery;
	char *discovery_prefix;
	char *name;
};

extern const struct section mqtt_section;
extern const struct source_kind topic_source_kind, discovery_source_kind;
extern const struct source_key topic_source_key, discovery_source_key;
extern const struct key further_discovery_keys[];

static inline struct mqtt_settings *mqtt_settings(const struct config *config)
{
	return config_settings(config, &mqtt_section);
}

/* Whether Home Assistant knows the two as one device. */
bool mqtt_settings_same_device(const struct mqtt_settings *a, const struct mqtt_settings *b);

/* Whether the two name the same user on the same broker. */
bool mqtt_settings_same_login(const struct mqtt_settings *a, const struct mqtt_settings *b);

/* Whether a connection that was made for one of them serves the other too. */
bool mqtt_settings_same_connection(const struct mqtt_settings *a, const struct mqtt_settings *b);

/* Whether MQTT allows subscribing to it, so it may have wildcards. */
bool mqtt_is_filter(const char *text);
