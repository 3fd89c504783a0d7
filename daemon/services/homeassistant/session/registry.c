/* Follows Home Assistant's entity registry, for the decimals that it shows of each sensor, and for
 * which words it has for an entity's states. A server that will not tell leaves the states as they
 * are. */
#include <math.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/session/internal.h"

static void follow_entity_registry(struct api_session *session)
{
	if (!session->registry.entity_events)
		session->registry.entity_events =
			api_subscribe(session->api, "entity_registry_updated");
}

void registry_follow_all(struct api_session *session)
{
	if (session->registry.follows_all)
		return;
	session->registry.follows_all = true;
	follow_entity_registry(session);
	api_subscribe(session->api, "area_registry_updated");
	api_subscribe(session->api, "device_registry_updated");
	api_subscribe(session->api, "floor_registry_updated");
	api_subscribe(session->api, "label_registry_updated");
}

void registry_fetch(struct api_session *session)
{
	struct registry_watch *watch = &session->registry;
	json_t *command = subscription_filter(session, !watch->include_refused);

	watch->due = NEVER;
	if (!command)
		return;
	follow_entity_registry(session);
	watch->has_include = json_object_get(command, "include");
	json_object_set_new(command, "type",
			    json_string(json_object_get(command, "entity_ids")
						? "config/entity_registry/get_entries"
						: "config/entity_registry/list_for_display"));
	watch->request = api_send(session->api, "o", command);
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

static double decimals_of_entry(struct json_span entry)
{
	struct json_span options = span_member(span_member(entry, "options"), "sensor");
	double chosen = span_number(span_member(options, "display_precision"));

	return isnan(chosen) ? span_number(span_member(options, "suggested_display_precision"))
			     : chosen;
}

/* What one entry says, in either of its two forms. */
struct entry {
	struct json_span id, platform, translation_key;
	double decimals;
};

static void note_word_prefix(struct registry_watch *watch, const char *id,
			     const struct entry *entry)
{
	AUTO_FREE char *platform = span_text(entry->platform);
	AUTO_FREE char *key = span_text(entry->translation_key);

	if (platform && key && strlen(platform) + strlen(key) <= MAX_ENTITY_ID_LENGTH)
		json_object_set_new(watch->word_prefixes, id,
				    json_sprintf("component.%s.entity.%.*s.%s", platform,
						 (int)strcspn(id, "."), id, key));
}

static void add_entry(struct api_session *session, struct entry entry, json_t *precisions)
{
	bool has_decimals = entry.decimals >= 0 && entry.decimals <= MAX_PRECISION;
	struct entity_id id;

	if (json_object_size(precisions) >= MAX_ENTITIES || !is_asked_for(session, entry.id, &id))
		return;
	json_object_set_new(precisions, id.text,
			    json_integer(has_decimals ? (json_int_t)entry.decimals : NO_PRECISION));
	if (session->registry.word_prefixes)
		note_word_prefix(&session->registry, id.text, &entry);
}

/* get_entries gives {ID: entry}; list_for_display gives {"entities": [{"ei": ID, "dp": N}]}.
 * Returns the precisions, as a new reference. */
static json_t *read_entries(struct api_session *session, struct json_span result)
{
	json_t *precisions = allocated(json_object());

	for (struct json_walk walk = json_walk_object(result); json_walk_next(&walk);) {
		if (!span_is(walk.key, "entities")) {
			struct entry entry = { walk.key, span_member(walk.value, "platform"),
					       span_member(walk.value, "translation_key"),
					       decimals_of_entry(walk.value) };

			if (*walk.value.start == '{' &&
			    !span_is_string(span_member(walk.value, "disabled_by")))
				add_entry(session, entry, precisions);
			continue;
		}
		for (struct json_walk list = json_walk_list(walk.value); json_walk_next(&list);) {
			struct entry entry = { span_member(list.value, "ei"),
					       span_member(list.value, "pl"),
					       span_member(list.value, "tk"),
					       span_number(span_member(list.value, "dp")) };

			add_entry(session, entry, precisions);
		}
	}
	return precisions;
}

static void take_answer(struct api_session *session, const struct api_message *message,
			struct instant now)
{
	struct registry_watch *watch = &session->registry;

	watch->request = 0;
	json_decref(watch->word_prefixes);
	watch->word_prefixes =
		extras_find(session->store, EXTRA_WORDS) ? allocated(json_object()) : NULL;
	session->words.must_check = true;
	if (message->type == API_RESULT) {
		entities_set_precisions(session->entities, read_entries(session, message->body),
					now);
	} else if (watch->has_include) { /* an older server */
		watch->include_refused = true;
		registry_fetch(session);
	}
}

void registry_receive(struct api_session *session, const struct api_message *message,
		      struct instant now)
{
	struct registry_watch *watch = &session->registry;

	if (message->id == watch->request) {
		take_answer(session, message, now);
	} else if (message->id == watch->entity_events && message->type == API_EVENT) {
		struct json_span data = span_member(message->body, "data");
		struct entity_id id;

		lookup_note_registry_change(session, data);
		if (is_asked_for(session, span_member(data, "entity_id"), &id))
			watch->due = earliest(watch->due, now.mono + GATHER_CHANGES);
	}
}
