/* libevent's HTTP server, with what it lacks: admission by address, and limits that keep one client
 * from harming the others.
 *
 * libevent 2.1 accepts by itself, and first shows a connection when a whole request has come. The
 * one earlier hook asks for a bufferevent. So on_arrival() supplies one and keeps a reference, by
 * which the connection is admitted, limited and closed until its first request. */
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
#include "services/web/internal.h"

enum { MAX_HEADER_BYTES = 16 * 1024 };

struct connection {
	struct http_request request; /* the current one; first, for connection_of() */
	bool is_pending;	     /* the request is held or postponed */
	void (*lost)(void *holder);  /* NULL unless it is held */
	void *holder;

	LIST_ENTRY(connection) link;
	struct bufferevent *socket;
	struct evhttp_connection *raw; /* NULL until its first request */
	struct timer *timer;	       /* closes it, or ends a postponement */
};

struct http_server {
	struct web *web;
	struct evhttp *http;
	struct listeners *listeners;

	LIST_HEAD(connection_list, connection) connections; /* the newest first */
	struct event *admission; /* admits the newest, before it is read from */
};

static struct connection *connection_of(struct http_request *request)
{
	return (struct connection *)request;
}

/* on_accept_failed() needs this: libevent passes it the evhttp, and no pointer of ours. */
static struct http_server *only_server;

/* libevent's limits miss the size line of a chunk, and all that comes during a reply. */
static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *change, void *argument)
{
	const struct connection *connection = argument;

	(void)change;
	if (evbuffer_get_length(input) > MAX_HEADER_BYTES + MAX_READ_BYTES)
		timer_set(connection->timer, 0);
}

static void free_connection(struct connection *connection)
{
	if (connection->lost)
		connection->lost(connection->holder);
	/* If the peer hung up, libevent has left the unfinished request to us. */
	if (connection->is_pending && !evhttp_request_get_connection(connection->request.raw))
		evhttp_request_free(connection->request.raw);
	if (connection->request.peer)
		peer_free(connection->request.peer);
	evbuffer_remove_cb(bufferevent_get_input(connection->socket), on_input, connection);
	bufferevent_decref(connection->socket);
	LIST_REMOVE(connection, link);
	timer_free(connection->timer);
	free(connection);
}

static void on_closed(struct evhttp_connection *raw, void *connection)
{
	(void)raw;
	free_connection(connection);
}

static void close_connection(void *argument)
{
	struct connection *connection = argument;

	if (connection->raw) {
		evhttp_connection_free(connection->raw);
		return;
	}
	bufferevent_trigger_event(connection->socket, BEV_EVENT_READING | BEV_EVENT_TIMEOUT, 0);
	free_connection(connection);
}

static const struct peer_kind web_peers = {
	.quota = QUOTA_WEB,
	.denial = "HTTP/1.0 403 Forbidden\r\nContent-Type: application/json\r\n\r\n"
		  "{\"code\":\"denied\","
		  "\"error\":\"your address is not admitted; add it to `allow`\"}\n",
	.token = web_token,
	.close = close_connection,
};

/* Nobody tells us of a connection that ends before its first request. */
static void free_closed_connections(struct http_server *server)
{
	for (struct connection *connection = LIST_FIRST(&server->connections), *next; connection;
	     connection = next) {
		bufferevent_event_cb listener = NULL;

		next = LIST_NEXT(connection, link);
		bufferevent_getcb(connection->socket, NULL, NULL, &listener, NULL);
		if (!connection->raw && !listener)
			free_connection(connection);
	}
}

static void admit(evutil_socket_t unused, short what, void *argument)
{
	struct http_server *server = argument;
	struct connection *connection = LIST_FIRST(&server->connections);
	int fd = bufferevent_getfd(connection->socket);
	union address *address = &connection->request.address;
	socklen_t size = sizeof *address;

	(void)unused, (void)what;
	if (getpeername(fd, &address->any, &size) == 0)
		connection->request.peer =
			peer_admit(server->web->context.peers, &web_peers, fd, address, connection);
	if (connection->request.peer)
		server_note_activity(&connection->request);
	else
		close_connection(connection);
	listeners_enable(server->listeners, true);
}

static void serve_now(struct connection *connection)
{
	connection->is_pending = false;
	server_note_activity(&connection->request);
	endpoints_serve(&connection->request);
}

