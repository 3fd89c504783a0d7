/* [homeassistant]: where its WebSocket API is, and what may be read there. */
#pragma once

#include "config/section.h"
#include "net/url.h"

#define API_PATH "/api/websocket"

struct homeassistant_settings {
	char *url; /* valid for websocket_url_parse(); NULL turns the service off */
	char *token;
	char *ca_file;
	msec keepalive;
	msec stale;		 /* or NEVER */
	struct strings entities; /* patterns for fnmatch(); none means all */
};

extern const struct section homeassistant_section;
extern const struct source_kind template_source_kind;
extern const struct source_key template_source_key;

static inline struct homeassistant_settings *homeassistant_settings(const struct config *config)
{
	return config_settings(config, &homeassistant_section);
}

/* Gives the URL of the WebSocket API. To an http:// or https:// URL it adds API_PATH. The error
 * never quotes the text, which may hold a password. */
bool websocket_url_parse(const char *text, struct url *out, struct error *error);
