/* libevent 2.1 accepts by itself, and first shows a connection when a whole request has come. The
 * one earlier hook asks for a bufferevent. So on_arrival() supplies one and keeps a reference, by
 * which the visitor is admitted, limited and closed until its first request. */
#include "services/web/server.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <event2/listener.h>
#include <stdlib.h>

#include "host/clock.h"
#include "host/timer.h"
#include "net/listeners.h"
#include "net/peers.h"
#include "proto/base/alloc.h"
#include "services/web/settings.h"

enum { MAX_HEADER_BYTES = 16 * 1024 };

struct visitor {
	LIST_ENTRY(visitor) link;
	struct server *server;
	struct bufferevent *socket;
	struct evhttp_connection *connection; /* NULL until its first request */
	struct peer *peer;		      /* NULL until it is admitted */
	struct timer *timer;		      /* closes it, or ends a postponement */

	struct evhttp_request *request; /* held or postponed */
	void (*lost)(void *holder);	/* NULL unless it is held */
	void *holder;
};

struct server {
	struct peer_pool *peers;
	void (*serve)(void *owner, struct visitor *visitor, struct evhttp_request *request);
	bool (*keep)(void *owner, struct evhttp_request *request);
	void *owner;
	struct evhttp *http;
	struct listeners *listeners;

	LIST_HEAD(visitor_list, visitor) visitors; /* the newest first */
	struct event *greeting;			   /* of the newest, before it is read from */
};

/* For on_accept_failed(): libevent takes a listener's one pointer to its owner for itself. */
static struct server *only_server;

/* libevent's limits miss the size line of a chunk, and all that comes during a reply. */
static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *change, void *argument)
{
	const struct visitor *visitor = argument;

	(void)change;
	if (evbuffer_get_length(input) > MAX_HEADER_BYTES + MAX_READ_BYTES)
		timer_set(visitor->timer, 0);
}

static void free_visitor(struct visitor *visitor)
{
	if (visitor->lost)
		visitor->lost(visitor->holder);
	/* If the peer hung up, libevent has left the unfinished request to us. */
	if (visitor->request && !evhttp_request_get_connection(visitor->request))
		evhttp_request_free(visitor->request);
	if (visitor->peer)
		peer_free(visitor->peer);
	evbuffer_remove_cb(bufferevent_get_input(visitor->socket), on_input, visitor);
	bufferevent_decref(visitor->socket);
	LIST_REMOVE(visitor, link);
	timer_free(visitor->timer);
	free(visitor);
}

static void on_closed(struct evhttp_connection *connection, void *visitor)
{
	(void)connection;
	free_visitor(visitor);
}

static void close_visitor(void *argument)
{
	struct visitor *visitor = argument;

	if (visitor->connection) {
		evhttp_connection_free(visitor->connection);
		return;
	}
	bufferevent_trigger_event(visitor->socket, BEV_EVENT_READING | BEV_EVENT_TIMEOUT, 0);
	free_visitor(visitor);
}

static const struct peer_kind visitor_kind = {
	.quota = QUOTA_WEB,
	.denial = "HTTP/1.0 403 Forbidden\r\nContent-Type: application/json\r\n\r\n"
		  "{\"code\":\"denied\","
		  "\"error\":\"your address is not admitted; add it to `allow`\"}\n",
	.token = web_token,
	.close = close_visitor,
};

/* Nobody tells us of a connection that ends before its first request. */
static void forget_those_gone(struct server *server)
{
	for (struct visitor *visitor = LIST_FIRST(&server->visitors), *next; visitor;
	     visitor = next) {
		bufferevent_event_cb listener = NULL;

		next = LIST_NEXT(visitor, link);
		bufferevent_getcb(visitor->socket, NULL, NULL, &listener, NULL);
		if (!visitor->connection && !listener)
			free_visitor(visitor);
	}
}

static void greet(evutil_socket_t unused, short what, void *argument)
{
	struct server *server = argument;
	struct visitor *visitor = LIST_FIRST(&server->visitors);
	int fd = bufferevent_getfd(visitor->socket);
	union address address = { 0 };
	socklen_t size = sizeof address;

	(void)unused, (void)what;
	if (getpeername(fd, &address.any, &size) == 0)
		visitor->peer = peer_admit(server->peers, &visitor_kind, fd, &address, visitor);
	if (visitor->peer)
		visitor_note_activity(visitor);
	else
		close_visitor(visitor);
	listeners_enable(server->listeners, true);
}

static void serve_now(struct visitor *visitor, struct evhttp_request *request)
{
	visitor->request = NULL;
	visitor_note_activity(visitor);
	visitor->server->serve(visitor->server->owner, visitor, request);
}

