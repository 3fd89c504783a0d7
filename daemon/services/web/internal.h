/* What the files of the web view share. A request goes from server.c through access.c to the table
 * of endpoints.c, which names the serve_ function that answers, holds or postpones it. */
#pragma once

#include "services/web/http.h"
#include "services/web/settings.h"

/* The service. It owns all but the context. */
struct web {
	struct service_context context;
	struct http_server *server;    /* NULL without `listen` */
	struct event_streams *streams; /* NULL without `listen` */
	struct page_saver *saver;
};

/* access.c */

/* Checks Host; and unless the path is public, Origin and the token. If it returns false, it has
 * refused or postponed the request. */
bool access_check(struct http_request *request, bool is_public);
/* Whether a request that is being held would pass access_check() now. */
bool access_is_allowed(const struct http_request *request);

/* endpoints.c */

/* Checks the request's access, method and size, and passes it to the function for its path. */
void endpoints_serve(struct http_request *request);

/* commands.c. docs/http.md describes the paths under /v1/. */

void serve_status(struct http_request *request);    /* /v1/status */
void serve_screens(struct http_request *request);   /* /v1/screens */
void serve_frame(struct http_request *request);	    /* /v1/frame */
void serve_frame_svg(struct http_request *request); /* /v1/frame.svg */
void serve_topic(struct http_request *request);	    /* /v1/TOPIC */
void serve_lines(struct http_request *request);	    /* /v1/cmd */
void serve_control(struct http_request *request);   /* /api/COMMAND, for the page's buttons */

/* events.c */

/* For event_streams_free(). Borrows the hub. Causes no wake-ups while no stream is open. */
struct event_streams *event_streams_new(struct hub *hub);
/* Every connection must have been closed. */
void event_streams_free(struct event_streams *streams);
/* Answers with events: as a rule, a stream that lasts as long as the connection. */
void serve_events(struct http_request *request);
/* A frame as the page draws it, as a new reference. "text" and "pixels" are the answers of `get`
 * and `get pixels`. "brightness" and "color" are null on a display that has none. */
json_t *frame_as_json(const struct frame *frame, const struct capabilities *display);
