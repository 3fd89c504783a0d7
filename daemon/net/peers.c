#include "net/peers.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/event.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/timer.h"
#include "net/access.h"
#include "net/lines.h"
#include "net/turn.h"
#include "proto/base/alloc.h"

enum { READ_SIZE = 64 * 1024 };

/* Closing with input unread would reset the connection, and could lose the last replies. */
#define LINGER (2 * SECOND)

struct peer_pool {
	unsigned count;
	struct hub *hub;
	TAILQ_HEAD(peer_list, peer) peers; /* the longest idle first */
};

struct peer {
	TAILQ_ENTRY(peer) link;
	struct peer_pool *pool;
	const struct peer_rules *rules;
	void *session;
	union address address;
	int fd;
	struct event *readable, *writable;
	struct timer *timer; /* for its next turn, or the end of lingering */
	struct lines input;
	struct evbuffer *output;

	bool known;
	bool has_lines; /* left over from its last turn */
	bool input_ended;
	bool finishing;
	bool lingering;
	bool deaf; /* it can no longer be written to, but what it sent still counts */
};

static void peer_close(struct peer *peer)
{
	peer->rules->closed(peer->session);
	TAILQ_REMOVE(&peer->pool->peers, peer, link);
	peer->pool->count--;
	event_free(peer->readable);
	event_free(peer->writable);
	timer_free(peer->timer);
	lines_free(&peer->input);
	evbuffer_free(peer->output);
	close(peer->fd);
	free(peer);
}

static void note_activity(struct peer *peer)
{
	TAILQ_REMOVE(&peer->pool->peers, peer, link);
	TAILQ_INSERT_TAIL(&peer->pool->peers, peer, link);
}

bool peer_is_behind(const struct peer *peer)
{
	return evbuffer_get_length(peer->output) >= MAX_UNREAD_BYTES;
}

static bool is_paused(const struct peer *peer)
{
	return !peer->rules->drops_output && peer_is_behind(peer);
}

static void take_lines(struct peer *peer)
{
	struct turn turn = turn_start();

	while (peer->has_lines && !peer->finishing && !is_paused(peer)) {
		char *line = NULL;

		peer->has_lines = lines_take(&peer->input, &line) != LINE_NONE;
		if (peer->has_lines)
			peer->rules->line(peer->session, line);
		if (turn_is_over(&turn))
			break;
	}
	peer->has_lines &= !peer->finishing;
}

static void flush(struct peer *peer)
{
	size_t waiting = evbuffer_get_length(peer->output);

	if (!waiting)
		return;
	if (evbuffer_write(peer->output, peer->fd) > 0) {
		note_activity(peer);
	} else if (errno != EAGAIN && errno != EINTR) {
		peer->deaf = true;
		evbuffer_drain(peer->output, waiting);
	}
	if (!evbuffer_get_length(peer->output) && peer->rules->caught_up)
		peer->rules->caught_up(peer->session);
}

static void watch_event(struct event *event, bool wanted)
{
	if (wanted)
		event_add(event, NULL);
	else
		event_del(event);
}

/* One turn; it may free the peer. */
static void serve(struct peer *peer)
{
	take_lines(peer);
	flush(peer);

	bool all_sent = evbuffer_get_length(peer->output) == 0;

	if (all_sent && peer->input_ended && !peer->has_lines) {
		peer_close(peer);
		return;
	}
	if (all_sent && peer->finishing && !peer->lingering) {
		shutdown(peer->fd, SHUT_WR);
		peer->lingering = true;
		timer_set(peer->timer, clock_mono() + LINGER);
	}
	if (peer->has_lines && !is_paused(peer))
		timer_set(peer->timer, 0);
	watch_event(peer->readable, !peer->input_ended && !peer->has_lines);
	watch_event(peer->writable, !all_sent);
}

