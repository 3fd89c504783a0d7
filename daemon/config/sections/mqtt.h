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

#endif
