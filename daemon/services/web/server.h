/* libevent's HTTP server, with what it lacks: admission, and limits that keep one visitor from
 * harming the others. */
#ifndef LCDMUX_WEB_SERVER_H
#define LCDMUX_WEB_SERVER_H

#include "hub/service.h"
#include "services/web/http.h"

struct peer;
struct server;

/* One connection; the server owns it. */
struct visitor;

/* serve() must answer the request, hold it, or postpone it. Only one server may exist at a time. */
struct server *server_new(struct service_context context,
			  void (*serve)(void *owner, struct visitor *visitor,
					struct evhttp_request *request),
			  void *owner);

/* Closes every connection. */
void server_free(struct server *server);

bool server_claim(struct server *server, const struct listen_settings *settings,
		  struct error *error);

/* Closes the connections that `allow` no longer admits, and those that hold a request for which
 * keep() is false. It gets the server's owner. */
void server_sift(struct server *server, bool (*keep)(void *owner, struct evhttp_request *request));

/* Keeps the request, to answer it later. If the connection ends first, lost() is called, and the
 * request is gone. Call visitor_stop_holding() before the answer's end. */
void visitor_hold(struct visitor *visitor, struct evhttp_request *request,
		  void (*lost)(void *holder), void *holder);
void visitor_stop_holding(struct visitor *visitor);

/* Has the request served anew at that time. */
void visitor_postpone(struct visitor *visitor, struct evhttp_request *request, msec until);

/* A visitor is closed once it has been idle for VISITOR_PATIENCE. A whole request counts by itself,
 * and a part of one does not. */
#define VISITOR_PATIENCE (30 * SECOND)
void visitor_note_activity(struct visitor *visitor);

/* Borrowed. */
struct peer *visitor_peer(const struct visitor *visitor);

#endif
