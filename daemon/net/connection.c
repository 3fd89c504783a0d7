#include "net/connection.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/event.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/timer.h"
#include "net/lines.h"
#include "net/sniffer.h"
#include "net/time_slice.h"
#include "proto/base/alloc.h"

enum { READ_SIZE = 64 * 1024 };

/* Closing with input unread would reset the connection, and could lose the last replies. */
#define LINGER (2 * SECOND)

/* A script that closes with replies unread resets the connection. That discards any lines which its
 * kernel still holds back until we acknowledge earlier ones. Linux acknowledges the first 16
 * segments at once, but not while we are replying. So the first replies wait for BURST_TIME, to let
 * a burst of lines come in. */
enum { FIRST_REPLIES = 16 };
#define BURST_TIME ((msec)1)

struct connection {
	struct peer *peer;
	const struct connection_rules *rules;
	void *session;
	int fd;
	struct event *readable, *writable;
	struct timer *timer; /* for the end of a burst, of lingering, or of a wait for a token */
	struct slice_queue *slices;
	struct slice_waiter waiter;
	struct sniffer sniffer;
	struct lines input;
	struct evbuffer *output;

	int bursts; /* waited for so far */
	bool in_burst;
	bool has_lines; /* that have yet to be run */
	bool busy;	/* it used up its last time slice */
	bool input_ended;
	bool finishing;
	bool lingering;
	bool write_failed; /* output is dropped, but the lines that came are still run */
};

static void end(const struct connection *connection)
{
	connection->rules->kind->close(connection->session);
}

bool connection_is_behind(const struct connection *connection)
{
	return evbuffer_get_length(connection->output) >= MAX_UNREAD_BYTES;
}

/* If the peer must wait after a wrong token, this also sets the timer for the end of that wait. */
static bool may_run_line(const struct connection *connection)
{
	if (!connection->has_lines || connection->finishing ||
	    (!connection->rules->drops_output && connection_is_behind(connection)))
		return false;

	msec until = peer_waits_until(connection->peer);

	if (!until || until <= clock_mono())
		return true;
	timer_set_if_sooner(connection->timer, until);
	return false;
}

static void run_lines(struct connection *connection)
{
	msec slice_ends = clock_mono() + TIME_SLICE;

	connection->busy = false;
	while (!connection->busy && may_run_line(connection)) {
		char *line = NULL;

		connection->has_lines = lines_take(&connection->input, &line) != LINE_NONE;
		if (connection->has_lines)
			connection->rules->line(connection->session, line);
		connection->busy = clock_mono() >= slice_ends;
	}
}

