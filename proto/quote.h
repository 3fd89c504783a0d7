/* JSON strings, in which the protocol carries text that would not fit on a line as it is. */
#pragma once

#include <stdbool.h>

#include "proto/base/strbuf.h"

/* Appends text as a JSON string. Bytes above 127 pass as they are. */
void quote(const char *text, struct strbuf *out);

/* Appends the content of the JSON string that text starts with, less any NUL, and returns its
 * end. Returns NULL if there is none; out may have grown all the same. */
const char *unquote_first(const char *text, struct strbuf *out);

/* Decodes text in place if all of it is one JSON string, and returns whether it was. */
bool unquote(char *text);
