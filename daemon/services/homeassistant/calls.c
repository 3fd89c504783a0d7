/* Calls of Home Assistant's services. It answers when one has run, which may take a while. */
#include <stdio.h>
#include <string.h>

#include "services/homeassistant/internal.h"

/* Data may be pasted in the shape of Home Assistant's own actions, {"target": {…}, "data": {…}}.
 * A "target" that is a text or a list is a field of the service, as notify has one. */
static void add_data(json_t *command, json_t *data)
{
	json_t *target = json_object_get(data, "target"), *fields = json_copy(data);

	if (json_is_object(target)) {
		json_object_set(command, "target", target);
		json_object_del(fields, "target");
	}

	json_t *inner = json_object_get(fields, "data");
	bool is_nested =
		json_is_object(target) && json_is_object(inner) && json_object_size(fields) == 1;

	json_object_set(command, "service_data", is_nested ? inner : fields);
	json_decref(fields);
}

bool api_session_call(struct api_session *session, const json_t *call, struct error *error)
{
	const char *service = json_string_value(json_object_get(call, "service"));

	if (!service || !entity_id_is_valid(service))
		return refuse(error, "this is no service; write it like light.toggle");

	struct recent_call *recent = &session->calls[session->call_count++ % MAX_RECENT_CALLS];
	size_t dot = strcspn(service, ".");

	snprintf(recent->service, sizeof recent->service, "%s", service);

	json_t *command = json_pack("{ss ss% ss}", "type", "call_service", "domain", service, dot,
				    "service", service + dot + 1);

	add_data(command, json_object_get(call, "data"));
	recent->id = api_send(&session->api, "o", command);
	return true;
}

bool api_session_refused_call(const struct api_session *session, const struct api_message *message,
			      struct error *why)
{
	for (size_t i = 0; message->type == API_FAILURE && i < MAX_RECENT_CALLS; i++) {
		if (session->calls[i].id != message->id)
			continue;
		api_quote(message, "message", why);
		error_format(why, ERROR_DENIED, "Home Assistant refused %s: %s",
			     session->calls[i].service, why->text);
		return true;
	}
	return false;
}
