/* The keys of [source] that make and tune a source which is read at intervals. */
#include <string.h>

#include "config/secret.h"
#include "host/file.h"
#include "net/url.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "services/poll/internal.h"
#include "text/text.h"

#define EXAMPLE_URL "http://pi.hole/api/stats/summary"
#define HEADER_NAME URL_UNRESERVED "!#$%&'*+^`|"
#define FILE_EVERY (10 * SECOND)
#define URL_EVERY (5 * MINUTE)

enum { MAX_HEADERS_BYTES = 16 * 1024, READS_UNTIL_STALE = 3 };

static const struct source_kind file_source_kind = {
	.service = "poll",
	.title = "The file",
	.verb = "is read from",
	.preposition = "from",
	.shows_address = true,
	.is_polled = true,
};

const struct source_kind url_source_kind = {
	.service = "poll",
	.title = "The server",
	.verb = "is fetched from",
	.preposition = "from",
	.shows_address = true,
	.is_polled = true,
	.has_url = true,
};

/* No error quotes the URL, whose query may hold a key. */
static bool assign_url(const struct assignment *assignment)
{
	struct url url;
	enum url_result result = url_parse(assignment->value, URL_HTTP, &url);

	if (result == URL_WRONG_SCHEME)
		return refuse(assignment->error, "this does not start with http:// or https://; "
						 "write it like " EXAMPLE_URL);
	if (result == URL_HAS_LOGIN)
		return refuse(assignment->error,
			      "a URL cannot hold a login; take it out, and put an "
			      "Authorization line in headers_file");
	if (result == URL_MALFORMED)
		return refuse(
			assignment->error,
			"this URL is too long, or has a faulty host, port or character; write "
			"a space as %%20, and the like");
	return assign_text(assignment);
}

static bool assign_every(const struct assignment *assignment)
{
	const msec *every = assignment->field;

	return assign_duration(assignment) &&
	       (*every >= SECOND || refuse(assignment->error, "\"%s\" is too short; use 1s or more",
					   assignment->value));
}

static bool is_header(const char *line)
{
	size_t name = strspn(line, HEADER_NAME);

	for (const char *at = line; *at; at++)
		if ((unsigned char)*at < ' ' && *at != '\t')
			return false;
	return name && line[name] == ':';
}

/* Gives the lines as a request has them. No error quotes one. */
static bool parse_headers(char *text, struct strbuf *out, struct error *error)
{
	for (unsigned number = 1; text; number++) {
		const char *line = trim(strsep(&text, "\n"));

		if (!*line || *line == '#')
			continue;
		if (!is_header(line))
			return refuse(error,
				      "line %u of the file is no header; write it like "
				      "Authorization: Bearer TOKEN",
				      number);
		strbuf_printf(out, "%s\r\n", line);
	}
	return out->length ||
	       refuse(error, "the file has no header; add a line like Authorization: Bearer TOKEN");
}

static bool assign_headers_file(const struct assignment *assignment)
{
	AUTO_FREE char *path =
		secret_locate(assignment->value, assignment->file, assignment->error);
	AUTO(strbuf) content = { 0 }, headers = { 0 };

	if (!path)
		return false;

	int failure = file_read(path, MAX_HEADERS_BYTES, &content);
	AUTO_FREE char *text = text_from_file(strbuf_text(&content), content.length);

	if (failure)
		return refuse(assignment->error, "cannot read %s: %s; give a file of up to %d KiB",
			      path, strerror(failure), MAX_HEADERS_BYTES / 1024);
	return parse_headers(text, &headers, assignment->error) &&
	       assign_owned_text(assignment, strbuf_take(&headers));
}

static void complete_source(const struct loader *loader, struct source_settings *source)
{
	if (!source->every)
		source->every = source->kind == &url_source_kind ? URL_EVERY : FILE_EVERY;
	if (!loader_line(loader, "stale"))
		source->stale = READS_UNTIL_STALE * source->every;
}

#define SOURCE(member) offsetof(struct source_settings, member)

/* None of these may be saved: whoever edits pages could then read any file or server. */
/* clang-format off */
const struct source_key file_source_key = {
	.key = { "file", assign_path, SOURCE(address), KEY_ALTERNATIVE,
		 "/sys/class/hwmon/hwmon0/temp1_input", "in place of topic; a file to read" },
	.kind = &file_source_kind,
	.check = complete_source,
};

const struct source_key url_source_key = {
	.key = { "url", assign_url, SOURCE(address), KEY_ALTERNATIVE,
		 EXAMPLE_URL, "in place of topic; a URL to fetch" },
	.kind = &url_source_kind,
	.check = complete_source,
};

const struct key poll_keys[] = {
	{ "every", assign_every, SOURCE(every), KEY_ALTERNATIVE,
	  "1m", "by default 10s for a file, and 5m for a URL; stale is then three times this" },
	{ "headers_file", assign_headers_file, SOURCE(headers), KEY_ALTERNATIVE,
	  "/etc/lcdmux/headers/pihole", "lines to send with url, such as Authorization: Bearer TOKEN" },
	{ "ca_file", assign_readable_path, SOURCE(ca_file), KEY_ALTERNATIVE,
	  "/etc/lcdmux/ca.pem", "the authority to trust for url, in place of the system's" },
	{ 0 },
};
/* clang-format on */
