/* [homeassistant]: where its WebSocket API is, and what may be read there. */
#ifndef LCDMUX_CONFIG_SECTIONS_HOMEASSISTANT_H
#define LCDMUX_CONFIG_SECTIONS_HOMEASSISTANT_H

#include "config/lists.h"
#include "proto/base/msec.h"

struct websocket_url {
	bool tls;
	char host[256];	     /* an IPv6 address has no brackets */
	char authority[264]; /* the host and any port, as written */
	char path[256];
	int port;
};

struct homeassistant_settings {
	char *url; /* NULL turns it off; else websocket_url_parse() takes it */
	char *token;
	char *ca_file;
	msec keepalive;
	msec stale;		 /* or NEVER */
	struct strings entities; /* patterns for fnmatch(); none means all */
};

/* Takes http(s)://, to which it adds the API's path, or a full ws(s):// URL. The error never
 * quotes the text, which may hold a password. */
bool websocket_url_parse(const char *text, struct websocket_url *out, struct error *error);

#endif
