/* One WebSocket connection that carries text (RFC 6455): the TLS handshake, the HTTP upgrade, and
 * the framing, which wslay does. */
#pragma once

#include "net/connect.h"

struct websocket;

struct websocket_listener {
	/* text is valid UTF-8, terminated, and borrowed. Returning false ends the connection. */
	bool (*message)(void *owner, const char *text, size_t length, struct error *error);
	/* The last call, and the only one in which the owner may free the websocket. The code is
	 * ERROR_UNSUPPORTED if a web server has answered, but has no WebSocket at this path. */
	void (*ended)(void *owner, const struct error *error);
	void *owner;
};

/* Takes over fd and tls, as connect_start() gave them for this URL. For websocket_free(). */
struct websocket *websocket_new(struct event_base *events, const struct url *url, int fd, SSL *tls,
				struct websocket_listener listener);

/* Accepts NULL. */
void websocket_free(struct websocket *websocket);

/* Call only after a message has arrived. A failure shows later, as the end of the connection. */
void websocket_send(struct websocket *websocket, const char *text);

/* When bytes last arrived, even part of a long message. */
msec websocket_last_heard(const struct websocket *websocket);

/* The HTTP upgrade has no I/O, and is declared here so that it can be fuzzed. */
struct upgrade {
	char key[25];	   /* sent as Sec-WebSocket-Key */
	char accept[29];   /* expected as Sec-WebSocket-Accept */
	bool has_own_path; /* the configured URL has one, which may be why the upgrade fails */
};

enum { UPGRADE_NONCE_BYTES = 16 };

/* Derives key and accept from random bytes. */
struct upgrade upgrade_start(const unsigned char nonce[UPGRADE_NONCE_BYTES]);

/* reply is all that has arrived so far. If nothing is wrong with it, *length is that of its
 * headers, or 0 while they are incomplete. */
bool upgrade_check(const struct upgrade *upgrade, const char *reply, size_t *length,
		   struct error *error);
