#include "config/ini.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "proto/base/words.h"

#define BLANKS " \t"
#define NO_BREAK_SPACE "\xc2\xa0"
#define LONG_QUOTES "\"\"\""

static bool starts_comment(char c)
{
	return c == '#' || c == ';';
}

/* Whether rest holds nothing, or white space and then a comment. */
static bool is_finished(const char *rest)
{
	size_t blanks = strspn(rest, BLANKS);

	return !rest[blanks] || (blanks && starts_comment(rest[blanks]));
}

/* Text copied from a web page has no-break spaces for plain ones. Those in quotes are meant. */
static char *with_plain_spaces(char *line)
{
	bool quoted = false;
	char *to = line;

	for (const char *from = line; *from; from++) {
		bool replace = !quoted && strncmp(from, NO_BREAK_SPACE, 2) == 0;

		quoted ^= *from == '"';
		*to++ = (char)(replace ? ' ' : *from);
		from += replace;
	}
	*to = '\0';
	return line;
}

static void split_header(char *text, struct ini_line *line, struct mistakes *mistakes)
{
	char *end = strchr(text, ']');

	line->is_header = true;
	if (!end || !(is_finished(end + 1) || starts_comment(end[1]))) {
		mistakes_add(
			mistakes, line->at,
			"%s; write a header alone on its line, like [display] or [screen NAME]",
			end ? "text follows the \"]\"" : "the \"]\" is missing");
		line->key = "";
		line->value = text;
		return;
	}
	*end = '\0';
	text = trim(text + 1);
	end = text + strcspn(text, BLANKS);
	line->key = text;
	line->value = trim(end);
	*end = '\0';
	if (!*line->key)
		mistakes_add(mistakes, line->at, "the header is empty; write it like [display]");
}

/* The line is not quoted: it may be a password that lost its "=". */
static bool split_key(char *text, struct ini_line *line, struct mistakes *mistakes)
{
	char *equals = text + strcspn(text, "=:\"{");

	if (*equals != '=' || equals == text) {
		mistakes_add(mistakes, line->at,
			     "this is no key, header or comment; write KEY = VALUE%s",
			     *equals == ':' ? ", with \"=\" for \":\"" : " on one line");
		return false;
	}
	*equals = '\0';
	line->key = trim(text);
	line->value = trim(equals + 1);
	return true;
}

