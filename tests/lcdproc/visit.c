#include "tests/lcdproc/visit.h"

#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>

#include "proto/base/alloc.h"

static void receive(void *owner, const char *line, size_t length)
{
	struct visitor *visitor = owner;

	assert_ptr_equal(memchr(line, '\n', length), line + length - 1);
	if (visitor->unread.length)
		strbuf_putc(&visitor->unread, '|');
	strbuf_add(&visitor->unread, line, length - 1);
}

static void arrive(struct visit *visit, struct visitor *visitor)
{
	visitor->visit = visit;
	visitor->client = lcdproc_client_new(visit->server, receive, visitor);
	tell(visitor, "hello");
}

static void leave(struct visitor *visitor)
{
	lcdproc_client_free(visitor->client);
	strbuf_free(&visitor->unread);
}

/* The hub's loop never runs: the home composes the hub's board in its place. */
struct visit *visit_new(const char *config)
{
	struct visit *visit = xcalloc(1, sizeof *visit);

	visit->home = home_new(config);
	visit->hub = hub_new(allocated(event_base_new()), visit->home->config);
	board_free(visit->hub->board);
	visit->hub->board = visit->home->board;
	visit->server = lcdproc_server_new(visit->hub);
	arrive(visit, &visit->one);
	arrive(visit, &visit->two);
	return visit;
}

void visit_free(struct visit *visit)
{
	struct event_base *events = visit->hub->events;

	leave(&visit->one);
	leave(&visit->two);
	lcdproc_server_free(visit->server);
	visit->hub->board = NULL;
	hub_free(visit->hub);
	event_base_free(events);
	home_free(visit->home);
	free(visit);
}

void visit_reload(struct visit *visit, const char *config)
{
	home_configure(visit->home, config);
	visit->hub->config = visit->home->config;
	lcdproc_server_configure(visit->server);
	touch(visit->home);
}

void pass(struct visit *visit, msec duration)
{
	struct home *home = visit->home;

	for (msec end = home->now.mono + duration; home->now.mono < end;) {
		msec timeout = lcdproc_server_deadline(visit->server);

		advance(home, earliest(earliest(timeout, home->deadline), end) - home->now.mono);
		if (home->now.mono == timeout) {
			lcdproc_server_expire(visit->server, timeout);
			touch(home);
		}
	}
}

const char *ask(struct visitor *visitor, const char *format, ...)
{
	char lines[MAX_LINE_BYTES];
	va_list arguments;

	va_start(arguments, format);
	assert_in_range(vsnprintf(lines, sizeof lines, format, arguments), 0, sizeof lines - 1);
	va_end(arguments);
	for (char *rest = lines; rest;)
		lcdproc_client_run(visitor->client, strsep(&rest, "\n"), visitor->visit->home->now);
	touch(visitor->visit->home);
	return heard(visitor);
}

const char *heard(struct visitor *visitor)
{
	static char result[MAX_LINE_BYTES];

	snprintf(result, sizeof result, "%s", strbuf_text(&visitor->unread));
	strbuf_free(&visitor->unread);
	return result;
}

void add_screen(struct visitor *visitor, const char *id, const char *options)
{
	tell(visitor,
	     "screen_add %s\nscreen_set %s -name x %s\nwidget_add %s w string\n"
	     "widget_set %s w 1 1 %s",
	     id, id, options, id, id, id);
}
