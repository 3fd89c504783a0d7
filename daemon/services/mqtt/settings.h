/* [mqtt]: the broker, and this display's topics. */
#pragma once

#include "config/section.h"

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
extern const struct source_kind topic_source_kind;
extern const struct source_key topic_source_key;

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
