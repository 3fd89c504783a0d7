#include "json/span.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "text/text.h"
#include "json/lenient.h"

#define SPACE " \t\r\n"

static const char *skip_space(const char *text)
{
	return text + strspn(text, SPACE);
}

/* Each skip_ function returns what follows, or NULL if the text ends first. */
static const char *skip_string(const char *text)
{
	for (text++;; text += 2) {
		text += strcspn(text, "\"\\");
		if (*text == '"')
			return text + 1;
		if (!text[0] || !text[1])
			return NULL;
	}
}

static const char *skip_container(const char *text)
{
	size_t depth = 0;

	do {
		text += strcspn(text, "\"[]{}");
		if (!*text)
			return NULL;
		if (*text == '"')
			text = skip_string(text);
		else if (strchr("[{", *text++))
			depth++;
		else
			depth--;
	} while (text && depth);
	return text;
}

static struct json_span value_at(const char *text)
{
	const char *end = *text == '"'			 ? skip_string(text)
			  : *text == '[' || *text == '{' ? skip_container(text)
							 : text + strcspn(text, SPACE "\",:[]{}");

	return (struct json_span){ text, end ? (size_t)(end - text) : 0 };
}

static const char *after_span(struct json_span span)
{
	return skip_space(span.start + span.length);
}

struct json_span span_of_text(const char *text, size_t length)
{
	struct json_span whole = value_at(skip_space(text));

	return after_span(whole) == text + length ? whole : (struct json_span){ 0 };
}

static struct json_walk start_walk(struct json_span container, const char brackets[2])
{
	if (!container.length)
		return (struct json_walk){ 0 };

	const char *last = container.start + container.length - 1;

	if (*container.start != brackets[0] || *last != brackets[1])
		return (struct json_walk){ .malformed = true };
	return (struct json_walk){ .next = skip_space(container.start + 1), .last = last };
}

struct json_walk json_walk_object(struct json_span object)
{
	return start_walk(object, "{}");
}

struct json_walk json_walk_list(struct json_span list)
{
	return start_walk(list, "[]");
}

bool span_is_string(struct json_span span)
{
	return span.length && *span.start == '"';
}

bool span_is_true(struct json_span span)
{
	return span.length && *span.start == 't';
}

bool span_is_null(struct json_span span)
{
	return span.length && *span.start == 'n';
}

static bool read_member(struct json_walk *walk)
{
	const char *text = walk->next;

	if (walk->value.length) {
		if (*text != ',')
			return false;
		text = skip_space(text + 1);
	}
	if (*walk->last == '}') {
		walk->key = value_at(text);
		if (!span_is_string(walk->key) || *after_span(walk->key) != ':')
			return false;
		text = skip_space(after_span(walk->key) + 1);
	}
	walk->value = value_at(text);
	walk->next = after_span(walk->value);
	return walk->value.length && walk->next <= walk->last;
}

bool json_walk_next(struct json_walk *walk)
{
	if (walk->malformed || walk->next == walk->last)
		return false;
	walk->malformed = !read_member(walk);
	return !walk->malformed;
}

struct json_span span_member(struct json_span object, const char *key)
{
	for (struct json_walk walk = json_walk_object(object); json_walk_next(&walk);)
		if (span_is(walk.key, key))
			return walk.value;
	return (struct json_span){ 0 };
}

bool span_is(struct json_span span, const char *text)
{
	return span_is_string(span) && span.length == strlen(text) + 2 &&
	       memcmp(span.start + 1, text, span.length - 2) == 0;
}

double span_number(struct json_span span)
{
	char *end = NULL;
	double number = span.length ? strtod(span.start, &end) : NAN;

	return isfinite(number) && end == span.start + span.length ? number : NAN;
}

char *span_text(struct json_span span)
{
	if (!span_is_string(span) || span.length > MAX_PAYLOAD_BYTES)
		return NULL;
	if (!memchr(span.start, '\\', span.length))
		return text_clean(span.start + 1, span.length - 2);

	json_auto_t *string = span_parse(span);

	return string ? text_clean(json_string_value(string), json_string_length(string)) : NULL;
}

json_t *span_parse(struct json_span span)
{
	if (!span.length || span.length > MAX_PAYLOAD_BYTES)
		return NULL;

	AUTO_FREE char *text = xstrndup(span.start, span.length);

	return json_parse_lenient(text, ANY_JSON_DEPTH, NULL);
}
