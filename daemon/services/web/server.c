/* libevent 2.1 accepts by itself, and first shows a connection when a whole request has come. The
 * one earlier hook asks for a bufferevent. So on_arrival() supplies that and stops the accepting,
 * and greet() finds the connection behind it, before the loop can have read from it. */
#include "services/web/server.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <event2/listener.h>
#include <netinet/tcp.h>
#include <stdlib.h>

#include "host/clock.h"
#include "host/timer.h"
#include "net/access.h"
#include "net/listeners.h"
#include "proto/base/alloc.h"

enum { MAX_VISITORS = 32, MAX_HEADER_BYTES = 16 * 1024, MAX_BODY_BYTES = 32 * 1024 };

struct visitor {
	TAILQ_ENTRY(visitor) link;
	struct server *server;
	struct evhttp_connection *connection;
	union address address;
	struct timer *timer; /* closes it */
	bool known;

	struct evhttp_request *held;
	void (*released)(void *holder);
	void *holder;
};

struct server {
	struct hub *hub;
	void (*serve)(void *owner, struct visitor *visitor, struct evhttp_request *request);
	void *owner;
	struct evhttp *http;
	struct listeners *listeners;

	struct bufferevent *arrival; /* accepted, and not yet greeted */
	struct event *greeting;
	TAILQ_HEAD(visitor_list, visitor) visitors; /* the longest idle first */
	int visitor_count;
};

/* For on_accept_failed(): libevent takes a listener's one pointer to its owner for itself. */
static struct server *only_server;

static struct evbuffer *input_of(const struct visitor *visitor)
{
	return bufferevent_get_input(evhttp_connection_get_bufferevent(visitor->connection));
}

/* libevent's limits miss the size line of a chunk, and all that comes during a reply. */
static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *change, void *argument)
{
	const struct visitor *visitor = argument;

	(void)change;
	if (evbuffer_get_length(input) > MAX_HEADER_BYTES + MAX_BODY_BYTES)
		timer_set(visitor->timer, 0);
}

static void on_closed(struct evhttp_connection *connection, void *argument)
{
	struct visitor *visitor = argument;

	(void)connection;
	if (visitor->held) {
		visitor->released(visitor->holder);
		/* If the peer hung up, libevent has left the unfinished request to us. */
		if (!evhttp_request_get_connection(visitor->held))
			evhttp_request_free(visitor->held);
	}
	evbuffer_remove_cb(input_of(visitor), on_input, visitor);
	TAILQ_REMOVE(&visitor->server->visitors, visitor, link);
	visitor->server->visitor_count--;
	timer_free(visitor->timer);
	free(visitor);
}

static void close_visitor(void *argument)
{
	const struct visitor *visitor = argument;

	evhttp_connection_free(visitor->connection);
}

static bool make_room(struct server *server)
{
	struct visitor *visitor;

	TAILQ_FOREACH(visitor, &server->visitors, link)
		if (!visitor->known)
			break;
	visitor = visitor ? visitor : TAILQ_FIRST(&server->visitors);
	if (!visitor)
		return false;
	access_log_refusal(&visitor->address, "closed for being idle longest, at the limit of 32 "
					      "web connections or of open files");
	close_visitor(visitor);
	return true;
}

static void add_visitor(struct server *server, struct evhttp_connection *connection,
			const union address *address)
{
	struct visitor *visitor = xcalloc(1, sizeof *visitor);

	if (server->visitor_count == MAX_VISITORS)
		make_room(server);
	*visitor = (struct visitor){
		.server = server,
		.connection = connection,
		.address = *address,
		.timer = timer_new(server->hub->events, close_visitor, visitor),
	};
	TAILQ_INSERT_TAIL(&server->visitors, visitor, link);
	server->visitor_count++;
	evhttp_connection_set_closecb(connection, on_closed, visitor);
	allocated(evbuffer_add_cb(input_of(visitor), on_input, visitor));
	visitor_note_activity(visitor);
}

static bool admits(const struct server *server, const union address *address)
{
	return access_admits(&server->hub->config->server, address, true);
}

static void admit_or_refuse(struct server *server, struct evhttp_connection *connection, int fd)
{
	static const char denial[] = "HTTP/1.0 403 Forbidden\r\nContent-Type: text/plain\r\n\r\n"
				     "your address is not admitted; add it to `allow`\n";
	union address address = { 0 };
	socklen_t size = sizeof address;
	int on = 1;

	if (getpeername(fd, &address.any, &size) != 0) {
		evhttp_connection_free(connection);
	} else if (admits(server, &address)) {
		setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
		add_visitor(server, connection, &address);
	} else {
		access_log_refusal(&address, "not in `allow`");
		send(fd, denial, sizeof denial - 1, 0);
		evhttp_connection_free(connection);
	}
}

