/* One WebSocket connection that carries text: TLS, the upgrade, and wslay's framing. */
#ifndef LCDMUX_HOMEASSISTANT_WEBSOCKET_H
#define LCDMUX_HOMEASSISTANT_WEBSOCKET_H

#include "services/homeassistant/dial.h"

enum { MAX_WEBSOCKET_MESSAGE_BYTES = 16 * 1024 * 1024 };

struct event_base;
struct websocket;

struct websocket_listener {
	/* text is valid UTF-8, terminated, and borrowed. Returning false ends the connection. */
	bool (*message)(void *owner, const char *text, size_t length, struct error *error);
	/* The last call, and the only one in which the owner may free the websocket. */
	void (*ended)(void *owner, const struct error *error);
	void *owner;
};

/* Takes the socket and TLS state out of a dial that has connected. */
struct websocket *websocket_new(struct event_base *events, struct tcp_dial *dial,
				struct websocket_listener listener);

/* Accepts NULL. */
void websocket_free(struct websocket *websocket);

/* Only once a message has arrived. A failure shows later, as the end of the connection. */
void websocket_send(struct websocket *websocket, const char *text);

/* When bytes last arrived, even part of a long message. */
msec websocket_last_heard(const struct websocket *websocket);

#endif
