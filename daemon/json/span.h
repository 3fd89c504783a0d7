/* Walks over JSON without building it. Home Assistant sends all its entities in one message, whose
 * tree would take ten times the text; so only the parts that are kept get parsed.
 *
 * Only the levels that are walked are checked. Of what is skipped, the brackets must add up. */
#ifndef LCDMUX_JSON_SPAN_H
#define LCDMUX_JSON_SPAN_H

#include <jansson.h>
#include <stdbool.h>

/* One value, borrowed from a terminated text. An absent one has no length. */
struct json_span {
	const char *start;
	size_t length;
};

/* A place among the members of an object or the items of a list. */
struct json_walk {
	struct json_span key, value; /* in a list, the key is absent */
	bool malformed;		     /* once json_walk_next() is false */
	const char *next, *last;
};

/* Absent unless the text is one value. */
struct json_span span_of_text(const char *text, size_t length);

/* An absent value has nothing in it; one of another kind is malformed. */
struct json_walk json_walk_object(struct json_span object);
struct json_walk json_walk_list(struct json_span list);
bool json_walk_next(struct json_walk *walk);

/* Absent if there is no such member, or no object. */
struct json_span span_member(struct json_span object, const char *key);

/* Whether it is that string, which must need no escapes. */
bool span_is(struct json_span span, const char *text);

/* NAN unless it is a number. */
double span_number(struct json_span span);

/* A string's text, cleaned, for free(); NULL if it is no string, or longer than a payload. */
char *span_text(struct json_span span);

/* A new reference; NULL if it is malformed, or longer than a payload. */
json_t *span_parse(struct json_span span);

#endif