/* Replying has made Linux delay its acknowledgements; see FIRST_REPLIES. */
static void acknowledge_at_once(const struct connection *connection)
{
	int on = 1;

	setsockopt(connection->fd, IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
}

static void flush(struct connection *connection)
{
	size_t waiting = evbuffer_get_length(connection->output);

	if (!waiting || connection->in_burst)
		return;
	if (evbuffer_write(connection->output, connection->fd) > 0) {
		acknowledge_at_once(connection);
		peer_note_activity(connection->peer);
	} else if (errno != EAGAIN && errno != EINTR) {
		connection->write_failed = true;
		evbuffer_drain(connection->output, waiting);
	}
	if (!evbuffer_get_length(connection->output) && connection->rules->caught_up)
		connection->rules->caught_up(connection->session);
}

static void watch_event(struct event *event, bool wanted)
{
	if (wanted)
		event_add(event, NULL);
	else
		event_del(event);
}

/* Sends what it can, and arranges for whatever comes next. It may end the connection. */
static void flush_and_wait(struct connection *connection)
{
	flush(connection);

	bool all_sent = evbuffer_get_length(connection->output) == 0;

	connection->has_lines &= !connection->finishing;
	if (all_sent && connection->input_ended && !connection->has_lines) {
		end(connection);
		return;
	}
	if (all_sent && connection->finishing && !connection->lingering) {
		shutdown(connection->fd, SHUT_WR);
		connection->lingering = true;
		timer_set(connection->timer, clock_mono() + LINGER);
	}
	if (may_run_line(connection))
		slice_queue_join(connection->slices, &connection->waiter);
	watch_event(connection->readable, !connection->input_ended && !connection->has_lines);
	watch_event(connection->writable, !all_sent && !connection->in_burst);
}

static void run_slice(void *connection)
{
	run_lines(connection);
	flush_and_wait(connection);
}

static void note_burst(struct connection *connection)
{
	if (connection->input_ended || connection->lingering) {
		connection->in_burst = false;
	} else if (!connection->in_burst && connection->bursts < FIRST_REPLIES) {
		connection->bursts++;
		connection->in_burst = true;
		timer_set_if_sooner(connection->timer, clock_mono() + BURST_TIME);
	}
}

static void on_readable(evutil_socket_t fd, short what, void *argument)
{
	struct connection *connection = argument;
	char bytes[READ_SIZE];
	ssize_t got = recv(fd, bytes, sizeof bytes, 0);

	(void)what;
	if (got < 0 && (errno == EAGAIN || errno == EINTR))
		return;
	connection->input_ended = got <= 0;
	note_burst(connection);
	/* The end of input ends a line; a broken connection leaves its last one unfinished. */
	if (got == 0)
		bytes[got++] = '\n';
	if (got > 0 && !connection->finishing) {
		size_t length = sniffer_read(&connection->sniffer, bytes, (size_t)got);

		lines_add(&connection->input, bytes, length);
		connection->has_lines = true;
		peer_note_activity(connection->peer);
	}
	if (sniffer_is_http(&connection->sniffer)) {
		peer_log_refusal(connection->peer,
				 "this port does not speak HTTP; see [web] for that");
		end(connection);
	} else if (connection->busy) {
		flush_and_wait(connection);
	} else {
		run_slice(connection);
	}
}

static void on_writable(evutil_socket_t fd, short what, void *connection)
{
	(void)fd, (void)what;
	flush_and_wait(connection);
}

static void on_timer(void *owner)
{
	struct connection *connection = owner;

	connection->in_burst = false;
	if (connection->lingering)
		end(connection);
	else
		flush_and_wait(connection);
}

struct connection *connection_open(struct peer_pool *pool, int fd, const union address *address,
				   const struct connection_rules *rules, void *session)
{
	struct event_base *events = peer_pool_events(pool);
	struct peer *peer = peer_admit(pool, rules->kind, fd, address, session);

	if (!peer) {
		close(fd);
		return NULL;
	}

	struct connection *connection = xcalloc(1, sizeof *connection);

	*connection = (struct connection){
		.peer = peer,
		.rules = rules,
		.session = session,
		.fd = fd,
		.readable = allocated(
			event_new(events, fd, EV_READ | EV_PERSIST, on_readable, connection)),
		.writable = allocated(event_new(events, fd, EV_WRITE, on_writable, connection)),
		.timer = timer_new(events, on_timer, connection),
		.slices = peer_pool_slices(pool),
		.waiter = { .run_slice = run_slice, .owner = connection },
		.input.any_line_end = rules->any_line_end,
		.output = allocated(evbuffer_new()),
	};
	event_add(connection->readable, NULL);
	return connection;
}

void connection_free(struct connection *connection)
{
	peer_free(connection->peer);
	slice_queue_leave(connection->slices, &connection->waiter);
	event_free(connection->readable);
	event_free(connection->writable);
	timer_free(connection->timer);
	lines_free(&connection->input);
	evbuffer_free(connection->output);
	close(connection->fd);
	free(connection);
}

void connection_send(struct connection *connection, const char *bytes, size_t length)
{
	if (connection->write_failed || connection->finishing ||
	    (connection->rules->drops_output && connection_is_behind(connection)))
		return;
	if (evbuffer_get_length(connection->output) == 0)
		event_add(connection->writable, NULL);
	evbuffer_add(connection->output, bytes, length);
}

void connection_finish(struct connection *connection)
{
	connection->finishing = true;
	peer_set_known(connection->peer, false);
	event_add(connection->writable, NULL);
}

struct peer *connection_peer(const struct connection *connection)
{
	return connection->peer;
}
