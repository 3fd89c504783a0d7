/* Small tests and changes of C strings that the C library lacks. They know only ASCII. */
#pragma once

#include <stdbool.h>

bool has_prefix(const char *text, const char *prefix);

/* Either may be NULL, which equals only NULL. */
bool same_text(const char *a, const char *b);

/* Whether the name, which may be NULL, is in a list with one space between its names. */
bool name_is_among(const char *name, const char *names);

/* Changes the text in place, and returns it. */
char *lower_ascii(char *text);
