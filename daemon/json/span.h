/* Finds the parts of a large JSON text without building its tree. Home Assistant sends all its
 * entities in one message, whose tree would take ten times the memory of the text. So the caller
 * walks to the parts that it wants, and only those are parsed, by lenient.h.
 *
 * Syntax is checked only at the levels that are walked. A skipped value needs only to have
 * balanced brackets. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* One value, borrowed from a text that ends with NUL. A length of 0 means that it is absent. */
struct json_span {
	const char *start;
	size_t length;
};

/* An iterator over the members of an object or the items of a list. */
struct json_walk {
	struct json_span key, value; /* in a list, the key is absent */
	bool malformed;		     /* why json_walk_next() returned false, if not for the end */
	const char *next, *last;
};

/* Absent unless the text is one value. */
struct json_span span_of_text(const char *text, size_t length);

/* Starts a walk over an object's members. An absent value has none; any other is malformed. */
struct json_walk json_walk_object(struct json_span object);
/* The same for the items of a list. */
struct json_walk json_walk_list(struct json_span list);
/* Moves to the next key and value. False at the end, or at a syntax error. */
bool json_walk_next(struct json_walk *walk);

/* Absent if there is no such member, or no object. */
struct json_span span_member(struct json_span object, const char *key);

/* Whether it is that string, which must need no escapes. */
bool span_is(struct json_span span, const char *text);

/* These look only at the value's first byte, and are false if it is absent. */
bool span_is_string(struct json_span span);
bool span_is_true(struct json_span span);
bool span_is_null(struct json_span span);

/* NAN unless it is a number. */
double span_number(struct json_span span);

/* A string's text, cleaned, for free(); NULL if it is no string, or longer than a payload. */
char *span_text(struct json_span span);

/* A new reference; NULL if it is malformed, or longer than a payload. */
json_t *span_parse(struct json_span span);
