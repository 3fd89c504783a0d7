#include "hub/routes.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/clock.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "text/text.h"
#include "json/lenient.h"

/* A new reference if the payload is a JSON object, and NULL if it is just text. */
static json_t *payload_as_object(const char *payload)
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
	AUTO_FREE char *text = NULL;

	return json_is_null(value) ||
	       (read_text(key, value, &text, error) && options_set(options, set, key, text, error));
}

/* *text is for free(), also after a failure. */
static bool read_message(json_t *object, char **text, struct options *options, struct error *error)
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
	AUTO_FREE char *lines = NULL;

	if (!json_is_array(value))
		return read_text(key, value, &lines, error) &&
		       screen_spec_set_lines(spec, lines, are_templates, error);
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

/* An array has one item in each string, as a long value has in each line. */
static bool read_items(const char *key, const json_t *value, struct screen_spec *spec,
		       struct error *error)
{
	AUTO(strbuf) lines = { 0 };
	AUTO_FREE char *item = NULL;

	spec->has_rows = true;
	if (!json_is_array(value))
		return read_text(key, value, &spec->items, error);
	for (size_t i = 0; i < json_array_size(value); i++) {
		if (!read_text(key, json_array_get(value, i), &item, error))
			return false;
		for (char *gap = item; (gap = strchr(gap, '\n'));)
			*gap = ' ';
		strbuf_printf(&lines, "%s\n", item);
	}
	spec->items = strbuf_take(&lines);
	return true;
}

static bool read_screen_member(const char *key, const json_t *value, struct screen_spec *spec,
			       struct error *error)
{
	bool is_items = strcasecmp(key, "items") == 0;
	bool is_content = is_items || strcasecmp(key, "text") == 0 ||
			  strcasecmp(key, "rows") == 0 || strcasecmp(key, "layout") == 0;

	if (is_content && spec->has_rows)
		return refuse(error,
			      "there is more than one of text, rows, layout and items; keep one");
	if (is_content)
		return (is_items ? read_items : read_rows)(key, value, spec, error);
	if (strcasecmp(key, "when") == 0)
		return read_text(key, value, &spec->when, error);
	if (read_option(key, value, SCREEN_OPTIONS, &spec->options, error))
		return true;
	if (option_find(SCREEN_OPTIONS, key, strlen(key)) != OPTION_COUNT)
		return false;
	return refuse(error, "%s (the content goes in text, rows, layout or items)", error->text);
}

/* The spec is for screen_spec_free(), also after a failure. */
static bool read_screen(json_t *object, struct screen_spec *spec, struct error *error)
{
	const char *key;
	json_t *value;

	json_object_foreach(object, key, value)
		if (!read_screen_member(key, value, spec, error))
			return false;
	return true;
}

/* One payload on its way to a route. */
struct delivery {
	struct hub *hub;
	enum verb verb;	  /* the route's */
	char *name, *row; /* the levels that stand for the filter's wildcards, or NULL */
	char *text;	  /* the payload as UTF-8 */
	struct error *error;
};

static bool run(const struct delivery *delivery, struct command command)
{
	return hub_run(delivery->hub, SENDER_NETWORK, &command, NULL, delivery->error);
}

/* An empty payload is also how a retained one is cleared, so there may be nothing to remove. */
static bool remove_if_there(const struct delivery *delivery, enum verb verb)
{
	return run(delivery, (struct command){ .verb = verb,
					       .name = delivery->name,
					       .is_withdrawal = true }) ||
	       delivery->error->code == ERROR_NOT_FOUND;
}

static bool on_say(const struct delivery *delivery)
{
	if (!*delivery->text)
		return !delivery->name || strcasecmp(delivery->name, "all") == 0 ||
		       remove_if_there(delivery, VERB_DISMISS);

	struct command command = { .verb = VERB_SAY };
	json_auto_t *object = payload_as_object(delivery->text);
	AUTO_FREE char *text = NULL;

	if (object && !read_message(object, &text, &command.options, delivery->error))
		return false;
	if (delivery->name &&
	    !options_set(&command.options, MESSAGE_OPTIONS, "id", delivery->name, delivery->error))
		return false;
	command.text = object ? text : delivery->text;
	return run(delivery, command);
}

static bool on_screen(const struct delivery *delivery)
{
	if (!check_name(delivery->name, delivery->error))
		return false;
	if (!*delivery->text)
		return remove_if_there(delivery, VERB_DEL);

	AUTO(screen_spec) spec = { .name = xstrdup(delivery->name) };
	json_auto_t *object = payload_as_object(delivery->text);
	bool ok = (object ? read_screen(object, &spec, delivery->error)
			  : screen_spec_set_lines(&spec, delivery->text, false, delivery->error)) &&
		  board_put_screen(delivery->hub->board, &spec, clock_now(), delivery->error);

	hub_touch(delivery->hub);
	return ok;
}

