/* Calls of Home Assistant's services. It answers when one has run, which may take a while. */
#include <stdio.h>
#include <string.h>

#include "services/homeassistant/parts.h"

bool api_session_call(struct api_session *session, const json_t *call, struct error *error)
{
	const char *service = json_string_value(json_object_get(call, "service"));

	if (!service || !entity_id_is_valid(service))
		return refuse(error, "this is no service; write it like light.toggle");

	struct recent_call *recent = &session->calls[session->call_count++ % MAX_RECENT_CALLS];
	size_t dot = strcspn(service, ".");

	snprintf(recent->service, sizeof recent->service, "%s", service);
	recent->id = api_send(&session->api, "{ss ss% ss sO*}", "type", "call_service", "domain",
			      service, dot, "service", service + dot + 1, "service_data",
			      json_object_get(call, "data"));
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
