/* libevent's HTTP server, with what it lacks: admission by address, and limits that keep one client
 * from harming the others. */
#pragma once

#include <event2/http.h>

#include "hub/service.h"

struct http_server;
struct web;

/* A body past MAX_BODY_BYTES is still read, up to MAX_READ_BYTES, so that the reply can say why it
 * is refused. */
enum { MAX_BODY_BYTES = 256 * 1024, MAX_READ_BYTES = 2 * MAX_BODY_BYTES };

/* A connection is closed once it has been idle for this long. Half a request is no activity. */
#define HTTP_IDLE_LIMIT (30 * SECOND)

/* The server owns it and all that it points to. It lasts until it is answered or lost. */
struct http_request {
	struct evhttp_request *raw;
	const char *path; /* without the query */
	const char *rest; /* the part of the path that its endpoint's * stands for */
	struct peer *peer;
	union address address; /* of the peer */
	struct hub *hub;
	struct web *web;
};

/* For server_free(); only one may exist at a time. serve() must answer, hold or postpone each
 * request. */
struct http_server *server_new(struct service_context context, struct web *web,
			       void (*serve)(struct http_request *request));

/* Closes every connection. */
void server_free(struct http_server *server);

/* Listens on these addresses, and no longer on any others. */
bool server_claim(struct http_server *server, const struct listen_settings *settings,
		  struct error *error);

/* For after a reload. Closes the connections that `allow` no longer admits, and those with a held
 * request for which is_allowed() is false. */
void server_recheck(struct http_server *server,
		    bool (*is_allowed)(const struct http_request *request));

/* Keeps the request, to answer it later. If its connection ends first, lost() is called. */
void server_hold(struct http_request *request, void (*lost)(void *holder), void *holder);

/* Passes the request to serve() again at that time. */
void server_postpone(struct http_request *request, msec until);

/* Restarts the idle time of a held request's connection. */
void server_note_activity(struct http_request *request);

/* Sends the headers and body that have been added to it. That ends the request, held or not. */
void server_send_reply(struct http_request *request, int status);
