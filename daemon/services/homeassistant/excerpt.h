/* Walks over JSON without building it. Home Assistant sends all its entities in one message, whose
 * tree would take ten times the text; so only the parts that are kept get parsed.
 *
 * Only the levels that are walked are checked. Of what is skipped, the brackets must add up. */
#ifndef LCDMUX_HOMEASSISTANT_EXCERPT_H
#define LCDMUX_HOMEASSISTANT_EXCERPT_H

#include <jansson.h>
#include <stdbool.h>

/* One value, borrowed from a terminated text. An absent one has no length. */
struct excerpt {
	const char *start;
	size_t length;
};

/* A place among the members of an object or the items of a list. */
struct json_walk {
	struct excerpt key, value; /* in a list, the key is absent */
	bool malformed;		   /* once json_walk_next() is false */
	const char *next, *last;
};

/* Absent unless the text is one value. */
struct excerpt excerpt_of_text(const char *text, size_t length);

/* An absent value has nothing in it; one of another kind is malformed. */
struct json_walk json_walk_object(struct excerpt object);
struct json_walk json_walk_list(struct excerpt list);
bool json_walk_next(struct json_walk *walk);

/* Absent if there is no such member, or no object. */
struct excerpt excerpt_member(struct excerpt object, const char *key);

/* Whether it is that string, which must need no escapes. */
bool excerpt_is(struct excerpt excerpt, const char *text);

/* NAN unless it is a number. */
double excerpt_number(struct excerpt excerpt);

/* A string's text, cleaned, for free(); NULL if it is no string, or longer than a payload. */
char *excerpt_text(struct excerpt excerpt);

/* A new reference; NULL if it is malformed, or longer than a payload. */
json_t *excerpt_parse(struct excerpt excerpt);

#endif
