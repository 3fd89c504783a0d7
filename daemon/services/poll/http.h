/* The client's side of HTTP/1.1, for one GET on each connection. No I/O.
 *
 * libevent's client is not used, because it cannot take over a socket that connect_start() has
 * connected with the system's resolver. */
#pragma once

#include "net/url.h"
#include "proto/base/error.h"
#include "proto/base/strbuf.h"

/* Appends the request. headers is NULL, or lines that each end in CR LF; they replace our own. */
void http_write_request(const struct url *url, const char *headers, struct strbuf *out);

/* Gives the URL that a Location header means, in a reply from base. False if it is not one that can
 * be fetched. */
bool http_resolve(const struct url *base, const char *location, struct url *out);

enum reply_part {
	REPLY_STATUS,
	REPLY_HEADERS,
	REPLY_BODY,	     /* of a known length */
	REPLY_BODY_TO_CLOSE, /* it ends with the connection */
	REPLY_CHUNK_SIZE,
	REPLY_CHUNK,
	REPLY_CHUNK_END,
	REPLY_COMPLETE,
};

/* Start with { 0 }, and end with reply_free(). Only a status of 2xx has its body read. */
struct reply {
	enum reply_part part; /* what is expected next */
	int status;
	char *location; /* or NULL */
	struct strbuf body;

	/* Private. */
	struct strbuf line;
	size_t head_bytes;
	uint64_t remaining; /* of the body or chunk */
	bool has_length, is_chunked, is_encoded;
};

/* Takes the next bytes from the server, and ignores those after the end. Fails if they are not
 * HTTP, or pass a limit. No error quotes them. */
bool reply_read(struct reply *reply, const char *bytes, size_t length, struct error *error);

void reply_free(struct reply *reply);
