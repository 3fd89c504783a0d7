/* [mqtt]: the broker, and this display's topics. */
#ifndef LCDMUX_CONFIG_SECTIONS_MQTT_H
#define LCDMUX_CONFIG_SECTIONS_MQTT_H

#include "config/lists.h"
#include "proto/base/msec.h"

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

/* Whether Home Assistant knows both as one device, and whether one connection serves both. */
bool mqtt_settings_same_device(const struct mqtt_settings *a, const struct mqtt_settings *b);
bool mqtt_settings_same_connection(const struct mqtt_settings *a, const struct mqtt_settings *b);

#endif
