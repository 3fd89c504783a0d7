/* The listening sockets of one service, kept in step with its `listen` key. */
#pragma once

#include "config/config.h"

struct event_base;
struct listeners;
struct peer_pool;

/* accepted() takes over each new socket, which does not block. Borrows purpose, for the log, and
 * the pool, in which it closes an idle peer when descriptors run out. For listeners_free(). */
struct listeners *listeners_new(struct event_base *events, struct peer_pool *pool,
				const char *purpose,
				void (*accepted)(void *owner, int fd, const union address *peer),
				void *owner);
void listeners_free(struct listeners *listeners);

/* Takes the sockets that systemd has passed, if any. They then stand in for `listen`. */
void listeners_inherit(struct listeners *listeners);

/* Closes the sockets that are no longer listed, and opens those that are new. */
bool listeners_claim(struct listeners *listeners, const struct listen_settings *settings,
		     struct error *error);

/* For a library that accepts connections by itself, as libevent's HTTP server does. */
struct acceptor {
	/* Borrows a listening socket, and returns a handle for it. */
	void *(*watch)(void *owner, int fd);
	/* Starts or stops accepting. */
	void (*enable)(void *watch, bool enabled);
	/* Frees the handle, and leaves the socket open. */
	void (*unwatch)(void *owner, void *watch);
};

/* As listeners_new(), but the acceptor takes the connections. */
struct listeners *listeners_new_with(struct event_base *events, struct peer_pool *pool,
				     const char *purpose, const struct acceptor *acceptor,
				     void *owner);

/* The owner of an acceptor calls this with the errno of each accept() that fails. */
void listeners_accept_failed(struct listeners *listeners, int failure);

/* While they are not enabled, new connections wait. */
void listeners_enable(const struct listeners *listeners, bool enabled);
