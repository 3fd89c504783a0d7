/* Reads the bytes of a message: as JSON where they are JSON, otherwise as text. */
#ifndef LCDMUX_STORE_PAYLOAD_H
#define LCDMUX_STORE_PAYLOAD_H

#include "store/datum.h"

/* Fails only past the limits on size and nesting. On success *out is for datum_free(). */
bool payload_read(const char *bytes, size_t length, msec now, struct datum *out,
		  struct error *error);

/* A new reference, or NULL if text is no JSON. It forgives what payload_read() forgives. */
json_t *payload_parse_json(const char *text);

#endif
