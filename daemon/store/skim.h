/* The quick way for the short, flawless JSON that most devices send. All else is Jansson's. */
#ifndef LCDMUX_STORE_SKIM_H
#define LCDMUX_STORE_SKIM_H

#include "store/datum.h"

enum { MAX_SKIMMED_BYTES = 4096 };

/* For a short and flawless JSON list or object, which payload_read() is sure to take as JSON: the
 * most memory that its bytes and its datum need together. For anything else, 0. It allocates
 * nothing. */
size_t payload_skim(const char *bytes, size_t length);

/* Reads such a payload as Jansson would, if its strings are ASCII without escapes. Otherwise it
 * fails, and leaves *out absent. */
bool payload_read_plain(const char *bytes, size_t length, msec now, struct datum *out);

#endif
