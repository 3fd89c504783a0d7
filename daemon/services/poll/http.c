#include "services/poll/http.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "proto/base/str.h"
#include "proto/base/words.h"

enum { MAX_HEAD_BYTES = 64 * 1024 };

#define NOT_HTTP "the reply is not HTTP; check the port, and whether url needs https://"
#define MALFORMED "the reply is malformed; check url and any proxy"

static void add_unless_given(const char *headers, const char *name, const char *value,
			     struct strbuf *out)
{
	for (const char *line = headers; *line; line = strchr(line, '\n') + 1)
		if (strncasecmp(line, name, strlen(name)) == 0)
			return;
	strbuf_printf(out, "%s %s\r\n", name, value);
}

void http_write_request(const struct url *url, const char *headers, struct strbuf *out)
{
	if (!headers)
		headers = "";
	strbuf_printf(out, "GET %s%s HTTP/1.1\r\n", *url->path ? url->path : "/", url->query);
	add_unless_given(headers, "Host:", url->authority, out);
	add_unless_given(headers, "User-Agent:", "lcdmux/" LCDMUX_VERSION, out);
	add_unless_given(headers, "Accept:", "*/*", out);
	add_unless_given(headers, "Accept-Encoding:", "identity", out);
	add_unless_given(headers, "Connection:", "close", out);
	strbuf_printf(out, "%s\r\n", headers);
}

/* The length of a path up to its last slash. */
static size_t without_last_segment(const char *path, size_t length)
{
	const char *slash = memrchr(path, '/', length);

	return slash ? (size_t)(slash - path) : 0;
}

static void add_relative_path(const char *base, const char *path, struct strbuf *out)
{
	size_t folder = without_last_segment(base, strlen(base));

	for (; has_prefix(path, "./") || has_prefix(path, "../"); path = strchr(path, '/') + 1)
		if (path[1] == '.')
			folder = without_last_segment(base, folder);
	strbuf_printf(out, "%.*s/%s", (int)folder, base, path);
}

bool http_resolve(const struct url *base, const char *location, struct url *out)
{
	const char *scheme = base->tls ? "https:" : "http:";
	AUTO(strbuf) text = { 0 };

	if (location[strcspn(location, ":/?#")] == ':') {
		strbuf_puts(&text, location);
	} else if (has_prefix(location, "//")) {
		strbuf_printf(&text, "%s%s", scheme, location);
	} else {
		strbuf_printf(&text, "%s//%s", scheme, base->authority);
		if (*location == '/' || *location == '?')
			strbuf_printf(&text, "%s%s", *location == '?' ? base->path : "", location);
		else
			add_relative_path(base->path, location, &text);
	}
	return url_parse(strbuf_text(&text), URL_HTTP, out) == URL_OK;
}

static bool check_size(const struct reply *reply, uint64_t more, struct error *error)
{
	return more <= MAX_PAYLOAD_BYTES - reply->body.length ||
	       refuse_as(error, ERROR_TOO_LONG,
			 "the reply is past the limit of %d MiB; ask the server for less",
			 MAX_PAYLOAD_BYTES / (1024 * 1024));
}

/* Such as "HTTP/1.1 200 OK". */
static bool read_status(struct reply *reply, const char *line, struct error *error)
{
	const char *code = strchr(line, ' ');

	if (!has_prefix(line, "HTTP/1.") || !code || strspn(code + 1, "0123456789") != 3)
		return refuse(error, NOT_HTTP);
	reply->status = (int)strtol(code, NULL, 10);
	reply->part = REPLY_HEADERS;
	return true;
}

static bool read_header(struct reply *reply, char *line, struct error *error)
{
	const char *name = strsep(&line, ":"), *value = line ? trim(line) : "";
	char *end;

	if (strcasecmp(name, "Location") == 0) {
		replace_text(&reply->location, xstrdup(value));
	} else if (strcasecmp(name, "Content-Length") == 0) {
		reply->has_length = true;
		reply->remaining = strtoull(value, &end, 10);
		if (!isdigit((unsigned char)*value) || *end)
			return refuse(error, MALFORMED);
	} else if (strcasecmp(name, "Transfer-Encoding") == 0) {
		reply->is_chunked = strcasecmp(value, "chunked") == 0;
		reply->is_encoded |= !reply->is_chunked && strcasecmp(value, "identity") != 0;
	} else if (strcasecmp(name, "Content-Encoding") == 0) {
		/* Some small devices put their character set here. */
		reply->is_encoded |=
			*value && !strcasestr(value, "identity") && !strcasestr(value, "utf");
	}
	return true;
}

