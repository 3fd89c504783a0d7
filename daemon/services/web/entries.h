/* Configuration text as data and back, for an editor. What it does not change stays as written.
 *
 * An entry is a header, {"section", "name", "line"}, or a key, {"key", "value"}. It also has the
 * "text" of its own lines, and the comments and blank lines "above" it. What follows the last one
 * is an entry with only "above". */
#ifndef LCDMUX_WEB_ENTRIES_H
#define LCDMUX_WEB_ENTRIES_H

#include <jansson.h>

#include "proto/base/error.h"
#include "proto/base/strbuf.h"

/* Takes any bytes; returns a new reference to an array. */
json_t *entries_from_text(const char *bytes, size_t length);

/* Appends the entries. One without "text" is spelled so that it reads back as that one entry,
 * whatever its value holds; or else it is refused. */
bool entries_to_text(const json_t *entries, struct strbuf *out, struct error *error);

#endif