const char *ini_quotable_key(const char *key)
{
	enum { MAX_LETTERS = 24, MAX_DIGITS = 2 };
	size_t capitals = strspn(key, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_-");
	size_t letters =
		capitals +
		(capitals > 1 ? 0 : strspn(key + capitals, "abcdefghijklmnopqrstuvwxyz_-"));
	size_t digits = strspn(key + letters, "0123456789");

	return letters <= MAX_LETTERS && digits <= MAX_DIGITS && !key[letters + digits] ? key
											: "...";
}

static const char *skip_blanks(const char *text)
{
	text += strspn(text, BLANKS "\r");
	while (strncmp(text, NO_BREAK_SPACE, 2) == 0)
		text += 2 + strspn(text + 2, BLANKS "\r");
	return text;
}

static bool is_long_quotes(const char *line)
{
	line = skip_blanks(line);
	return strncmp(line, LONG_QUOTES, 3) == 0 && strchr("\n", *skip_blanks(line + 3));
}

/* Takes off, in place, the indentation that all lines share, and the ends of Windows' lines. */
static char *dedent(char *text)
{
	size_t common = SIZE_MAX;
	char *to = text;

	for (const char *line = text; *line; line += strspn(line, "\n")) {
		if (!strchr("\n", line[strspn(line, BLANKS "\r")]) && strspn(line, BLANKS) < common)
			common = strspn(line, BLANKS);
		line += strcspn(line, "\n");
	}
	for (const char *from = text; *from;) {
		size_t indentation = strspn(from, BLANKS);

		from += indentation < common ? indentation : common;
		for (; *from && *from != '\n'; from++)
			if (*from != '\r')
				*to++ = *from;
		if (*from)
			*to++ = *from++;
	}
	*to = '\0';
	return text;
}

/* Moves *rest past the closing quotes, and makes the lines before them the value. */
static bool take_long_value(char **rest, struct ini_line *line, struct mistakes *mistakes)
{
	char *start = *rest, *end = start;

	for (line->last_line++; end && !is_long_quotes(end); line->last_line++)
		if ((end = strchr(end, '\n')))
			end++;
	*rest = end;
	if (!end) {
		mistakes_add(
			mistakes, line->at,
			"this value has no end; close it with a line that holds only " LONG_QUOTES);
		return false;
	}
	strsep(rest, "\n");
	*(end > start ? end - 1 : end) = '\0';
	line->value = dedent(with_plain_spaces(start));
	return true;
}

void ini_split(char *text, struct location file, struct ini_lines *lines, struct mistakes *mistakes)
{
	while (text) {
		char *content = trim(with_plain_spaces(strsep(&text, "\n")));

		file.line++;

		struct ini_line line = { .at = file, .last_line = file.line };

		if (!*content || starts_comment(*content))
			continue;
		if (strlen(content) > MAX_LINE_BYTES) {
			mistakes_add(mistakes, file,
				     "the line is past the limit of %d bytes; shorten it",
				     MAX_LINE_BYTES);
			continue;
		}
		if (*content == '[')
			split_header(content, &line, mistakes);
		else if (!split_key(content, &line, mistakes))
			continue;
		if (!line.is_header && strncmp(line.value, LONG_QUOTES, 3) == 0 &&
		    is_finished(line.value + 3) && key_may_be_long(line.key) &&
		    !take_long_value(&text, &line, mistakes))
			return;
		file.line = line.last_line;
		if (lines->count == lines->room) {
			lines->room = 2 * lines->room + 16;
			lines->items = xreallocarray(lines->items, lines->room, sizeof line);
		}
		lines->items[lines->count++] = line;
	}
}

void ini_lines_free(struct ini_lines *lines)
{
	free(lines->items);
}

/* The quote that closes the one at text, or NULL. Those inside {{ }} are the template's. */
static char *closing_quote(char *text)
{
	bool braces_can_close = true;

	for (char *at = text + 1; *at; at++) {
		if (*at == '"')
			return at;
		if (braces_can_close && strncmp(at, "{{", 2) == 0) {
			char *end = strstr(at, "}}");

			braces_can_close = end;
			at = end ? end : at;
		}
	}
	return NULL;
}

/* After a comma or the command `color`, #rrggbb is no comment. */
static bool is_color(const char *value, const char *at)
{
	size_t before = (size_t)(at - value);

	if (*at != '#' || strspn(at + 1, "0123456789abcdefABCDEF") != 6 ||
	    !strchr("," BLANKS, at[7]))
		return false;
	while (before > 1 && strchr(BLANKS, value[before - 1]))
		before--;
	return value[before - 1] == ',' ||
	       (before == strlen("color") && strncasecmp(value, "color", before) == 0);
}

/* An apostrophe inside a word, or with no partner, opens no quotation. */
static void cut_comment(char *value)
{
	for (char *at = value; *at; at++) {
		bool in_word = at > value && isalnum((unsigned char)at[-1]);
		char *partner =
			(*at == '"' || *at == '\'') && !in_word ? strchr(at + 1, *at) : NULL;

		if (partner) {
			at = partner;
		} else if (at > value && starts_comment(*at) && strchr(BLANKS, at[-1]) &&
			   !is_color(value, at)) {
			*at = '\0';
			return;
		}
	}
}

char *ini_value(char *value, bool is_free_text)
{
	char *end = *value == '"' ? closing_quote(value) : NULL;

	if (end && is_finished(end + 1)) {
		*end = '\0';
		return value + 1;
	}
	if (!is_free_text)
		cut_comment(value);
	return trim(value);
}

bool ini_is_single_quoted(const char *value)
{
	const char *end = *value == '\'' ? strchr(value + 1, '\'') : NULL;

	return end && !end[1];
}
