/* The syntax of a configuration file: headers, keys, values, quotes and comments. */
#pragma once

#include "config/config.h"

struct ini_line {
	struct location at;
	unsigned last_line; /* after at.line for a long value, which is then final as it stands */
	bool is_header;
	const char *key; /* or a header's first word; "" for a header that makes no sense */
	char *value;	 /* with its quotes and comment; or the rest of a header */
};

/* Start with { 0 }. The strings point into the texts that were split. */
struct ini_lines {
	struct ini_line *items;
	size_t count, room;
};

/* Cuts up UTF-8 text in place, and appends its headers and keys. */
void ini_split(char *text, struct location file, struct ini_lines *lines,
	       struct mistakes *mistakes);

void ini_lines_free(struct ini_lines *lines);

/* A key that is not known, as a mistake may quote it. That is "..." unless it is spelled as keys
 * are, because a stray password or token that has an "=" in it also reads as a key. */
const char *ini_quotable_key(const char *key);

/* Takes quotes and comment off a value, in place. Unquoted free text has no comment. */
char *ini_value(char *value, bool is_free_text);

static inline bool ini_is_long(const struct ini_line *line)
{
	return line->last_line > line->at.line;
}

static inline char *ini_line_value(const struct ini_line *line, bool is_free_text)
{
	return ini_is_long(line) ? line->value : ini_value(line->value, is_free_text);
}

/* Whether the value is in single quotes. Ask after ini_value() has cut any comment. */
bool ini_is_single_quoted(const char *value);
