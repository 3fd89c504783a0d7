/* From untrusted bytes to clean text. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "text/text.h"
#include "text/unicode.h"

enum {
	ESCAPE = 0x1b,
	ZERO_WIDTH_JOINER = 0x200d,
	/* Sorting combining marks is quadratic, so those past this many in a row are dropped. It is
	 * the bound of Unicode's stream-safe format, which no language needs to exceed. */
	MAX_STACKED_MARKS = 30,
};

/* Text in NFD, as it grows. */
struct decomposed {
	uint32_t *points;
	size_t count, room;
	size_t stacked_marks; /* at the end */
	bool after_joiner;
};

static bool is_plain_ascii(const char *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		uint8_t byte = (uint8_t)bytes[i];

		if ((byte < ' ' || byte > '~') && byte != '\t' && byte != '\n')
			return false;
	}
	return true;
}

static const char *skip_range(const char *at, const char *end, uint8_t low, uint8_t high)
{
	while (at < end && (uint8_t)*at >= low && (uint8_t)*at <= high)
		at++;
	return at;
}

/* Takes what follows an ESC, and returns the end of the sequence. Any control character ends it,
 * so an unfinished one cannot swallow more than its line. */
static const char *skip_escape(const char *at, const char *end)
{
	if (at == end)
		return at;
	/* A string, such as a window title or a link. Its terminator is dropped in its own turn. */
	if (*at && strchr("]PX^_", *at))
		return skip_range(at + 1, end, ' ', 0xff);
	at = *at == '[' ? skip_range(at + 1, end, ' ', '?') : skip_range(at, end, ' ', '/');
	return at < end && *at >= '0' && *at <= '~' ? at + 1 : at;
}

static bool is_line_break(uint32_t character)
{
	return (character >= '\n' && character <= '\r') || character == 0x85 ||
	       character == 0x2028 || character == 0x2029;
}

static bool is_invisible(uint32_t character)
{
	const utf8proc_property_t *property = unicode_property(character);

	return property->category == UTF8PROC_CATEGORY_CC ||
	       property->category == UTF8PROC_CATEGORY_CF || property->ignorable;
}

static int combining_class(uint32_t character)
{
	return unicode_property(character)->combining_class;
}

/* Appends a code point, or sorts it in among the marks at the end. */
static void add_point(struct decomposed *text, uint32_t point)
{
	int class = combining_class(point);
	size_t at = text->count;

	text->stacked_marks = class ? text->stacked_marks + 1 : 0;
	if (text->stacked_marks > MAX_STACKED_MARKS)
		return;
	if (text->count == text->room) {
		text->room = 2 * text->room + 64;
		text->points = xreallocarray(text->points, text->room, sizeof(*text->points));
	}
	for (; class && at > 0 && combining_class(text->points[at - 1]) > class; at--)
		text->points[at] = text->points[at - 1];
	text->points[at] = point;
	text->count++;
}

/* A joiner stays only where it may make one emoji of two. */
static bool joins_emoji(const struct decomposed *text, uint32_t next)
{
	return text->after_joiner && text->count > 0 && text->points[text->count - 1] > 0x7f &&
	       unicode_property(next)->boundclass == UTF8PROC_BOUNDCLASS_EXTENDED_PICTOGRAPHIC;
}

static void add_character(struct decomposed *text, uint32_t character)
{
	uint32_t parts[MAX_DECOMPOSITION];
	size_t count = unicode_decompose(character, CANONICAL, parts);

	if (joins_emoji(text, character))
		add_point(text, ZERO_WIDTH_JOINER);
	text->after_joiner = false;
	for (size_t i = 0; i < count; i++)
		add_point(text, parts[i]);
}

static void add_visible_text(struct decomposed *text, const char *at, const char *end)
{
	while (at < end) {
		uint32_t character;

		at += unicode_read(at, (size_t)(end - at), &character);
		if (character == '\r' && at < end && *at == '\n')
			continue;
		if (character == ESCAPE)
			at = skip_escape(at, end);
		else if (character == ZERO_WIDTH_JOINER)
			text->after_joiner = true;
		else if (is_line_break(character))
			add_character(text, '\n');
		else if (character >= FIRST_USER_GLYPH)
			add_character(text, REPLACEMENT_CHARACTER);
		else if (character == '\t' || !is_invisible(character))
			add_character(text, character);
	}
}

char *text_clean(const char *bytes, size_t length)
{
	if (is_plain_ascii(bytes, length))
		return length ? xstrndup(bytes, length) : xstrdup("");

	struct decomposed text = { 0 };
	struct strbuf out = { 0 };

	add_visible_text(&text, bytes, bytes + length);

	utf8proc_ssize_t count =
		utf8proc_normalize_utf32((int32_t *)text.points, (utf8proc_ssize_t)text.count,
					 UTF8PROC_COMPOSE | UTF8PROC_STABLE);

	for (utf8proc_ssize_t i = 0; text.points && i < count; i++)
		strbuf_put_utf8(&out, text.points[i]);
	free(text.points);
	return strbuf_take(&out);
}