static void on_readable(evutil_socket_t fd, short what, void *argument)
{
	struct peer *peer = argument;
	char bytes[READ_SIZE];
	ssize_t got = recv(fd, bytes, sizeof bytes, 0);

	(void)what;
	if (got < 0 && (errno == EAGAIN || errno == EINTR))
		return;
	peer->input_ended = got <= 0;
	/* The end of input ends a line; a broken connection leaves its last one unfinished. */
	if (got >= 0 && !peer->finishing) {
		lines_add(&peer->input, got ? bytes : "\n", got ? (size_t)got : 1);
		peer->has_lines = true;
		note_activity(peer);
	}
	if (!lines_are_from_browser(&peer->input)) {
		serve(peer);
		return;
	}
	access_log_refusal(&peer->address, "this port does not speak HTTP; see [web] for that");
	peer_close(peer);
}

static void on_writable(evutil_socket_t fd, short what, void *peer)
{
	(void)fd, (void)what;
	serve(peer);
}

static void on_timer(void *owner)
{
	struct peer *peer = owner;

	if (peer->lingering)
		peer_close(peer);
	else
		serve(peer);
}

struct peer *peer_new(struct peer_pool *pool, int fd, const union address *address,
		      const struct peer_rules *rules, void *session)
{
	struct peer *peer = xcalloc(1, sizeof *peer);
	struct event_base *events = pool->hub->events;
	int on = 1;

	if (pool->count >= MAX_CONNECTIONS)
		peer_pool_make_room(pool);
	*peer = (struct peer){
		.pool = pool,
		.rules = rules,
		.session = session,
		.address = *address,
		.fd = fd,
		.readable =
			allocated(event_new(events, fd, EV_READ | EV_PERSIST, on_readable, peer)),
		.writable = allocated(event_new(events, fd, EV_WRITE, on_writable, peer)),
		.timer = timer_new(events, on_timer, peer),
		.input.any_line_end = rules->any_line_end,
		.output = allocated(evbuffer_new()),
	};
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
	setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
	event_add(peer->readable, NULL);
	TAILQ_INSERT_TAIL(&pool->peers, peer, link);
	pool->count++;
	return peer;
}

void peer_send(struct peer *peer, const char *bytes, size_t length)
{
	if (peer->deaf || peer->finishing || (peer->rules->drops_output && peer_is_behind(peer)))
		return;
	if (evbuffer_get_length(peer->output) == 0)
		event_add(peer->writable, NULL);
	evbuffer_add(peer->output, bytes, length);
}

void peer_set_known(struct peer *peer, bool known)
{
	peer->known = known;
}

void peer_finish(struct peer *peer)
{
	peer->finishing = true;
	peer->known = false;
	event_add(peer->writable, NULL);
}

const union address *peer_address(const struct peer *peer)
{
	return &peer->address;
}

struct peer_pool *peer_pool_new(struct hub *hub)
{
	struct peer_pool *pool = xcalloc(1, sizeof *pool);

	pool->hub = hub;
	TAILQ_INIT(&pool->peers);
	return pool;
}

unsigned peer_pool_count(const struct peer_pool *pool)
{
	return pool->count;
}

void peer_pool_free(struct peer_pool *pool)
{
	free(pool);
}

bool peer_pool_make_room(struct peer_pool *pool)
{
	struct peer *peer;

	TAILQ_FOREACH(peer, &pool->peers, link)
		if (!peer->known)
			break;
	peer = peer ? peer : TAILQ_FIRST(&pool->peers);
	if (!peer)
		return false;
	access_log_refusal(&peer->address, "closed for being idle longest, at the limit of 256 "
					   "connections or of open files");
	peer_close(peer);
	return true;
}

void peer_pool_sift(struct peer_pool *pool, const struct peer_rules *rules,
		    bool (*keep)(void *session, const union address *address))
{
	for (struct peer *peer = TAILQ_FIRST(&pool->peers), *next; peer; peer = next) {
		next = TAILQ_NEXT(peer, link);
		if (peer->rules == rules && !(keep && keep(peer->session, &peer->address)))
			peer_close(peer);
	}
}
