#include "net/peers.h"

#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/throttle.h"
#include "net/auth_throttle.h"
#include "net/time_slice.h"
#include "proto/base/alloc.h"

/* Of the peers that wait at one address, those that have sent no wrong token go first. */
#define HEAD_START ((msec)50)

static const struct {
	unsigned limit;
	const char *eviction;
} quotas[] = {
	[QUOTA_LINES] = { MAX_CONNECTIONS,
			  "closed for being idle longest, at the limit of 256 connections" },
	[QUOTA_WEB] = { MAX_WEB_CONNECTIONS,
			"closed for being idle longest, at the limit of 32 web connections" },
};

struct peer_pool {
	struct hub *hub;
	TAILQ_HEAD(peer_list, peer) peers; /* the longest idle first */
	unsigned counts[QUOTA_COUNT];
	struct slice_queue *slices;
	struct auth_throttle auth;
	struct throttle refusals;
};

struct peer {
	TAILQ_ENTRY(peer) entry;
	struct peer_pool *pool;
	const struct peer_kind *kind;
	void *owner;
	union address address;
	bool known, was_wrong;
};

static void log_refusal(struct peer_pool *pool, const union address *address, const char *why)
{
	if (throttle_allows(&pool->refusals, clock_mono()))
		log_warning("refused %s: %s", address_format(address).text, why);
}

static bool admits(const struct config *config, const struct peer_kind *kind,
		   const union address *address)
{
	const struct networks *allow = &config->server.allow;

	for (size_t i = 0; i < allow->count; i++)
		if (network_contains(&allow->items[i], address))
			return true;
	return address_is_loopback(address) ||
	       (allow->count == 0 && kind->token && kind->token(config));
}

/* QUOTA_COUNT stands for any. */
static bool evict(struct peer_pool *pool, enum peer_quota quota, const char *why)
{
	struct peer *peer, *chosen = NULL;

	TAILQ_FOREACH(peer, &pool->peers, entry)
		if ((quota == QUOTA_COUNT || peer->kind->quota == quota) &&
		    (!chosen || (chosen->known && !peer->known)))
			chosen = peer;
	if (!chosen)
		return false;
	peer_log_refusal(chosen, why);
	chosen->kind->close(chosen->owner);
	return true;
}

struct peer *peer_admit(struct peer_pool *pool, const struct peer_kind *kind, int fd,
			const union address *address, void *owner)
{
	int on = 1;

	if (!admits(pool->hub->config, kind, address)) {
		log_refusal(pool, address, "not in `allow`");
		send(fd, kind->denial, strlen(kind->denial), MSG_NOSIGNAL);
		return NULL;
	}
	if (pool->counts[kind->quota] >= quotas[kind->quota].limit)
		evict(pool, kind->quota, quotas[kind->quota].eviction);
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
	setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);

	struct peer *peer = xcalloc(1, sizeof *peer);

	*peer = (struct peer){ .pool = pool, .kind = kind, .owner = owner, .address = *address };
	TAILQ_INSERT_TAIL(&pool->peers, peer, entry);
	pool->counts[kind->quota]++;
	return peer;
}

void peer_free(struct peer *peer)
{
	TAILQ_REMOVE(&peer->pool->peers, peer, entry);
	peer->pool->counts[peer->kind->quota]--;
	free(peer);
}

void peer_note_activity(struct peer *peer)
{
	TAILQ_REMOVE(&peer->pool->peers, peer, entry);
	TAILQ_INSERT_TAIL(&peer->pool->peers, peer, entry);
}

void peer_set_known(struct peer *peer, bool known)
{
	peer->known = known;
}

msec peer_waits_until(const struct peer *peer)
{
	const struct peer_pool *pool = peer->pool;

	if (peer->known || !peer->kind->token || !peer->kind->token(pool->hub->config))
		return 0;
	return auth_throttle_next(&pool->auth, &peer->address) + (peer->was_wrong ? HEAD_START : 0);
}

void peer_note_wrong_token(struct peer *peer)
{
	peer_log_refusal(peer, "wrong token");
	auth_throttle_add(&peer->pool->auth, &peer->address, clock_mono());
	peer->known = false;
	peer->was_wrong = true;
}

void peer_log_refusal(const struct peer *peer, const char *why)
{
	log_refusal(peer->pool, &peer->address, why);
}

bool token_matches(const char *expected, const char *presented)
{
	if (!expected)
		return true;

	size_t length = strlen(expected), presented_length = strlen(presented);
	volatile size_t difference = length ^ presented_length;

	for (size_t i = 0; i < presented_length; i++)
		difference |= (unsigned char)(presented[i] ^ expected[i % length]);
	return difference == 0;
}

struct peer_pool *peer_pool_new(struct hub *hub)
{
	struct peer_pool *pool = xcalloc(1, sizeof *pool);

	pool->hub = hub;
	pool->slices = slice_queue_new(hub->events);
	TAILQ_INIT(&pool->peers);
	return pool;
}

void peer_pool_free(struct peer_pool *pool)
{
	auth_throttle_free(&pool->auth);
	slice_queue_free(pool->slices);
	free(pool);
}

struct event_base *peer_pool_events(const struct peer_pool *pool)
{
	return pool->hub->events;
}

struct slice_queue *peer_pool_slices(const struct peer_pool *pool)
{
	return pool->slices;
}

unsigned peer_pool_count(const struct peer_pool *pool, enum peer_quota quota)
{
	return pool->counts[quota];
}

bool peer_pool_make_room(struct peer_pool *pool)
{
	return evict(pool, QUOTA_COUNT,
		     "closed for being idle longest, at the limit of open files");
}

void peer_pool_close_unless(struct peer_pool *pool, const struct peer_kind *kind,
			    bool (*keep)(void *owner))
{
	for (struct peer *peer = TAILQ_FIRST(&pool->peers), *next; peer; peer = next) {
		next = TAILQ_NEXT(peer, entry);
		if (peer->kind == kind &&
		    !(keep && admits(pool->hub->config, kind, &peer->address) && keep(peer->owner)))
			kind->close(peer->owner);
	}
}
