/* Reads the bytes of a message: as JSON where they are JSON, otherwise as text. */
#ifndef LCDMUX_STORE_PAYLOAD_H
#define LCDMUX_STORE_PAYLOAD_H

#include "store/datum.h"

/* Jansson needs up to 250 bytes for each, while it parses. */
enum { MAX_JSON_VALUES = 256 * 1024 };

/* A longer integer is kept as text, since a double would round it. */
enum { EXACT_DIGITS = 15 };

struct payload {
	struct datum value;
	bool is_json;
	char *json_mistake; /* what and where, if it starts like JSON and is none; else NULL */
};

/* Fails only past the limits on size and nesting. On success *out is for payload_free(). */
bool payload_read(const char *bytes, size_t length, msec now, struct payload *out,
		  struct error *error);
void payload_free(struct payload *payload);

/* The bytes as clean, trimmed text, whether they are JSON or not. The caller frees it. */
char *payload_text(const char *bytes, size_t length);

/* A new reference, or NULL if text is no JSON. It forgives what payload_read() forgives. */
json_t *payload_parse_json(const char *text);

#endif
