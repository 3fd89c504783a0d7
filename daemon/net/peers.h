/* The clients of all listeners: which are admitted, which is closed when there are too many, and
 * which must wait after a wrong token. */
#pragma once

#include "hub/hub.h"

/* One admitted connection, whatever it carries. */
struct peer;
struct peer_pool;
struct slice_queue;

enum { MAX_WEB_CONNECTIONS = 32 };

/* The limit that a peer counts towards: MAX_CONNECTIONS or MAX_WEB_CONNECTIONS. */
enum peer_quota { QUOTA_LINES, QUOTA_WEB, QUOTA_COUNT };

/* What the peers of one protocol have in common. */
struct peer_kind {
	enum peer_quota quota;
	/* Sent to an address that is not admitted. */
	const char *denial;
	/* The token that they must present, or NULL. Leave it out if the protocol has none. */
	const char *(*token)(const struct config *config);
	/* Ends the connection, and calls peer_free() before it returns. */
	void (*close)(void *owner);
};

/* Borrows the hub. The pool must be empty when it is freed. */
struct peer_pool *peer_pool_new(struct hub *hub);
void peer_pool_free(struct peer_pool *pool);

/* How many peers count towards that limit now. */
unsigned peer_pool_count(const struct peer_pool *pool, enum peer_quota quota);

/* The loop; borrowed. */
struct event_base *peer_pool_events(const struct peer_pool *pool);

/* The queue in which all busy peers wait for a time slice; borrowed. */
struct slice_queue *peer_pool_slices(const struct peer_pool *pool);

/* For when descriptors run out: closes the peer that has been idle longest, preferring one that is
 * not known. False if the pool is empty. */
bool peer_pool_make_room(struct peer_pool *pool);

/* Closes the peers of that kind that the configuration no longer admits, and those for which
 * keep() is false; all of them if keep is NULL. */
void peer_pool_close_unless(struct peer_pool *pool, const struct peer_kind *kind,
			    bool (*keep)(void *owner));

/* Admits loopback and the networks of `allow`; without `allow`, anyone who will be asked for a
 * token. It then sets the socket's options, closes an idle peer if the limit is reached, and
 * returns a peer for peer_free(). Anyone else is sent the denial, and NULL is returned. The socket
 * stays the caller's. */
struct peer *peer_admit(struct peer_pool *pool, const struct peer_kind *kind, int fd,
			const union address *address, void *owner);
void peer_free(struct peer *peer);

/* Restarts its idle time. */
void peer_note_activity(struct peer *peer);

/* A peer is known once it has logged in, or has spoken its protocol if that has no login. At a
 * limit, known peers are closed last. They never wait for the wrong tokens of others. */
void peer_set_known(struct peer *peer, bool known);

/* The time before which no token of this peer may be checked, because its address has sent too many
 * wrong ones. A right token must wait too, or a quick answer would give it away. Ask again at that
 * time, since it may have moved. */
msec peer_waits_until(const struct peer *peer);

/* Logs and counts it, and makes the peer no longer known. */
void peer_note_wrong_token(struct peer *peer);

/* Logs that it was turned away, at a limited rate. */
void peer_log_refusal(const struct peer *peer, const char *why);

/* True for any token if expected is NULL. The time taken does not tell how much was right. */
bool token_matches(const char *expected, const char *presented);
