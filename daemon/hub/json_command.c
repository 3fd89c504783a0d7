#include "hub/json_command.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "board/screen.h"
#include "proto/base/alloc.h"
#include "store/payload.h"
#include "json/lenient.h"

json_t *payload_as_object(const char *payload)
{
	if (payload[strspn(payload, " \t\r\n")] != '{')
		return NULL;
	return json_parse_lenient(payload, ANY_JSON_DEPTH, NULL);
}

/* Home Assistant's templates turn "21" into a number unasked, so any scalar serves as text. */
static bool read_text(const char *key, const json_t *value, char **out, struct error *error)
{
	if (json_is_object(value) || json_is_array(value))
		return refuse(error, "\"%.40s\" holds a list or object; give it text", key);
	free(*out);
	if (json_is_string(value) || json_is_null(value))
		*out = xstrdup(json_is_null(value) ? "" : json_string_value(value));
	else
		*out = allocated(json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)));
	return true;
}

static bool read_option(const char *key, const json_t *value, unsigned set, struct options *options,
			struct error *error)
{
	char *text = NULL;
	bool ok = json_is_null(value) || (read_text(key, value, &text, error) &&
					  options_set(options, set, key, text, error));

	free(text);
	return ok;
}

bool payload_read_message(json_t *object, char **text, struct options *options, struct error *error)
{
	const char *key;
	json_t *value;

	json_object_foreach(object, key, value)
		if (strcasecmp(key, "text") == 0 && !read_text(key, value, text, error))
			return false;
	if (!*text)
		return refuse(error, "the JSON object has no \"text\"; write it like {\"text\": "
				     "\"Door open\", \"for\": \"10s\"}");
	json_object_foreach(object, key, value)
		if (strcasecmp(key, "text") != 0 &&
		    !read_option(key, value, MESSAGE_OPTIONS, options, error))
			return false;
	return true;
}

static bool read_rows(const char *key, const json_t *value, struct screen_spec *spec,
		      struct error *error)
{
	bool are_templates = strcasecmp(key, "layout") == 0;
	char *lines = NULL;

	if (spec->has_rows)
		return refuse(error, "there is more than one of text, rows and layout; keep one");
	if (!json_is_array(value)) {
		bool ok = read_text(key, value, &lines, error) &&
			  screen_spec_set_lines(spec, lines, are_templates, error);

		free(lines);
		return ok;
	}
	if (json_array_size(value) > MAX_SCREEN_ROWS)
		return refuse_as(error, ERROR_TOO_LONG,
				 "\"%s\" is past the limit of %d rows; use a second screen", key,
				 MAX_SCREEN_ROWS);
	spec->has_rows = true;
	for (size_t i = 0; i < json_array_size(value); i++) {
		spec->is_template[i] = are_templates;
		if (!read_text(key, json_array_get(value, i), &spec->rows[i], error))
			return false;
	}
	return true;
}

static bool read_screen_member(const char *key, const json_t *value, struct screen_spec *spec,
			       struct error *error)
{
	if (strcasecmp(key, "text") == 0 || strcasecmp(key, "rows") == 0 ||
	    strcasecmp(key, "layout") == 0)
		return read_rows(key, value, spec, error);
	if (strcasecmp(key, "when") == 0)
		return read_text(key, value, &spec->when, error);
	if (read_option(key, value, SCREEN_OPTIONS, &spec->options, error))
		return true;
	if (option_find(SCREEN_OPTIONS, key, strlen(key)) != OPTION_COUNT)
		return false;
	return refuse(error, "%s (the content goes in text, rows or layout)", error->text);
}

bool payload_read_screen(json_t *object, struct screen_spec *spec, struct error *error)
{
	const char *key;
	json_t *value;

	json_object_foreach(object, key, value)
		if (!read_screen_member(key, value, spec, error))
			return false;
	return true;
}