static void greet(evutil_socket_t unused, short what, void *argument)
{
	struct server *server = argument;
	int fd = bufferevent_getfd(server->arrival);
	void *connection = NULL; /* stays so if libevent has given up on it */

	(void)unused, (void)what;
	bufferevent_getcb(server->arrival, NULL, NULL, NULL, &connection);
	bufferevent_decref(server->arrival);
	server->arrival = NULL;
	if (connection)
		admit_or_refuse(server, connection, fd);
	listeners_enable(server->listeners, true);
}

static struct bufferevent *on_arrival(struct event_base *events, void *argument)
{
	struct server *server = argument;

	server->arrival = allocated(bufferevent_socket_new(events, -1, 0));
	bufferevent_incref(server->arrival);
	listeners_enable(server->listeners, false);
	event_active(server->greeting, 0, 0);
	return server->arrival;
}

static void on_request(struct evhttp_request *request, void *argument)
{
	const struct server *server = argument;
	struct visitor *visitor = TAILQ_FIRST(&server->visitors);

	while (visitor->connection != evhttp_request_get_connection(request))
		visitor = TAILQ_NEXT(visitor, link);
	visitor_note_activity(visitor);
	server->serve(server->owner, visitor, request);
}

static void on_accept_failed(struct evconnlistener *listener, void *http)
{
	int failure = errno;

	(void)listener, (void)http;
	if (failure != EMFILE || !make_room(only_server))
		listeners_accept_failed(only_server->listeners, failure);
}

static void *watch(void *owner, int fd)
{
	const struct server *server = owner;
	struct evconnlistener *listener = allocated(
		evconnlistener_new(server->hub->events, NULL, NULL, LEV_OPT_CLOSE_ON_EXEC, 0, fd));

	evconnlistener_set_error_cb(listener, on_accept_failed);
	return allocated(evhttp_bind_listener(server->http, listener));
}

static void enable(void *bound, bool enabled)
{
	if (enabled)
		evconnlistener_enable(evhttp_bound_socket_get_listener(bound));
	else
		evconnlistener_disable(evhttp_bound_socket_get_listener(bound));
}

static void unwatch(void *owner, void *bound)
{
	const struct server *server = owner;

	evhttp_del_accept_socket(server->http, bound);
}

struct server *server_new(struct service_context context,
			  void (*serve)(void *owner, struct visitor *visitor,
					struct evhttp_request *request),
			  void *owner)
{
	static const struct acceptor acceptor = { watch, enable, unwatch };
	struct server *server = xcalloc(1, sizeof *server);
	struct event_base *events = context.hub->events;

	*server = (struct server){
		.hub = context.hub,
		.serve = serve,
		.owner = owner,
		.http = allocated(evhttp_new(events)),
		.listeners = listeners_new_with(events, context.peers, "the web view", &acceptor,
						server),
		.greeting = allocated(event_new(events, -1, 0, greet, server)),
	};
	TAILQ_INIT(&server->visitors);
	evhttp_set_allowed_methods(server->http,
				   EVHTTP_REQ_GET | EVHTTP_REQ_HEAD | EVHTTP_REQ_POST);
	evhttp_set_max_headers_size(server->http, MAX_HEADER_BYTES);
	evhttp_set_max_body_size(server->http, MAX_BODY_BYTES);
	evhttp_set_flags(server->http, EVHTTP_SERVER_LINGERING_CLOSE);
	evhttp_set_bevcb(server->http, on_arrival, server);
	evhttp_set_gencb(server->http, on_request, server);
	only_server = server;
	return server;
}

void server_free(struct server *server)
{
	if (server->arrival)
		bufferevent_decref(server->arrival);
	event_free(server->greeting);
	listeners_free(server->listeners);
	evhttp_free(server->http);
	free(server);
	only_server = NULL;
}

bool server_claim(struct server *server, const struct listen_settings *settings,
		  struct error *error)
{
	return listeners_claim(server->listeners, settings, error);
}

void server_sift(struct server *server, bool (*keep)(void *owner, struct evhttp_request *request))
{
	for (struct visitor *visitor = TAILQ_FIRST(&server->visitors), *next; visitor;
	     visitor = next) {
		next = TAILQ_NEXT(visitor, link);
		if (!admits(server, &visitor->address) ||
		    (visitor->held && !keep(server->owner, visitor->held)))
			close_visitor(visitor);
	}
}

void visitor_set_known(struct visitor *visitor, bool known)
{
	visitor->known = known;
}

void visitor_hold(struct visitor *visitor, struct evhttp_request *request,
		  void (*released)(void *holder), void *holder)
{
	visitor->held = request;
	visitor->released = released;
	visitor->holder = holder;
}

void visitor_note_activity(struct visitor *visitor)
{
	TAILQ_REMOVE(&visitor->server->visitors, visitor, link);
	TAILQ_INSERT_TAIL(&visitor->server->visitors, visitor, link);
	timer_set(visitor->timer, clock_mono() + VISITOR_PATIENCE);
}

const union address *visitor_address(const struct visitor *visitor)
{
	return &visitor->address;
}
