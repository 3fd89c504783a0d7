/* How many decimals Home Assistant shows of each sensor. A server that will not say leaves the
 * states as they are. */
#include <math.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/parts.h"

#define GATHER_CHANGES SECOND /* the registry changes in bursts */

void precisions_fetch(struct api_session *session)
{
	struct precision_watch *watch = &session->precisions;
	json_t *ids = mirror_ids(session);

	if (!watch->changes)
		watch->changes = api_send(&session->api, "{ss ss}", "type", "subscribe_events",
					  "event_type", "entity_registry_updated");
	watch->request = api_send(&session->api, "{ss so*}", "type",
				  ids ? "config/entity_registry/get_entries"
				      : "config/entity_registry/list_for_display",
				  "entity_ids", ids);
	watch->due = NEVER;
}

msec precisions_advance(struct api_session *session, msec now)
{
	if (now >= session->precisions.due)
		precisions_fetch(session);
	return session->precisions.due;
}

static bool is_asked_for(const struct api_session *session, struct json_span string,
			 struct entity_id *id)
{
	return api_read_entity_id(string, id) &&
	       entity_set_covers(&session->mirror.asked, id->text);
}

static void note(const struct api_session *session, struct json_span string, double decimals,
		 json_t *by_id)
{
	struct entity_id id;

	if (decimals >= 0 && decimals <= MAX_PRECISION && json_object_size(by_id) < MAX_ENTITIES &&
	    is_asked_for(session, string, &id))
		json_object_set_new(by_id, id.text, json_integer((json_int_t)decimals));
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
			note(session, walk.key, decimals_of_entry(walk.value), by_id);
			continue;
		}
		for (struct json_walk list = json_walk_list(walk.value); json_walk_next(&list);)
			note(session, span_member(list.value, "ei"),
			     span_number(span_member(list.value, "dp")), by_id);
	}
	return by_id;
}

void precisions_receive(struct api_session *session, const struct api_message *message,
			struct instant now)
{
	struct precision_watch *watch = &session->precisions;
	struct entity_id id;

	if (message->id == watch->request && message->type == API_RESULT)
		entities_set_precisions(session->entities, read_precisions(session, message->body),
					now);
	if (message->id == watch->changes && message->type == API_EVENT &&
	    is_asked_for(session, span_member(span_member(message->body, "data"), "entity_id"),
			 &id))
		watch->due = earliest(watch->due, now.mono + GATHER_CHANGES);
}
