/* Cuts a stream of bytes into lines of bounded length. No I/O. */
#pragma once

#include <stdbool.h>

#include "proto/base/strbuf.h"

/* Start with { 0 }, or with any_line_end set; end with lines_free(). */
struct lines {
	bool any_line_end; /* CR and NUL end a line too, not only LF and CRLF */
	struct strbuf bytes;
	size_t taken;
	bool skipping; /* the rest of a line that was too long */
};

enum line_result { LINE_NONE, LINE_READY, LINE_TOO_LONG };

/* Copies the next bytes of the stream. */
void lines_add(struct lines *lines, const char *bytes, size_t length);

/* With LINE_READY, *line is without its ending and any NUL, and lasts until the next call. A line
 * is reported as too long at once and only once, however much of it follows. */
enum line_result lines_take(struct lines *lines, char **line);

void lines_free(struct lines *lines);
