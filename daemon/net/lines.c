#include "net/lines.h"

#include <string.h>

#include "proto/base/limits.h"

void lines_add(struct lines *lines, const char *bytes, size_t length)
{
	strbuf_add(&lines->bytes, bytes, length);
}

void lines_free(struct lines *lines)
{
	strbuf_free(&lines->bytes);
	lines->taken = 0;
}

/* Keeps only what is not taken yet, so that an idle connection holds no buffer. */
static void compact(struct lines *lines)
{
	struct strbuf rest = { 0 };

	if (!lines->taken)
		return;
	if (lines->taken < lines->bytes.length)
		strbuf_add(&rest, lines->bytes.data + lines->taken,
			   lines->bytes.length - lines->taken);
	lines_free(lines);
	lines->bytes = rest;
}

static size_t length_to_end(const struct lines *lines, const char *start, size_t available)
{
	const char *end = lines->any_line_end ? start + strcspn(start, "\r\n")
					      : memchr(start, '\n', available);

	return end ? (size_t)(end - start) : available;
}

static void terminate_without_nuls(char *line, size_t length)
{
	size_t kept = strnlen(line, length);

	for (size_t i = kept; i < length; i++)
		if (line[i])
			line[kept++] = line[i];
	line[kept] = '\0';
}

enum line_result lines_take(struct lines *lines, char **line)
{
	while (lines->taken < lines->bytes.length) {
		char *start = lines->bytes.data + lines->taken;
		size_t available = lines->bytes.length - lines->taken;
		size_t length = length_to_end(lines, start, available);
		size_t content = length - (length && start[length - 1] == '\r');
		bool ended = length < available, was_skipping = lines->skipping;

		if (!ended && !was_skipping && content <= MAX_LINE_BYTES)
			break;
		lines->taken += length + ended;
		lines->skipping = !ended;
		if (was_skipping)
			continue;
		if (content > MAX_LINE_BYTES)
			return LINE_TOO_LONG;
		terminate_without_nuls(start, content);
		*line = start;
		return LINE_READY;
	}
	compact(lines);
	return LINE_NONE;
}