static const struct screen *named_screen(const struct delivery *delivery)
{
	return screens_find(board_status(delivery->hub->board).screens, delivery->name);
}

static bool on_row(const struct delivery *delivery)
{
	struct command command = { .verb = VERB_SET,
				   .name = delivery->name,
				   .text = delivery->text };

	if (!check_name(delivery->name, delivery->error) ||
	    !parse_row(delivery->row, &command.row, delivery->error))
		return false;
	if (!*delivery->text && !named_screen(delivery))
		return true;
	if (!run(delivery, command))
		return false;
	/* Emptying its rows is the only way that Home Assistant has to be rid of its screen. */
	if (strcmp(delivery->name, HOME_ASSISTANT_SCREEN) == 0 &&
	    screen_row_count(named_screen(delivery)) == 0)
		return remove_if_there(delivery, VERB_DEL);
	return true;
}

static bool on_variable(const struct delivery *delivery)
{
	return check_identifier(delivery->name, delivery->error) &&
	       run(delivery, (struct command){ .verb = VERB_VAR,
					       .name = delivery->name,
					       .text = delivery->text });
}

static bool on_setting(const struct delivery *delivery)
{
	struct command command = { .verb = delivery->verb };
	const char *word = trim(delivery->text);

	return !*word || (parse_setting(word, command.verb, &command.setting, delivery->error) &&
			  run(delivery, command));
}

static bool on_level(const struct delivery *delivery)
{
	struct command command = { .verb = delivery->verb };
	const char *word = trim(delivery->text);

	return !*word || (parse_level(word, command.verb, &command.level, delivery->error) &&
			  run(delivery, command));
}

static const struct route routes[] = {
	{ TOPIC_SAY, EFFECT_EVENT, .deliver = on_say },
	{ TOPIC_SAY "/+", EFFECT_EVENT, .deliver = on_say },
	{ TOPIC_SCREEN "/+", EFFECT_SCREEN, .deliver = on_screen },
	{ TOPIC_SCREEN "/+/+", EFFECT_SCREEN, .deliver = on_row },
	{ "var/+", EFFECT_SETTING, .deliver = on_variable },
	{ TOPIC_BACKLIGHT, EFFECT_SETTING, VERB_BACKLIGHT, on_setting },
	{ TOPIC_POWER, EFFECT_SETTING, VERB_POWER, on_setting },
	{ TOPIC_BRIGHTNESS, EFFECT_SETTING, VERB_BRIGHTNESS, on_level },
	{ TOPIC_COLOR, EFFECT_SETTING, VERB_COLOR, on_level },
	{ TOPIC_COMMAND, EFFECT_LINES, .deliver = NULL },
};

const struct route *route_at(size_t index)
{
	return index < ARRAY_LEN(routes) ? &routes[index] : NULL;
}

static bool filter_matches(const char *filter, const char *path)
{
	for (; *filter; filter++) {
		if (*filter == '+')
			path += strcspn(path, "/");
		else if (*filter != *path++)
			return false;
	}
	return !*path;
}

const struct route *route_find(const char *path)
{
	for (size_t i = 0; i < ARRAY_LEN(routes); i++)
		if (filter_matches(routes[i].filter, path))
			return &routes[i];
	return NULL;
}

char *route_decode(const char *payload, size_t length, struct error *error)
{
	if (length > MAX_PAYLOAD_BYTES) {
		error_format(error, ERROR_TOO_LONG,
			     "the payload is past the limit of 2 MiB; publish less");
		return NULL;
	}

	/* A file that Windows saved and `mosquitto_pub -f` sent starts with a byte-order mark. */
	char *text = text_to_utf8(payload, length);
	const char *start = text + utf8_mark_length(text);

	return memmove(text, start, strlen(start) + 1);
}

bool hub_deliver(struct hub *hub, const char *path, const char *payload, size_t length,
		 struct error *error)
{
	const struct route *route = route_find(path);

	if (!route || !route->deliver)
		return refuse_as(
			error, ERROR_NOT_FOUND,
			"\"%.60s\" is not an incoming topic; try say, screen/NAME or var/NAME",
			path);

	AUTO_FREE char *text = route_decode(payload, length, error);
	AUTO_FREE char *levels = xstrdup(path);
	struct delivery delivery = { hub, route->verb, .text = text, .error = error };
	char *unread = levels;

	strsep(&unread, "/");
	delivery.name = strsep(&unread, "/");
	delivery.row = unread;
	return text && route->deliver(&delivery);
}
