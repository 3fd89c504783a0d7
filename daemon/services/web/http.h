/* Reading requests and answering them. Each reply hands the request back to libevent. */
#ifndef LCDMUX_WEB_HTTP_H
#define LCDMUX_WEB_HTTP_H

#include <event2/http.h>
#include <jansson.h>

#include "text/frame.h"

/* libevent 2.1 has no names for these. */
enum { STATUS_UNAUTHORIZED = 401, STATUS_FORBIDDEN = 403 };

#define PLAIN_TEXT "text/plain; charset=utf-8"

/* Borrowed from the request; NULL if it is absent. */
const char *http_header(struct evhttp_request *request, const char *name);

/* The body as valid UTF-8, for free(). */
char *http_body(struct evhttp_request *request);

void http_add_header(struct evhttp_request *request, const char *name, const char *value);

/* Adds the media type, and the policy that every reply carries. */
void http_prepare(struct evhttp_request *request, const char *type);

void http_reply(struct evhttp_request *request, int status, const char *type, const void *bytes,
		size_t size);

/* Drops the reference. */
void http_reply_json(struct evhttp_request *request, json_t *json);
void http_refuse(struct evhttp_request *request, int status, const char *why);

/* A frame as the page draws it, as a new reference. Its rows are those of `get [pixels]`. */
json_t *http_frame_json(const struct frame *frame);

#endif
