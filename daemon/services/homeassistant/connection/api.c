#include "services/homeassistant/connection/api.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "proto/base/alloc.h"

#define LARGEST_ID 0x1p53

static const struct {
	char name[14];
	enum api_message_type type;
} types[] = {
	{ "event", API_EVENT },
	{ "result", API_RESULT },
	{ "auth_required", API_AUTH_REQUIRED },
	{ "auth_ok", API_AUTH_OK },
	{ "auth_invalid", API_AUTH_INVALID },
};

static enum api_message_type type_named(struct json_span name)
{
	for (size_t i = 0; i < ARRAY_LEN(types); i++)
		if (span_is(name, types[i].name))
			return types[i].type;
	return API_OTHER;
}

static bool read_one(struct json_span object, api_receiver *receive, void *owner,
		     struct error *error)
{
	struct api_message message = { .id = -1 };
	struct json_walk walk = json_walk_object(object);
	bool failed = false;

	while (json_walk_next(&walk)) {
		if (span_is(walk.key, "id")) {
			double id = span_number(walk.value);

			message.id = id >= 1 && id < LARGEST_ID ? (api_id)id : -1;
		} else if (span_is(walk.key, "type")) {
			message.type = type_named(walk.value);
		} else if (span_is(walk.key, "success")) {
			failed = !span_is_true(walk.value);
		} else if (span_is(walk.key, "event") || span_is(walk.key, "result") ||
			   span_is(walk.key, "error")) {
			message.body = walk.value;
		}
	}
	if (walk.malformed || !object.length)
		return refuse(error, API_MALFORMED);
	if (failed && message.type == API_RESULT)
		message.type = API_FAILURE;
	return receive(owner, &message, error);
}

bool api_read(const char *text, size_t length, api_receiver *receive, void *owner,
	      struct error *error)
{
	struct json_span whole = span_of_text(text, length);
	struct json_walk list = json_walk_list(whole);

	if (!whole.length || list.malformed)
		return read_one(whole, receive, owner, error);
	while (json_walk_next(&list))
		if (!read_one(list.value, receive, owner, error))
			return false;
	return !list.malformed || refuse(error, API_MALFORMED);
}

api_id api_send(struct api api, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);

	json_t *command = allocated(json_vpack_ex(NULL, 0, format, arguments));

	va_end(arguments);
	return api.send(api.owner, command);
}

api_id api_subscribe(struct api api, const char *event_type)
{
	return api_send(api, "{ss ss}", "type", "subscribe_events", "event_type", event_type);
}

void api_unsubscribe(struct api api, api_id *subscription)
{
	if (*subscription)
		api_send(api, "{ss sI}", "type", "unsubscribe_events", "subscription",
			 (json_int_t)*subscription);
	*subscription = 0;
}

void api_quote(const struct api_message *message, const char *member, struct error *error)
{
	AUTO_FREE char *words = span_text(span_member(message->body, member));

	error_format(error, ERROR_BAD_ARGUMENT, "%.300s", words ? words : "it gives no reason");
}

bool api_read_entity_id(struct json_span string, struct entity_id *out)
{
	size_t length = string.length - strlen("\"\"");

	if (!span_is_string(string) || length > MAX_ENTITY_ID_LENGTH)
		return false;
	memcpy(out->text, string.start + 1, length);
	out->text[length] = '\0';
	return entity_id_is_valid(out->text);
}

struct api_time api_time(msec wall)
{
	time_t seconds = (time_t)(latest(wall, 0) / SECOND);
	struct api_time time;
	struct tm utc = { 0 };

	gmtime_r(&seconds, &utc);

	size_t length = strftime(time.text, sizeof time.text, "%Y-%m-%dT%H:%M:%S", &utc);

	snprintf(time.text + length, sizeof time.text - length, ".%03dZ",
		 (int)(latest(wall, 0) % SECOND));
	return time;
}