static void on_timer(void *argument)
{
	struct visitor *visitor = argument;

	if (visitor->request && !visitor->lost)
		serve_now(visitor, visitor->request);
	else
		close_visitor(visitor);
}

/* The socket is put in only afterwards. No other is accepted until this one has been greeted. */
static struct bufferevent *on_arrival(struct event_base *events, void *argument)
{
	struct server *server = argument;
	struct visitor *visitor = xcalloc(1, sizeof *visitor);

	forget_those_gone(server);
	visitor->server = server;
	visitor->socket = allocated(bufferevent_socket_new(events, -1, BEV_OPT_CLOSE_ON_FREE));
	visitor->timer = timer_new(events, on_timer, visitor);
	bufferevent_incref(visitor->socket);
	allocated(evbuffer_add_cb(bufferevent_get_input(visitor->socket), on_input, visitor));
	LIST_INSERT_HEAD(&server->visitors, visitor, link);
	listeners_enable(server->listeners, false);
	event_active(server->greeting, 0, 0);
	return visitor->socket;
}

static void on_request(struct evhttp_request *request, void *argument)
{
	const struct server *server = argument;
	struct evhttp_connection *connection = evhttp_request_get_connection(request);
	struct visitor *visitor = LIST_FIRST(&server->visitors);

	while (visitor->socket != evhttp_connection_get_bufferevent(connection))
		visitor = LIST_NEXT(visitor, link);
	visitor->connection = connection;
	evhttp_connection_set_closecb(connection, on_closed, visitor);
	serve_now(visitor, request);
}

static void on_accept_failed(struct evconnlistener *listener, void *http)
{
	(void)listener, (void)http;
	listeners_accept_failed(only_server->listeners, errno);
}

static void *watch(void *owner, int fd)
{
	const struct server *server = owner;
	struct evconnlistener *listener = allocated(evconnlistener_new(
		peer_pool_events(server->peers), NULL, NULL, LEV_OPT_CLOSE_ON_EXEC, 0, fd));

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
		.peers = context.peers,
		.serve = serve,
		.owner = owner,
		.http = allocated(evhttp_new(events)),
		.listeners = listeners_new_with(events, context.peers, "the web view", &acceptor,
						server),
		.greeting = allocated(event_new(events, -1, 0, greet, server)),
	};
	evhttp_set_allowed_methods(server->http, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD |
							 EVHTTP_REQ_POST | EVHTTP_REQ_PUT |
							 EVHTTP_REQ_DELETE | EVHTTP_REQ_PATCH);
	evhttp_set_max_headers_size(server->http, MAX_HEADER_BYTES);
	evhttp_set_max_body_size(server->http, MAX_READ_BYTES);
	evhttp_set_flags(server->http, EVHTTP_SERVER_LINGERING_CLOSE);
	evhttp_set_bevcb(server->http, on_arrival, server);
	evhttp_set_gencb(server->http, on_request, server);
	only_server = server;
	return server;
}

void server_free(struct server *server)
{
	event_free(server->greeting);
	listeners_free(server->listeners);
	for (struct visitor *visitor = LIST_FIRST(&server->visitors), *next; visitor;
	     visitor = next) {
		next = LIST_NEXT(visitor, link);
		close_visitor(visitor);
	}
	evhttp_free(server->http);
	free(server);
	only_server = NULL;
}

bool server_claim(struct server *server, const struct listen_settings *settings,
		  struct error *error)
{
	return listeners_claim(server->listeners, settings, error);
}

static bool is_kept(void *argument)
{
	const struct visitor *visitor = argument;

	return !visitor->lost || visitor->server->keep(visitor->server->owner, visitor->request);
}

void server_sift(struct server *server, bool (*keep)(void *owner, struct evhttp_request *request))
{
	server->keep = keep;
	peer_pool_close_unless(server->peers, &visitor_kind, is_kept);
}

void visitor_hold(struct visitor *visitor, struct evhttp_request *request,
		  void (*lost)(void *holder), void *holder)
{
	visitor->request = request;
	visitor->lost = lost;
	visitor->holder = holder;
}

void visitor_stop_holding(struct visitor *visitor)
{
	visitor_hold(visitor, NULL, NULL, NULL);
	visitor_note_activity(visitor);
}

void visitor_postpone(struct visitor *visitor, struct evhttp_request *request, msec until)
{
	visitor->request = request;
	timer_set(visitor->timer, until);
}

void visitor_note_activity(struct visitor *visitor)
{
	peer_note_activity(visitor->peer);
	timer_set(visitor->timer, clock_mono() + VISITOR_PATIENCE);
}

struct peer *visitor_peer(const struct visitor *visitor)
{
	return visitor->peer;
}
