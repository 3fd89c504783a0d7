#include "store/payload.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "template/number.h"
#include "text/text.h"
#include "json/fast.h"
#include "json/lenient.h"

/* Leaves the value absent if the text is not JSON. Only text that starts like a list or an object
 * is held to the limits for JSON: a sentence may have any number of commas and brackets. */
static bool read_json(const char *text, msec now, struct payload *out, struct error *error)
{
	struct json_failure failure;
	json_auto_t *json = json_parse_lenient(text, MAX_JSON_DEPTH, &failure);

	if (json) {
		out->is_json = datum_from_json(json, now, MAX_JSON_DEPTH, &out->value);
	} else if (*text == '[' || *text == '{') {
		if (failure.over_limit)
			return refuse_as(error, ERROR_TOO_LONG, "%s", failure.error.text);
		out->json_error = xasprintf("%s at line %d, column %d", failure.error.text,
					    failure.error.line, failure.error.column);
	}
	return true;
}

char *payload_text(const char *bytes, size_t length)
{
	AUTO_FREE char *clean = text_clean(bytes, length);

	return xstrdup(trim(clean + utf8_mark_length(clean)));
}

bool payload_read(const char *bytes, size_t length, msec now, struct payload *out,
		  struct error *error)
{
	*out = (struct payload){ 0 };
	if (length > MAX_PAYLOAD_BYTES)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the payload has %zu bytes, over the limit of %d MiB; send less",
				 length, MAX_PAYLOAD_BYTES / (1024 * 1024));
	out->is_json = json_fast_parse(bytes, length, now, &out->value);
	if (out->is_json)
		return true;

	AUTO_FREE char *utf8 = text_to_utf8(bytes, length);
	const char *text = trim(utf8 + utf8_mark_length(utf8));

	/* A bare number stays text, since it prints as it was sent. */
	out->is_json = *text && !text[number_length(text)];
	if (!out->is_json && !read_json(text, now, out, error))
		return false;
	if (out->value.kind == DATUM_ABSENT)
		out->value = (struct datum){ .kind = DATUM_TEXT,
					     .heard = now,
					     .text = payload_text(text, strlen(text)) };
	return true;
}

void payload_free(struct payload *payload)
{
	datum_free(&payload->value);
	free(payload->json_error);
	*payload = (struct payload){ 0 };
}
