/* Reading requests and answering them. Each reply hands the request back to libevent. */
#ifndef LCDMUX_WEB_HTTP_H
#define LCDMUX_WEB_HTTP_H

#include <event2/http.h>
#include <jansson.h>

#include "proto/base/error.h"
#include "text/frame.h"

/* libevent 2.1 has no names for these. */
enum {
	STATUS_UNAUTHORIZED = 401,
	STATUS_FORBIDDEN = 403,
	STATUS_CONFLICT = 409,
	STATUS_PRECONDITION_FAILED = 412,
};

/* A body past the first limit is still read, so that its refusal can be explained. */
enum { MAX_BODY_BYTES = 256 * 1024, MAX_READ_BYTES = 2 * MAX_BODY_BYTES };

#define PLAIN_TEXT "text/plain; charset=utf-8"

/* Borrowed from the request; NULL if it is absent. */
const char *http_header(struct evhttp_request *request, const char *name);

/* The body as it came, borrowed and not terminated. */
const char *http_body_bytes(struct evhttp_request *request);
size_t http_body_size(struct evhttp_request *request);

/* The body as valid UTF-8, for free(). */
char *http_body(struct evhttp_request *request);

/* A new reference, or NULL if the body is not JSON. */
json_t *http_body_json(struct evhttp_request *request);

void http_add_header(struct evhttp_request *request, const char *name, const char *value);

/* Adds the media type, and the policy that every reply carries. */
void http_prepare(struct evhttp_request *request, const char *type);

void http_reply(struct evhttp_request *request, int status, const char *type, const void *bytes,
		size_t size);

/* Drops the reference. */
void http_reply_json(struct evhttp_request *request, json_t *json);

/* Both answer with {"code", "error"}; the second with the status that fits the code. */
void http_refuse(struct evhttp_request *request, int status, enum error_code code,
		 const char *format, ...) __attribute__((format(printf, 4, 5)));
void http_refuse_for(struct evhttp_request *request, const struct error *error);

int http_status_for(enum error_code code);

/* A frame as the page draws it, as a new reference. Its rows are those of `get [pixels]`;
 * its brightness and colour are null on a display that has none. */
json_t *http_frame_json(const struct frame *frame, const struct capabilities *display);

#endif