static bool end_headers(struct reply *reply, struct error *error)
{
	enum { INTERIM = 1, SUCCESS = 2, NO_CONTENT = 204 };

	if (reply->status / 100 == INTERIM)
		reply->part = REPLY_STATUS;
	else if (reply->status / 100 != SUCCESS || reply->status == NO_CONTENT)
		reply->part = REPLY_COMPLETE;
	else if (reply->is_encoded)
		return refuse(error, "the reply is compressed; set the server to send it plain");
	else if (reply->is_chunked)
		reply->part = REPLY_CHUNK_SIZE;
	else if (!reply->has_length)
		reply->part = REPLY_BODY_TO_CLOSE;
	else
		reply->part = reply->remaining ? REPLY_BODY : REPLY_COMPLETE;
	return reply->part != REPLY_BODY || check_size(reply, reply->remaining, error);
}

/* The trailer after the last chunk is of no use, and the connection is not used again. */
static bool read_chunk_size(struct reply *reply, const char *line, struct error *error)
{
	char *end;

	reply->remaining = strtoull(line, &end, 16);
	if (!isxdigit((unsigned char)*line) || !strchr("; \t", *end))
		return refuse(error, MALFORMED);
	reply->part = reply->remaining ? REPLY_CHUNK : REPLY_COMPLETE;
	return check_size(reply, reply->remaining, error);
}

static bool read_line(struct reply *reply, char *line, struct error *error)
{
	if (reply->part == REPLY_STATUS)
		return read_status(reply, line, error);
	if (reply->part == REPLY_HEADERS)
		return *line ? read_header(reply, line, error) : end_headers(reply, error);
	if (reply->part == REPLY_CHUNK_SIZE)
		return read_chunk_size(reply, line, error);
	reply->part = REPLY_CHUNK_SIZE;
	return !*line || refuse(error, MALFORMED);
}

/* take_line() and take_body() take the bytes that belong to the current part, and set *length to
 * how many those are. */

static bool take_line(struct reply *reply, const char *bytes, size_t *length, struct error *error)
{
	const char *end = memchr(bytes, '\n', *length);

	if (end)
		*length = (size_t)(end + 1 - bytes);
	strbuf_add(&reply->line, bytes, *length);
	if (reply->part == REPLY_STATUS || reply->part == REPLY_HEADERS)
		reply->head_bytes += *length;
	if (reply->head_bytes > MAX_HEAD_BYTES || reply->line.length > MAX_HEAD_BYTES)
		return refuse(error, reply->status ? MALFORMED : NOT_HTTP);
	if (!end)
		return true;

	bool ok = read_line(reply, trim(reply->line.data), error);

	strbuf_clear(&reply->line);
	return ok;
}

static bool take_body(struct reply *reply, const char *bytes, size_t *length, struct error *error)
{
	if (reply->part != REPLY_BODY_TO_CLOSE) {
		if (*length > reply->remaining)
			*length = (size_t)reply->remaining;
		reply->remaining -= *length;
		if (!reply->remaining)
			reply->part = reply->part == REPLY_CHUNK ? REPLY_CHUNK_END : REPLY_COMPLETE;
	}
	if (!check_size(reply, *length, error))
		return false;
	strbuf_add(&reply->body, bytes, *length);
	return true;
}

bool reply_read(struct reply *reply, const char *bytes, size_t length, struct error *error)
{
	while (length && reply->part != REPLY_COMPLETE) {
		bool is_body = reply->part == REPLY_BODY || reply->part == REPLY_BODY_TO_CLOSE ||
			       reply->part == REPLY_CHUNK;
		size_t taken = length;

		if (!(is_body ? take_body : take_line)(reply, bytes, &taken, error))
			return false;
		bytes += taken;
		length -= taken;
	}
	return true;
}

void reply_free(struct reply *reply)
{
	free(reply->location);
	strbuf_free(&reply->body);
	strbuf_free(&reply->line);
	*reply = (struct reply){ 0 };
}
