/* What the files of the web view share. A request goes from server.c to endpoints.c, which has
 * access.c check it, and then calls the serve_ function that answers, holds or postpones it. */
#pragma once

#include <event2/http.h>

#include "hub/service.h"
#include "services/web/settings.h"

/* The service. It owns all but the context. */
struct web {
	struct service_context context;
	struct http_server *server;    /* NULL without `listen` */
	struct event_streams *streams; /* NULL while none is open */
	struct save *save;	       /* NULL unless the pages are being written */
};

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

/* libevent 2.1 has no names for these. */
enum {
	STATUS_UNAUTHORIZED = 401,
	STATUS_FORBIDDEN = 403,
	STATUS_CONFLICT = 409,
	STATUS_PRECONDITION_FAILED = 412,
};

/* server.c */

/* Borrows web. For server_free(); only one may exist at a time. */
struct http_server *server_new(struct web *web);

/* Closes every connection. */
void server_free(struct http_server *server);

/* Listens on these addresses, and no longer on any others. */
bool server_claim(struct http_server *server, const struct listen_settings *settings,
		  struct error *error);

/* For after a reload. Closes the connections that `allow` no longer admits, and those with a held
 * request that access_is_allowed() now refuses. */
void server_recheck(struct http_server *server);

/* Keeps the request, to answer it later. If its connection ends first, lost() is called. */
void server_hold(struct http_request *request, void (*lost)(void *holder), void *holder);

/* Passes the request to endpoints_serve() again at that time. */
void server_postpone(struct http_request *request, msec until);

/* Restarts the idle time of a held request's connection. */
void server_note_activity(struct http_request *request);

/* Sends the headers and body that have been added to it. That ends the request, held or not. */
void server_send_reply(struct http_request *request, int status);

/* http.c reads requests and answers them. After a reply or a refusal, the request is gone. */

/* Borrowed from the request; NULL if it is absent. */
const char *http_header(const struct http_request *request, const char *name);

/* The body as it came, borrowed and not terminated. */
const char *http_body_bytes(const struct http_request *request);
/* Its length in bytes. */
size_t http_body_size(const struct http_request *request);
/* The body as valid UTF-8, for free(). */
char *http_body_text(const struct http_request *request);
/* The body as a new reference, or NULL if it is not JSON. */
json_t *http_body_json(const struct http_request *request);

/* Adds a header to the reply. */
void http_add_header(struct http_request *request, const char *name, const char *value);
/* Adds the media type, and the security policy that every reply carries. */
void http_add_common_headers(struct http_request *request, const char *type);

/* Answers with a copy of the bytes. */
void http_reply(struct http_request *request, int status, const char *type, const void *bytes,
		size_t size);
/* Answers with a copy of the plain text. */
void http_reply_text(struct http_request *request, int status, const struct strbuf *text);
/* Answers 200 with the JSON, and drops the reference. */
void http_reply_json(struct http_request *request, json_t *json);

/* Answers with {"code", "error"}. */
void http_refuse(struct http_request *request, int status, enum error_code code, const char *format,
		 ...) __attribute__((format(printf, 4, 5)));
/* Answers with the error's code and text, and the status that fits the code. */
void http_refuse_for(struct http_request *request, const struct error *error);
/* The status that docs/http.md lists for the code. */
int http_status_for(enum error_code code);

/* access.c */

/* Checks Host; and unless the path is public, Origin and the token. If it returns false, it has
 * refused or postponed the request. */
bool access_check(struct http_request *request, bool is_public);
/* Whether a request that is being held would pass access_check() now. */
bool access_is_allowed(const struct http_request *request);

/* endpoints.c */

/* Checks the request's access, method and size, and passes it to the function for its path. */
void endpoints_serve(struct http_request *request);

/* events.c */

/* Answers with events: as a rule, a stream that lasts as long as the connection. */
void serve_events(struct http_request *request);
/* A frame as the page draws it, as a new reference. "text" and "pixels" are the answers of `get`
 * and `get pixels`. "brightness" and "color" are null on a display that has none. */
json_t *frame_as_json(const struct frame *frame, const struct capabilities *display);
