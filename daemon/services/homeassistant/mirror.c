/* Keeps one subscription, to the entities that are wanted, and renews it when they change. */
#include <string.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/parts.h"
#include "services/homeassistant/states.h"

enum { MAX_LISTED_IDS = 2048 };

/* A pattern sorts directly before those that it covers. */
static struct entity_set widest_of(const struct entity_set *patterns)
{
	struct entity_set widest = { 0 };

	for (size_t i = 0; i < patterns->count; i++)
		if (!entity_set_covers(&widest, patterns->items[i].text))
			entity_set_add(&widest, patterns->items[i].text);
	return widest;
}

static bool same_patterns(const struct entity_set *a, const struct entity_set *b)
{
	for (size_t i = 0; i < a->count && i < b->count; i++)
		if (strcmp(a->items[i].text, b->items[i].text) != 0)
			return false;
	return a->count == b->count;
}

json_t *mirror_ids(const struct api_session *session)
{
	const struct entity_set *asked = &session->mirror.asked;
	json_t *ids = allocated(json_array());

	for (size_t i = 0; i < asked->count; i++) {
		const char *id = asked->items[i].text;

		if (strchr(id, '*') || i == MAX_LISTED_IDS) {
			json_decref(ids);
			return NULL;
		}
		if (entities_allows(session->entities, id))
			json_array_append_new(ids, json_string(id));
	}
	return ids;
}

static void end_snapshot(struct api_session *session, struct instant now)
{
	entities_end_snapshot(session->entities, &session->mirror.asked, now);
	session->mirror.awaits_snapshot = false;
	session->mirror.has_been_current = true;
}

/* For whole domains all entities are fetched, since older servers can only filter by id. */
static void subscribe(struct api_session *session, struct instant now)
{
	struct entity_mirror *mirror = &session->mirror;
	json_t *ids = mirror_ids(session);

	api_unsubscribe(&session->api, &mirror->subscription);
	if (ids && !json_array_size(ids)) { /* an empty list would mean all */
		json_decref(ids);
		entities_forget(session->entities, now);
		end_snapshot(session, now);
		return;
	}
	precisions_fetch(session); /* first, so that no state shows before it can be rounded */
	mirror->subscription = api_send(&session->api, "{ss so*}", "type", "subscribe_entities",
					"entity_ids", ids);
	mirror->awaits_snapshot = true;
}

msec mirror_advance(struct api_session *session, struct instant now)
{
	struct entity_mirror *mirror = &session->mirror;
	const struct entities *entities = session->entities;

	if (mirror->awaits_snapshot ||
	    (!mirror->must_renew && mirror->wanted_changes == entities->wanted_changes))
		return NEVER;

	struct entity_set wanted = widest_of(&entities->wanted);
	bool differs = mirror->must_renew || !same_patterns(&wanted, &mirror->asked);

	if (differs && !throttle_allows(&session->large_requests, now.mono)) {
		entity_set_free(&wanted);
		return now.mono + SECOND;
	}
	entity_set_free(&mirror->asked);
	mirror->asked = wanted;
	mirror->wanted_changes = entities->wanted_changes;
	mirror->must_renew = false;
	if (differs)
		subscribe(session, now);
	return NEVER;
}

bool mirror_receive(struct api_session *session, const struct api_message *message,
		    struct instant now, struct error *error)
{
	struct entity_mirror *mirror = &session->mirror;

	if (message->type == API_FAILURE) {
		api_quote(message, "message", error);
		return refuse(error, "it refused to send entities (%s); see its log", error->text);
	}
	if (message->type != API_EVENT)
		return true;
	if (!mirror->awaits_snapshot)
		return states_apply(session->entities, &mirror->asked, message->body, now, error);
	entities_begin_snapshot(session->entities);
	if (!states_apply(session->entities, &mirror->asked, message->body, now, error)) {
		entities_forget(session->entities, now);
		return false;
	}
	end_snapshot(session, now);
	return true;
}
