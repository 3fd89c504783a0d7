/* Connections that carry lines, with the limits that keep one from harming the others. */
#ifndef LCDMUX_NET_PEERS_H
#define LCDMUX_NET_PEERS_H

#include "hub/hub.h"

struct peer;
struct peer_pool;

/* How one protocol treats its peers. */
struct peer_rules {
	/* line has no ending and no NUL, and may be changed. It is NULL for one that is too long.
	 */
	void (*line)(void *session, char *line);
	/* Optional: the peer has read everything that was sent. */
	void (*caught_up)(void *session);
	/* The peer is about to be freed. */
	void (*closed)(void *session);
	bool any_line_end; /* CR and NUL end a line too */
	bool drops_output; /* when too much is unread, rather than pausing the input */
};

/* Borrows the hub. The pool must be empty when it is freed. */
struct peer_pool *peer_pool_new(struct hub *hub);
void peer_pool_free(struct peer_pool *pool);
unsigned peer_pool_count(const struct peer_pool *pool);

/* Closes the peer that has been idle longest, a stranger if there is one. False if empty. */
bool peer_pool_make_room(struct peer_pool *pool);

/* Closes those under these rules for which keep() is false; all of them if keep is NULL. */
void peer_pool_sift(struct peer_pool *pool, const struct peer_rules *rules,
		    bool (*keep)(void *session, const union address *address));

/* Takes over fd. The pool owns the peer, which lives until rules->closed(). */
struct peer *peer_new(struct peer_pool *pool, int fd, const union address *address,
		      const struct peer_rules *rules, void *session);

/* None of the rest closes the peer before it returns, so each is safe in any callback. */
void peer_send(struct peer *peer, const char *bytes, size_t length);

/* Whether the limit of unread output is reached. */
bool peer_is_behind(const struct peer *peer);

/* A peer starts as a stranger, and strangers are the first to make room. */
void peer_set_known(struct peer *peer, bool known);

/* Takes no more lines, and closes once what was sent has left. */
void peer_finish(struct peer *peer);

const union address *peer_address(const struct peer *peer);

#endif
