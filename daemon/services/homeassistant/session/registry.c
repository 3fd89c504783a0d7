/* Follows Home Assistant's entity registry, for the decimals that it shows of each sensor. A
 * server that will not tell them leaves the states as they are. */
#include <math.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/session/internal.h"

#define GATHER_CHANGES SECOND /* the registry changes in bursts */

void registry_follow(struct api_session *session)
{
	if (!session->registry.entity_events)
		session->registry.entity_events =
			api_send(&session->api, "{ss ss}", "type", "subscribe_events", "event_type",
				 "entity_registry_updated");
}

void registry_fetch(struct api_session *session)
{
	struct registry_watch *watch = &session->registry;
	json_t *command = subscription_filter(session, !watch->include_refused);

	watch->due = NEVER;
	if (!command)
		return;
	registry_follow(session);
	watch->has_include = json_object_get(command, "include");
	json_object_set_new(command, "type",
			    json_string(json_object_get(command, "entity_ids")
						? "config/entity_registry/get_entries"
						: "config/entity_registry/list_for_display"));
	watch->request = api_send(&session->api, "o", command);
}

msec registry_advance(struct api_session *session, msec now)
{
	if (now >= session->registry.due)
		registry_fetch(session);
	return session->registry.due;
}

static bool is_asked_for(const struct api_session *session, struct json_span string,
			 struct entity_id *id)
{
	return api_read_entity_id(string, id) &&
	       entity_set_covers(&session->subscription.asked, id->text);
}

static void add_entry(const struct api_session *session, struct json_span string, double decimals,
		      json_t *by_id)
{
	bool has_decimals = decimals >= 0 && decimals <= MAX_PRECISION;
	struct entity_id id;

	if (json_object_size(by_id) < MAX_ENTITIES && is_asked_for(session, string, &id))
		json_object_set_new(
			by_id, id.text,
			json_integer(has_decimals ? (json_int_t)decimals : NO_PRECISION));
}

static bool is_enabled_entry(struct json_span entry)
{
	struct json_span disabled_by = span_member(entry, "disabled_by");

	return *entry.start == '{' && (!disabled_by.length || *disabled_by.start != '"');
}

static double decimals_of_entry(struct json_span entry)
{
	struct json_span options = span_member(span_member(entry, "options"), "sensor");
	double chosen = span_number(span_member(options, "display_precision"));

	return isnan(chosen) ? span_number(span_member(options, "suggested_display_precision"))
			     : chosen;
}

/* get_entries gives {ID: entry}; list_for_display gives {"entities": [{"ei": ID, "dp": N}]}. */
static json_t *read_precisions(const struct api_session *session, struct json_span result)
{
	json_t *by_id = allocated(json_object());

	for (struct json_walk walk = json_walk_object(result); json_walk_next(&walk);) {
		if (!span_is(walk.key, "entities")) {
			if (is_enabled_entry(walk.value))
				add_entry(session, walk.key, decimals_of_entry(walk.value), by_id);
			continue;
		}
		for (struct json_walk list = json_walk_list(walk.value); json_walk_next(&list);)
			add_entry(session, span_member(list.value, "ei"),
				  span_number(span_member(list.value, "dp")), by_id);
	}
	return by_id;
}

void registry_receive(struct api_session *session, const struct api_message *message,
		      struct instant now)
{
	struct registry_watch *watch = &session->registry;

	if (message->id == watch->request && message->type == API_RESULT) {
		entities_set_precisions(session->entities, read_precisions(session, message->body),
					now);
	} else if (message->id == watch->request && watch->has_include) { /* an older server */
		watch->include_refused = true;
		registry_fetch(session);
	} else if (message->id == watch->entity_events && message->type == API_EVENT) {
		struct json_span data = span_member(message->body, "data");
		struct entity_id id;

		lookup_note_registry_change(session, data);
		if (is_asked_for(session, span_member(data, "entity_id"), &id))
			watch->due = earliest(watch->due, now.mono + GATHER_CHANGES);
	}
}
