/* An accepted connection that carries lines, with limits that keep it from harming the others. */
#pragma once

#include "net/peers.h"

struct connection;

/* How one protocol treats its connections. */
struct connection_rules {
	const struct peer_kind *kind;
	/* Runs one line, without its ending, and may change it. NULL is one that was too long. */
	void (*line)(void *session, char *line);
	/* Optional: the peer has read everything that was sent. */
	void (*caught_up)(void *session);
	bool any_line_end; /* CR and NUL end a line too */
	bool drops_output; /* when too much is unread, rather than pausing the input */
};

/* Takes over fd; NULL if the address is not admitted. When the connection is over, the kind's
 * close() gets the session, and must call connection_free(). */
struct connection *connection_open(struct peer_pool *pool, int fd, const union address *address,
				   const struct connection_rules *rules, void *session);

/* Closes the socket at once. */
void connection_free(struct connection *connection);

/* Queues the bytes. It never closes the connection itself, so it is safe in any callback. */
void connection_send(struct connection *connection, const char *bytes, size_t length);

/* Whether the limit of unread output is reached. */
bool connection_is_behind(const struct connection *connection);

/* Takes no more lines, and closes once the output has left. Safe in any callback. */
void connection_finish(struct connection *connection);

/* Borrowed. */
struct peer *connection_peer(const struct connection *connection);
