/* The HTTP exchange that opens a WebSocket (RFC 6455, section 4). No I/O. */
#ifndef LCDMUX_HOMEASSISTANT_UPGRADE_H
#define LCDMUX_HOMEASSISTANT_UPGRADE_H

#include "config/sections/homeassistant.h"

enum { MAX_UPGRADE_REPLY_BYTES = 16 * 1024, UPGRADE_NONCE_BYTES = 16 };

struct upgrade {
	char key[25], proof[29]; /* what we send, and what the server must make of it */
};

struct upgrade upgrade_start(const unsigned char nonce[UPGRADE_NONCE_BYTES]);

/* The caller frees it. */
char *upgrade_request(const struct upgrade *upgrade, const struct websocket_url *url);

/* reply is all that has arrived so far. If nothing is wrong with it, *length is that of its
 * headers, or 0 while they are incomplete. */
bool upgrade_check(const struct upgrade *upgrade, const char *reply, size_t *length,
		   struct error *error);

#endif
