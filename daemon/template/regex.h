/* Regular expressions, by PCRE2. Their memory and every step of a match are charged to the run. */
#ifndef LCDMUX_TEMPLATE_REGEX_H
#define LCDMUX_TEMPLATE_REGEX_H

#include "template/value.h"

struct regex;

/* Goes through the matches in a text. Start with regex and text. */
struct search {
	struct regex *regex;
	const char *text;
	size_t length;
	size_t start, end; /* of the last match */
	bool begun, failed;
};

/* Refuses a pattern that does not compile. */
bool regex_check(const char *pattern, struct error *error);

/* Lasts for the run; NULL if it does not compile. An anchored one matches only at the start. */
struct regex *regex_compile(struct run *run, const char *pattern, bool any_case, bool anchored);

size_t regex_group_count(const struct regex *regex);

/* The number of the group with that name; negative if there is none. */
int regex_group_number(const struct regex *regex, const char *name);

/* False after the last match, or once the search has failed. */
bool search_next(struct search *search);

/* Appends a group of the last match; 0 is all of it. */
void search_group(const struct search *search, size_t group, struct strbuf *out);

#endif
