/* The listening sockets of one service, kept in step with its `listen` key. */
#ifndef LCDMUX_NET_LISTENERS_H
#define LCDMUX_NET_LISTENERS_H

#include "config/config.h"

struct event_base;
struct listeners;
struct peer_pool;

/* accepted() takes over a non-blocking descriptor. purpose, for the log, is borrowed, and so is
 * the pool, in which room is made when descriptors run out. */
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

/* For a library that insists on accepting connections by itself. The socket is only lent. */
struct acceptor {
	void *(*watch)(void *owner, int fd);
	void (*enable)(void *watch, bool enabled);
	void (*unwatch)(void *owner, void *watch);
};

/* As listeners_new(). The owner passes the errno of each failure to listeners_accept_failed(). */
struct listeners *listeners_new_with(struct event_base *events, struct peer_pool *pool,
				     const char *purpose, const struct acceptor *acceptor,
				     void *owner);
void listeners_accept_failed(struct listeners *listeners, int failure);

/* While they are not enabled, new connections wait. */
void listeners_enable(const struct listeners *listeners, bool enabled);

#endif
