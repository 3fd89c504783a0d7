/* The one parser for JSON that others send: payloads, the input of `from_json`, and the messages of
 * Home Assistant. Jansson refuses a whole document for one flaw, so this first repairs the flaws
 * that real devices have:
 *
 * - nan, inf and numbers too large for a double become null;
 * - \u0000 and unpaired surrogates are dropped from strings;
 * - an integer of more than EXACT_DIGITS becomes a string, so that a serial number is not rounded.
 */
#pragma once

#include <jansson.h>
#include <stdbool.h>

enum {
	EXACT_DIGITS = 15,
	MAX_JSON_VALUES = 256 * 1024, /* Jansson needs up to 250 bytes for each */
	ANY_JSON_DEPTH = JSON_PARSER_MAX_DEPTH,
};

struct json_failure {
	bool over_limit;    /* too deep or too large, so the syntax was not checked */
	json_error_t error; /* has a line and a column only for a syntax error */
};

/* Returns a new reference, or NULL with *failure set. failure may be NULL. */
json_t *json_parse_lenient(const char *text, int max_depth, struct json_failure *failure);
