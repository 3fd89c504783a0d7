/* Names in the log, once, each id that a template spells and Home Assistant does not have. To
 * suggest another it fetches the list of all, which it does not keep. */
#include <string.h>

#include "host/log.h"
#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "services/homeassistant/parts.h"

enum { MAX_ABSENTEES = 32 };

static bool is_absent(const struct entity_table *table, const char *pattern)
{
	return !strchr(pattern, '*') && entity_set_covers(&table->fetched, pattern) &&
	       !entity_find(table, pattern);
}

static void report(struct api_session *session, const char *id, msec now)
{
	const struct entity_table *table = &session->entities->table;
	struct strbuf cause = { 0 };

	table->explain(table, id, &cause);
	if (throttle_allows(&session->complaints, now))
		log_warning("%s: %s", id, strbuf_text(&cause));
	strbuf_free(&cause);
}

/* Brings the absentees up to date. Returns whether one of them is new, and so lacks a guess. */
static bool list_absentees(struct api_session *session, msec now)
{
	struct entities *entities = session->entities;
	json_t *absentees = allocated(json_object());
	bool any_new = false;

	for (size_t i = 0; i < entities->wanted.count; i++) {
		const char *id = entities->wanted.items[i].text;
		json_t *guess = json_object_get(entities->absentees, id);

		if (!is_absent(&entities->table, id) ||
		    json_object_size(absentees) == MAX_ABSENTEES)
			continue;
		if (!guess && !entities_allows(entities, id)) {
			report(session, id, now);
			guess = json_false();
		}
		json_object_set(absentees, id, guess ? guess : json_null());
		any_new = any_new || !guess || json_is_null(guess);
	}
	json_decref(entities->absentees);
	entities->absentees = absentees;
	return any_new;
}

static void guess_from(struct api_session *session, struct json_span states, msec now)
{
	json_t *absentees = session->entities->absentees, *guess;
	struct suggestion suggestions[MAX_ABSENTEES];
	const char *absent;
	size_t count = 0;
	struct entity_id id;

	json_object_foreach(absentees, absent, guess)
		if (json_is_null(guess))
			suggestions[count++] = (struct suggestion){ .typed = absent };
	for (size_t i = 0; i < count; i++)
		json_object_set(absentees, suggestions[i].typed, json_false());
	for (struct json_walk walk = json_walk_list(states); json_walk_next(&walk);) {
		if (!api_read_entity_id(span_member(walk.value, "entity_id"), &id) ||
		    !entities_allows(session->entities, id.text))
			continue;
		for (size_t i = 0; i < count; i++) {
			struct suggestion *suggestion = &suggestions[i];

			suggestion_offer(suggestion, id.text);
			if (suggestion->best != id.text)
				continue;
			guess = allocated(json_string(id.text));
			json_object_set_new(absentees, suggestion->typed, guess);
			suggestion->best = json_string_value(guess);
		}
	}
	for (size_t i = 0; i < count; i++)
		report(session, suggestions[i].typed, now);
}

msec absentees_advance(struct api_session *session, msec now)
{
	struct absentee_watch *watch = &session->absentees;
	const struct entities *entities = session->entities;
	uint64_t changes = entities->wanted_changes + entities->table_changes;

	if (watch->changes_seen == changes || watch->list_request || session->mirror.must_renew ||
	    session->mirror.awaits_snapshot)
		return NEVER;
	if (list_absentees(session, now)) {
		if (!throttle_allows(&session->large_requests, now))
			return now + SECOND;
		watch->list_request = api_send(&session->api, "{ss}", "type", "get_states");
	}
	watch->changes_seen = changes;
	return NEVER;
}

void absentees_receive(struct api_session *session, const struct api_message *message,
		       struct instant now)
{
	if (message->id != session->absentees.list_request)
		return;
	session->absentees.list_request = 0;
	guess_from(session, message->body, now.mono);
}

/* The list may be what ended the connection, so it is not asked for again. */
void absentees_end(struct api_session *session, msec now)
{
	if (session->absentees.list_request)
		guess_from(session, (struct json_span){ 0 }, now);
}
