#include "tests/lcdproc/fixture.h"

#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>

#include "proto/base/alloc.h"

static void receive(void *owner, const char *line, size_t length)
{
	struct test_client *peer = owner;

	assert_ptr_equal(memchr(line, '\n', length), line + length - 1);
	if (peer->unread.length)
		strbuf_putc(&peer->unread, '|');
	strbuf_add(&peer->unread, line, length - 1);
}

static void connect_client(struct fixture *fixture, struct test_client *peer)
{
	peer->fixture = fixture;
	peer->client = lcdproc_client_new(fixture->server, receive, peer);
	send_ok(peer, "hello");
}

static void disconnect_client(struct test_client *peer)
{
	lcdproc_client_free(peer->client);
	strbuf_free(&peer->unread);
}

/* The hub's loop never runs: the simulation composes the hub's board in its place. */
struct fixture *fixture_new(const char *config)
{
	struct fixture *fixture = xcalloc(1, sizeof *fixture);

	fixture->sim = simulation_new(config);
	fixture->hub = hub_new(allocated(event_base_new()), fixture->sim->config);
	board_free(fixture->hub->board);
	fixture->hub->board = fixture->sim->board;
	fixture->server = lcdproc_server_new(fixture->hub);
	connect_client(fixture, &fixture->one);
	connect_client(fixture, &fixture->two);
	return fixture;
}

void fixture_free(struct fixture *fixture)
{
	struct event_base *events = fixture->hub->events;

	disconnect_client(&fixture->one);
	disconnect_client(&fixture->two);
	lcdproc_server_free(fixture->server);
	fixture->hub->board = NULL;
	hub_free(fixture->hub);
	event_base_free(events);
	simulation_free(fixture->sim);
	free(fixture);
}

void fixture_reload(struct fixture *fixture, const char *config)
{
	simulation_configure(fixture->sim, config);
	config_free(fixture->hub->config);
	fixture->hub->config = config_share(fixture->sim->config);
	lcdproc_schedule(fixture->server);
	touch(fixture->sim);
}

void pass_time(struct fixture *fixture, msec duration)
{
	struct simulation *sim = fixture->sim;

	for (msec end = sim->now.mono + duration; sim->now.mono < end;) {
		msec timeout = lcdproc_server_deadline(fixture->server);

		advance(sim, earliest(earliest(timeout, sim->deadline), end) - sim->now.mono);
		if (sim->now.mono == timeout) {
			lcdproc_server_expire(fixture->server, timeout);
			touch(sim);
		}
	}
}

const char *send_and_read(struct test_client *peer, const char *format, ...)
{
	char lines[MAX_LINE_BYTES];
	va_list arguments;

	va_start(arguments, format);
	assert_in_range(vsnprintf(lines, sizeof lines, format, arguments), 0, sizeof lines - 1);
	va_end(arguments);
	for (char *rest = lines; rest;)
		lcdproc_client_run(peer->client, strsep(&rest, "\n"), peer->fixture->sim->now);
	touch(peer->fixture->sim);
	return read_replies(peer);
}

const char *read_replies(struct test_client *peer)
{
	static char result[MAX_LINE_BYTES];

	snprintf(result, sizeof result, "%s", strbuf_text(&peer->unread));
	strbuf_free(&peer->unread);
	return result;
}

void add_screen(struct test_client *peer, const char *id, const char *options)
{
	send_ok(peer,
		"screen_add %s\nscreen_set %s -name x %s\nwidget_add %s w string\n"
		"widget_set %s w 1 1 %s",
		id, id, options, id, id, id);
}
