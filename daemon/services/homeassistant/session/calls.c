/* Calls of Home Assistant's services. It answers when one has run, which may take a while. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "board/action.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "services/homeassistant/session/internal.h"

#define VALIDATION_PREFIX "Validation error: "

struct call {
	char *service;
	json_t *data;
	/* Home Assistant skips the entities that it cannot reach, and still reports success. So the
	 * call fails if all of these are unreachable. Empty if that need not be checked. */
	struct entity_set entities;
};

/* The services whose entity_id may well be absent or unavailable. The first match counts. */
static const struct {
	const char *pattern;
	bool needs_entity;
} service_rules[] = {
	{ "homeassistant.update_entity", false },
	{ "homeassistant.reload_config_entry", false },
	{ "logbook.*", false },
	{ "recorder.*", false },
	{ "zwave_js.*", false },
	/* In the user's own scripts and commands, entity_id is a field like any other. */
	{ "script.turn_o*", true },
	{ "script.toggle", true },
	{ "script.*", false },
	{ "python_script.*", false },
	{ "pyscript.*", false },
	{ "rest_command.*", false },
	{ "shell_command.*", false },
	{ "esphome.*", false },
};

/* The services of these domains skip the entities of any other, unless that is a group. */
static const char *const strict_domains[] = {
	"automation.",	 "button.",	  "climate.",	   "cover.",  "fan.",  "input_boolean.",
	"input_button.", "input_number.", "input_select.", "light.",  "lock.", "media_player.",
	"number.",	 "script.",	  "select.",	   "switch.",
};

static bool needs_entity(const char *service)
{
	for (size_t i = 0; i < ARRAY_LEN(service_rules); i++)
		if (fnmatch(service_rules[i].pattern, service, 0) == 0)
			return service_rules[i].needs_entity;
	return true;
}

static bool is_of_other_domain(const char *service, const char *id)
{
	for (size_t i = 0; i < ARRAY_LEN(strict_domains); i++)
		if (has_prefix(service, strict_domains[i]))
			return !has_prefix(id, strict_domains[i]) && !has_prefix(id, "group.");
	return false;
}

enum reach { REACH_UNKNOWN, REACHABLE, UNREACHABLE };

/* Whether the service can act on the entity. Appends the cause if it cannot. */
static enum reach reach_of(const struct api_session *session, const char *service, const char *id,
			   struct strbuf *cause)
{
	const struct entity_table *table = &session->entities->table;
	const struct entity *entity = entity_find(table, id);

	if (!entities_allows(session->entities, id) || !entity_set_covers(&table->fetched, id) ||
	    (entity ? entity->is_outdated : !subscription_is_complete(session)))
		return REACH_UNKNOWN;
	if (!entity)
		table->explain(table, id, true, cause);
	else if (is_of_other_domain(service, id))
		strbuf_printf(cause, "%s skips it; call a service of its own domain", service);
	else if (strcmp((entity->latest ? entity->latest : entity)->state, "unavailable") == 0)
		strbuf_puts(cause, "it is unavailable, so nothing was done");
	else
		return REACHABLE;
	return UNREACHABLE;
}

/* Returns the best reach among the call's entities. Sets the error for one that is unreachable. */
static enum reach best_reach(const struct api_session *session, const struct call *call,
			     struct error *error)
{
	enum reach best = call->entities.count ? UNREACHABLE : REACH_UNKNOWN;

	for (size_t i = 0; i < call->entities.count && best != REACHABLE; i++) {
		const char *id = call->entities.items[i].text;
		AUTO(strbuf) cause = { 0 };
		enum reach reach = reach_of(session, call->service, id, &cause);

		if (reach == UNREACHABLE)
			error_format(error, ERROR_NOT_FOUND, "%s: %s", id, strbuf_text(&cause));
		else
			best = reach;
	}
	return best;
}

/* Data may be pasted in the shape of Home Assistant's own actions, {"target": {…}, "data": {…}}.
 * A "target" that is a text or a list is a field of the service, as notify has one. */
static void add_data(json_t *command, json_t *data)
{
	json_t *target = json_object_get(data, "target");
	json_auto_t *fields = json_copy(data);

	if (json_is_object(target)) {
		json_object_set(command, "target", target);
		json_object_del(fields, "target");
	}

	json_t *inner = json_object_get(fields, "data");
	bool is_nested =
		json_is_object(target) && json_is_object(inner) && json_object_size(fields) == 1;

	json_object_set(command, "service_data", is_nested ? inner : fields);
}

static request_id send_ping(void *session)
{
	return api_send(((struct api_session *)session)->api, "{ss}", "type", "ping");
}

/* Even a call that seems to reach nothing is sent, so that a mistake of ours blocks none. */
static request_id send_call(void *owner, void *content, struct error *error)
{
	struct api_session *session = owner;
	struct call *call = content;
	size_t dot = strcspn(call->service, ".");
	json_t *command = json_pack("{ss ss% ss}", "type", "call_service", "domain", call->service,
				    dot, "service", call->service + dot + 1);

	/* Checked now, since the call may make its entity unavailable, as a restart does. */
	if (best_reach(session, call, error) == REACHABLE)
		entity_set_free(&call->entities);
	add_data(command, call->data);
	return api_send(session->api, "o", command);
}

static void free_call(void *content)
{
	struct call *call = content;

	free(call->service);
	json_decref(call->data);
	entity_set_free(&call->entities);
	free(call);
}

const struct request_transport call_transport = { "Home Assistant", send_ping, send_call,
						  free_call };

bool api_session_call(struct api_session *session, const struct call_request *request,
		      struct completion completion, msec now, struct error *error)
{
	if (!entity_id_is_valid(request->service))
		return refuse(error, "this is no service; write it like light.toggle");

	struct call *call = xcalloc(1, sizeof *call);

	call->service = xstrdup(request->service);
	call->data = json_incref(request->data);
	if (!needs_entity(call->service) || !action_data_entities(call->data, &call->entities))
		entity_set_free(&call->entities);
	return request_queue_add(&session->calls, call, completion, now, error);
}

static void explain_refusal(const struct call *call, const struct api_message *message,
			    struct error *error)
{
	struct error reason;

	api_quote(message, "message", &reason);
	error_format(error, ERROR_DENIED, "Home Assistant refused %.100s: ", call->service);

	size_t offset = strlen(error->text);
	bool is_unauthorized = strcmp(reason.text, "Unauthorized") == 0;

	if (has_prefix(reason.text, VALIDATION_PREFIX))
		offset += strlen(VALIDATION_PREFIX);
	error_format(error, ERROR_DENIED, "%s%s%s", error->text, reason.text,
		     is_unauthorized ? "; the service needs an administrator's token" : "");
	error->offset = offset;
}

void calls_receive(struct api_session *session, const struct api_message *message, msec now)
{
	struct queued_request *request =
		request_queue_note_answer(&session->calls, message->id, now);
	bool failed = message->type == API_FAILURE;
	struct error error;

	if (!request || (!failed && message->type != API_RESULT))
		return;
	if (failed)
		explain_refusal(request->content, message, &error);
	else
		failed = best_reach(session, request->content, &error) == UNREACHABLE;
	request_queue_complete(&session->calls, request, failed ? &error : NULL);
}
