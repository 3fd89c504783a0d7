/* Who is connected, on every listener: who is admitted, who makes room, and who must wait. */
#ifndef LCDMUX_NET_PEERS_H
#define LCDMUX_NET_PEERS_H

#include "hub/hub.h"

/* One admitted connection, whatever it carries. */
struct peer;
struct peer_pool;
struct turn_queue;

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

unsigned peer_pool_count(const struct peer_pool *pool, enum peer_quota quota);

/* Both borrowed. */
struct event_base *peer_pool_events(const struct peer_pool *pool);
struct turn_queue *peer_pool_turns(const struct peer_pool *pool);

/* For when descriptors run out: closes the peer that has been idle longest, a stranger if there is
 * one. False if the pool is empty. */
bool peer_pool_make_room(struct peer_pool *pool);

/* Closes the peers of that kind that the configuration no longer admits, and those for which
 * keep() is false; all of them if keep is NULL. */
void peer_pool_sift(struct peer_pool *pool, const struct peer_kind *kind,
		    bool (*keep)(void *owner));

/* Admits loopback and `allow`; or, without `allow`, anyone who will be asked for a token. Makes
 * room at the limit, tunes the socket, and returns a peer for peer_free(). To anyone else it sends
 * the denial, and returns NULL. The socket stays the caller's. */
struct peer *peer_admit(struct peer_pool *pool, const struct peer_kind *kind, int fd,
			const union address *address, void *owner);
void peer_free(struct peer *peer);

/* Puts it last among those who make room. */
void peer_note_activity(struct peer *peer);

/* A peer starts as a stranger. Strangers are the first to make room, and only they ever wait. */
void peer_set_known(struct peer *peer, bool known);

/* Until then its address has presented too many wrong tokens. Look at no token before, not even
 * to let a right one pass: the wait would tell a guesser all. Ask again when the time has come. */
msec peer_waits_until(const struct peer *peer);

/* Logs and counts it, and makes the peer a stranger. */
void peer_note_wrong_token(struct peer *peer);

/* Logs that it was turned away, though not a flood of them. */
void peer_log_refusal(const struct peer *peer, const char *why);

/* True for any token if expected is NULL. The time taken does not tell how much was right. */
bool token_matches(const char *expected, const char *presented);

#endif