static void on_timer(void *argument)
{
	struct connection *connection = argument;

	if (connection->is_pending && !connection->lost)
		serve_now(connection);
	else
		close_connection(connection);
}

/* libevent gives the bufferevent its descriptor only after this returns, so admit() runs next.
 * Until then, no other connection is accepted. */
static struct bufferevent *on_arrival(struct event_base *events, void *argument)
{
	struct http_server *server = argument;
	struct connection *connection = xcalloc(1, sizeof *connection);

	free_closed_connections(server);
	connection->request =
		(struct http_request){ .hub = server->web->context.hub, .web = server->web };
	connection->socket = allocated(bufferevent_socket_new(events, -1, BEV_OPT_CLOSE_ON_FREE));
	connection->timer = timer_new(events, on_timer, connection);
	bufferevent_incref(connection->socket);
	allocated(evbuffer_add_cb(bufferevent_get_input(connection->socket), on_input, connection));
	LIST_INSERT_HEAD(&server->connections, connection, link);
	listeners_enable(server->listeners, false);
	event_active(server->admission, 0, 0);
	return connection->socket;
}

static void on_request(struct evhttp_request *request, void *argument)
{
	const struct http_server *server = argument;
	struct evhttp_connection *raw = evhttp_request_get_connection(request);
	const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
	struct connection *connection = LIST_FIRST(&server->connections);

	while (connection->socket != evhttp_connection_get_bufferevent(raw))
		connection = LIST_NEXT(connection, link);
	connection->raw = raw;
	connection->request.raw = request;
	connection->request.path = path ? path : "";
	evhttp_connection_set_closecb(raw, on_closed, connection);
	serve_now(connection);
}

static void on_accept_failed(struct evconnlistener *listener, void *http)
{
	(void)listener, (void)http;
	listeners_accept_failed(only_server->listeners, errno);
}

static void *watch(void *owner, int fd)
{
	const struct http_server *server = owner;
	struct evconnlistener *listener = allocated(evconnlistener_new(
		server->web->context.hub->events, NULL, NULL, LEV_OPT_CLOSE_ON_EXEC, 0, fd));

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
	const struct http_server *server = owner;

	evhttp_del_accept_socket(server->http, bound);
}

struct http_server *server_new(struct web *web)
{
	static const struct acceptor acceptor = { watch, enable, unwatch };
	struct http_server *server = xcalloc(1, sizeof *server);
	struct service_context context = web->context;
	struct event_base *events = context.hub->events;

	*server = (struct http_server){
		.web = web,
		.http = allocated(evhttp_new(events)),
		.listeners = listeners_new_with(events, context.peers, "the web view", &acceptor,
						server),
		.admission = allocated(event_new(events, -1, 0, admit, server)),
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

void server_free(struct http_server *server)
{
	event_free(server->admission);
	listeners_free(server->listeners);
	for (struct connection *connection = LIST_FIRST(&server->connections), *next; connection;
	     connection = next) {
		next = LIST_NEXT(connection, link);
		close_connection(connection);
	}
	evhttp_free(server->http);
	free(server);
	only_server = NULL;
}

bool server_claim(struct http_server *server, const struct listen_settings *settings,
		  struct error *error)
{
	return listeners_claim(server->listeners, settings, error);
}

static bool is_kept(void *argument)
{
	const struct connection *connection = argument;

	return !connection->lost || access_is_allowed(&connection->request);
}

void server_recheck(struct http_server *server)
{
	peer_pool_close_unless(server->web->context.peers, &web_peers, is_kept);
}

void server_hold(struct http_request *request, void (*lost)(void *holder), void *holder)
{
	struct connection *connection = connection_of(request);

	connection->is_pending = true;
	connection->lost = lost;
	connection->holder = holder;
}

void server_postpone(struct http_request *request, msec until)
{
	connection_of(request)->is_pending = true;
	timer_set(connection_of(request)->timer, until);
}

void server_note_activity(struct http_request *request)
{
	peer_note_activity(request->peer);
	timer_set(connection_of(request)->timer, clock_mono() + HTTP_IDLE_LIMIT);
}

void server_send_reply(struct http_request *request, int status)
{
	connection_of(request)->is_pending = false;
	connection_of(request)->lost = NULL;
	server_note_activity(request);
	evhttp_send_reply(request->raw, status, NULL, NULL);
}
