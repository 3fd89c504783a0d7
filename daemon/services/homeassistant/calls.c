/* Calls of Home Assistant's services. It answers when one has run, which may take a while. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/internal.h"

enum { MAX_PENDING_CALLS = 1024 };

struct pending_call {
	api_id id;
	char *service;
	struct completion completion;
};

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

bool api_session_call(struct api_session *session, const struct call_request *request,
		      struct completion completion, struct error *error)
{
	const char *service = request->service;
	size_t dot = strcspn(service, ".");

	if (!entity_id_is_valid(service))
		return refuse(error, "this is no service; write it like light.toggle");
	if (session->call_count == MAX_PENDING_CALLS)
		return refuse_as(error, ERROR_FULL,
				 "Home Assistant has not answered the last %d calls; try later",
				 MAX_PENDING_CALLS);

	json_t *command = json_pack("{ss ss% ss}", "type", "call_service", "domain", service, dot,
				    "service", service + dot + 1);

	add_data(command, request->data);
	session->calls =
		xreallocarray(session->calls, session->call_count + 1, sizeof *session->calls);
	session->calls[session->call_count++] =
		(struct pending_call){ api_send(&session->api, "o", command), xstrdup(service),
				       completion };
	return true;
}

static void complete(struct api_session *session, size_t index, const struct error *error)
{
	struct pending_call *place = &session->calls[index], call = *place;

	memmove(place, place + 1, (--session->call_count - index) * sizeof *place);
	free(call.service);
	call.completion.done(call.completion.owner, error);
}

void calls_receive(struct api_session *session, const struct api_message *message)
{
	struct error error;

	for (size_t i = 0; i < session->call_count; i++) {
		if (session->calls[i].id != message->id)
			continue;
		if (message->type == API_FAILURE) {
			api_quote(message, "message", &error);
			error_format(&error, ERROR_DENIED, "Home Assistant refused %s: %s",
				     session->calls[i].service, error.text);
		}
		complete(session, i, message->type == API_FAILURE ? &error : NULL);
		return;
	}
}

void calls_end(struct api_session *session)
{
	struct error error;

	while (session->call_count) {
		error_format(&error, ERROR_NOT_FOUND,
			     "no answer came from Home Assistant to %s before the connection ended",
			     session->calls[0].service);
		complete(session, 0, &error);
	}
	free(session->calls);
}
