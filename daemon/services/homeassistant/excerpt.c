#include "services/homeassistant/excerpt.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "store/payload.h"
#include "text/text.h"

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

static struct excerpt value_at(const char *text)
{
	const char *end = *text == '"'			 ? skip_string(text)
			  : *text == '[' || *text == '{' ? skip_container(text)
							 : text + strcspn(text, SPACE "\",:[]{}");

	return (struct excerpt){ text, end ? (size_t)(end - text) : 0 };
}

static const char *past(struct excerpt excerpt)
{
	return skip_space(excerpt.start + excerpt.length);
}

struct excerpt excerpt_of_text(const char *text, size_t length)
{
	struct excerpt whole = value_at(skip_space(text));

	return past(whole) == text + length ? whole : (struct excerpt){ 0 };
}

static struct json_walk start_walk(struct excerpt container, const char brackets[2])
{
	if (!container.length)
		return (struct json_walk){ 0 };

	const char *last = container.start + container.length - 1;

	if (*container.start != brackets[0] || *last != brackets[1])
		return (struct json_walk){ .malformed = true };
	return (struct json_walk){ .next = skip_space(container.start + 1), .last = last };
}

struct json_walk json_walk_object(struct excerpt object)
{
	return start_walk(object, "{}");
}

struct json_walk json_walk_list(struct excerpt list)
{
	return start_walk(list, "[]");
}

static bool is_string(struct excerpt excerpt)
{
	return excerpt.length && *excerpt.start == '"';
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
		if (!is_string(walk->key) || *past(walk->key) != ':')
			return false;
		text = skip_space(past(walk->key) + 1);
	}
	walk->value = value_at(text);
	walk->next = past(walk->value);
	return walk->value.length && walk->next <= walk->last;
}

bool json_walk_next(struct json_walk *walk)
{
	if (walk->malformed || walk->next == walk->last)
		return false;
	walk->malformed = !read_member(walk);
	return !walk->malformed;
}

struct excerpt excerpt_member(struct excerpt object, const char *key)
{
	for (struct json_walk walk = json_walk_object(object); json_walk_next(&walk);)
		if (excerpt_is(walk.key, key))
			return walk.value;
	return (struct excerpt){ 0 };
}

bool excerpt_is(struct excerpt excerpt, const char *text)
{
	return is_string(excerpt) && excerpt.length == strlen(text) + 2 &&
	       memcmp(excerpt.start + 1, text, excerpt.length - 2) == 0;
}

double excerpt_number(struct excerpt excerpt)
{
	char *end = NULL;
	double number = excerpt.length ? strtod(excerpt.start, &end) : NAN;

	return isfinite(number) && end == excerpt.start + excerpt.length ? number : NAN;
}

char *excerpt_text(struct excerpt excerpt)
{
	if (!is_string(excerpt) || excerpt.length > MAX_PAYLOAD_BYTES)
		return NULL;
	if (!memchr(excerpt.start, '\\', excerpt.length))
		return text_clean(excerpt.start + 1, excerpt.length - 2);

	json_t *string = excerpt_parse(excerpt);
	char *text =
		string ? text_clean(json_string_value(string), json_string_length(string)) : NULL;

	json_decref(string);
	return text;
}

json_t *excerpt_parse(struct excerpt excerpt)
{
	if (!excerpt.length || excerpt.length > MAX_PAYLOAD_BYTES)
		return NULL;

	char *text = xstrndup(excerpt.start, excerpt.length);
	json_t *json = payload_parse_json(text);

	free(text);
	return json;
}
