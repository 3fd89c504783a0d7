/* Reads requests and answers them. After a reply or a refusal, the request is gone. */
#pragma once

#include "services/web/server.h"

/* libevent 2.1 has no names for these. */
enum {
	STATUS_UNAUTHORIZED = 401,
	STATUS_FORBIDDEN = 403,
	STATUS_CONFLICT = 409,
	STATUS_PRECONDITION_FAILED = 412,
};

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
