/* The fast path, for the short and valid JSON that most devices send. It builds a datum without
 * Jansson's tree in between, and declines whatever is unusual, which then goes to lenient.h.
 * tests/json/fast.c checks that it gives what Jansson gives. */
#pragma once

#include "json/datum.h"

/* Checks the bytes without allocating, so that parsing can wait until the value is needed. If they
 * are certainly a valid JSON list or object, returns an upper bound on the memory that the bytes
 * and their datum need together. Otherwise returns 0. */
size_t json_fast_check(const char *bytes, size_t length);
/* Parses a list or object whose strings are ASCII without escapes into *out, for datum_free().
 * Returns false if it declines, and then leaves *out absent. */
bool json_fast_parse(const char *bytes, size_t length, msec now, struct datum *out);
