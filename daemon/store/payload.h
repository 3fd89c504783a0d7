/* Reads the bytes of a message: as JSON where they are JSON, otherwise as text. */
#pragma once

#include "proto/base/error.h"
#include "json/datum.h"

struct payload {
	struct datum value;
	bool is_json;
	char *json_error; /* the syntax error, if it only starts like JSON; otherwise NULL */
};

/* Fails only past the limits on size and nesting. On success *out is for payload_free(). */
bool payload_read(const char *bytes, size_t length, msec now, struct payload *out,
		  struct error *error);
/* Frees what it owns, and leaves it empty. */
void payload_free(struct payload *payload);

/* The bytes as clean, trimmed text, whether they are JSON or not. The caller frees it. */
char *payload_text(const char *bytes, size_t length);
