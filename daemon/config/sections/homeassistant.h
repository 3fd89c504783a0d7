/* [homeassistant]: where its WebSocket API is, and what may be read there. */
#ifndef LCDMUX_CONFIG_SECTIONS_HOMEASSISTANT_H
#define LCDMUX_CONFIG_SECTIONS_HOMEASSISTANT_H

#include "config/lists.h"
#include "config/url.h"
#include "proto/base/msec.h"

#define API_PATH "/api/websocket"

struct homeassistant_settings {
	char *url; /* valid for websocket_url_parse(); NULL turns the service off */
	char *token;
	char *ca_file;
	msec keepalive;
	msec stale;		 /* or NEVER */
	struct strings entities; /* patterns for fnmatch(); none means all */
};

/* Gives the URL of the WebSocket API. To an http:// or https:// URL it adds API_PATH. The error
 * never quotes the text, which may hold a password. */
bool websocket_url_parse(const char *text, struct url *out, struct error *error);

#endif
