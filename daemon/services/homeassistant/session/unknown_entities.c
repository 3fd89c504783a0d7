/* Finds out why an entity that a template names is missing: it may be disabled, renamed or
 * misspelled. The answer goes to `why`, `status` and the log. */
#include <stdlib.h>
#include <string.h>

#include "host/log.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/suggest.h"
#include "services/homeassistant/session/internal.h"

#define ALL_IDS_TEMPLATE "{{ states | map(attribute='entity_id') | list }}"

/* unknown->count if it is not there. */
static size_t index_of(const struct unknown_entities *unknown, const char *id)
{
	size_t index = 0;

	while (index < unknown->count && strcmp(unknown->items[index].id, id) != 0)
		index++;
	return index;
}

static const char *new_id_of(const struct unknown_entities *unknown, const char *id)
{
	return json_string_value(json_object_get(unknown->new_ids, id));
}

static const char *similar_among_kept(const struct entity_table *table, const char *id)
{
	struct suggestion suggestion = { .typed = id };

	for (size_t i = 0; i < table->count; i++)
		suggestion_offer(&suggestion, table->items[i]->id);
	return suggestion.best;
}

void unknown_entities_explain(const struct unknown_entities *unknown,
			      const struct entities *entities, const char *id, bool may_search,
			      struct strbuf *out)
{
	size_t index = index_of(unknown, id);
	const struct unknown_entity *item = index < unknown->count ? &unknown->items[index] : NULL;

	if (!entities_allows(entities, id)) {
		strbuf_puts(out, ENTITY_NOT_ALLOWED);
	} else if (new_id_of(unknown, id)) {
		strbuf_printf(out, "its id was changed in Home Assistant; write \"%s\"",
			      new_id_of(unknown, id));
	} else if (item && item->is_disabled) {
		strbuf_puts(out, "it is disabled in Home Assistant; enable it under Settings > "
				 "Devices & services > Entities");
	} else {
		const char *similar = item ? item->similar_id : NULL;

		if (!similar && may_search)
			similar = similar_among_kept(&entities->table, id);
		strbuf_puts(out, "Home Assistant has no such entity; ");
		if (similar)
			strbuf_printf(out, "did you mean \"%s\"?", similar);
		else
			strbuf_puts(out, "look up the id in its list of entities");
	}
}

char *unknown_entities_list(const struct unknown_entities *unknown)
{
	struct strbuf list = { 0 };

	for (size_t i = 0; i < unknown->count; i++) {
		const struct unknown_entity *item = &unknown->items[i];

		strbuf_printf(&list, "%s%s", i ? ", " : "", item->id);
		if (new_id_of(unknown, item->id))
			strbuf_printf(&list, " (now %s)", new_id_of(unknown, item->id));
		else if (item->is_disabled)
			strbuf_puts(&list, " (disabled)");
		else if (item->similar_id)
			strbuf_printf(&list, " (did you mean %s?)", item->similar_id);
	}
	return strbuf_take(&list);
}

static void remove_item(struct unknown_entities *unknown, size_t index)
{
	free(unknown->items[index].id);
	free(unknown->items[index].similar_id);
	ARRAY_REMOVE(unknown->items, unknown->count, index);
}

void unknown_entities_free(struct unknown_entities *unknown)
{
	while (unknown->count)
		remove_item(unknown, unknown->count - 1);
	json_decref(unknown->new_ids);
	unknown->new_ids = NULL;
}

static void report(struct api_session *session, struct unknown_entity *item, msec now)
{
	AUTO(strbuf) cause = { 0 };

	item->is_looked_up = true;
	unknown_entities_explain(session->unknown, session->entities, item->id, false, &cause);
	if (!session->unknown->is_quiet && throttle_allows(&session->warnings, now))
		log_warning("%s: %s", item->id, strbuf_text(&cause));
}

static bool is_named_and_absent(const struct entities *entities, const char *pattern)
{
	return !strchr(pattern, '*') && entity_set_has(&entities->wanted, pattern) &&
	       entity_set_covers(&entities->table.fetched, pattern) &&
	       !entity_find(&entities->table, pattern);
}

/* Brings the list up to date. Returns a new reference to the ids that must be looked up. */
static json_t *update_list(struct api_session *session, msec now)
{
	struct unknown_entities *unknown = session->unknown;
	const struct entities *entities = session->entities;
	json_t *ids = allocated(json_array());

	for (size_t i = unknown->count; i--;)
		if (!is_named_and_absent(entities, unknown->items[i].id))
			remove_item(unknown, i);
	for (size_t i = 0; i < entities->wanted.count && unknown->count < MAX_UNKNOWN_ENTITIES;
	     i++) {
		const char *id = entities->wanted.items[i].text;

		if (is_named_and_absent(entities, id) && index_of(unknown, id) == unknown->count)
			unknown->items[unknown->count++] =
				(struct unknown_entity){ .id = xstrdup(id) };
	}
	for (size_t i = 0; i < unknown->count; i++) {
		struct unknown_entity *item = &unknown->items[i];

		if (item->is_looked_up)
			continue;
		if (new_id_of(unknown, item->id) || !entities_allows(entities, item->id))
			report(session, item, now);
		else
			json_array_append_new(ids, json_string(item->id));
	}
	return ids;
}

msec lookup_advance(struct api_session *session, msec now)
{
	struct absence_lookup *lookup = &session->lookup;
	uint64_t changes = session->entities->wanted_changes + session->entities->table_changes;

	if (lookup->changes_seen == changes || lookup->list_request ||
	    !subscription_is_complete(session))
		return NEVER;

	json_auto_t *ids = update_list(session, now);

	if (json_array_size(ids)) {
		if (!throttle_allows(&session->large_requests, now))
			return now + SECOND;
		lookup->entries_request =
			api_send(session->api, "{ss sO}", "type",
				 "config/entity_registry/get_entries", "entity_ids", ids);
		lookup->list_request =
			api_send(session->api, "{ss ss sb}", "type", "render_template", "template",
				 ALL_IDS_TEMPLATE, "report_errors", true);
		lookup->lists_states = false;
	}
	lookup->changes_seen = changes;
	return NEVER;
}

static void note_disabled(struct unknown_entities *unknown, struct json_span entries)
{
	for (size_t i = 0; i < unknown->count; i++) {
		struct json_span entry = span_member(entries, unknown->items[i].id);

		if (entry.length)
			unknown->items[i].is_disabled =
				span_is_string(span_member(entry, "disabled_by"));
	}
}

/* The list has ids, or states that each have an "entity_id". */
static void suggest_from(struct api_session *session, struct json_span list, msec now)
{
	struct unknown_entities *unknown = session->unknown;
	struct suggestion suggestions[MAX_UNKNOWN_ENTITIES];
	struct entity_id id;

	for (size_t i = 0; i < unknown->count; i++)
		suggestions[i] = (struct suggestion){ .typed = unknown->items[i].id };
	for (struct json_walk walk = json_walk_list(list); json_walk_next(&walk);) {
		if ((!api_read_entity_id(walk.value, &id) &&
		     !api_read_entity_id(span_member(walk.value, "entity_id"), &id)) ||
		    !entities_allows(session->entities, id.text))
			continue;
		for (size_t i = 0; i < unknown->count; i++) {
			struct unknown_entity *item = &unknown->items[i];

			if (item->is_looked_up || strcmp(item->id, id.text) == 0)
				continue;
			suggestion_offer(&suggestions[i], id.text);
			if (suggestions[i].best != id.text)
				continue;
			replace_text(&item->similar_id, xstrdup(id.text));
			suggestions[i].best = item->similar_id;
		}
	}
	for (size_t i = 0; i < unknown->count; i++)
		if (!unknown->items[i].is_looked_up)
			report(session, &unknown->items[i], now);
}

/* A template lists the ids, because get_states sends every attribute of the house with them. But a
 * template's output has a limit, which some 8,000 ids pass. */
static void take_list(struct api_session *session, const struct api_message *message, msec now)
{
	struct absence_lookup *lookup = &session->lookup;
	struct json_span list =
		lookup->lists_states ? message->body : span_member(message->body, "result");

	if (!lookup->lists_states && message->type == API_RESULT)
		return;
	if (message->type == API_EVENT)
		api_unsubscribe(session->api, &lookup->list_request);
	lookup->list_request = 0;
	if (lookup->lists_states || (list.length && *list.start == '[')) {
		suggest_from(session, list, now);
	} else {
		lookup->list_request = api_send(session->api, "{ss}", "type", "get_states");
		lookup->lists_states = true;
	}
}

void lookup_receive(struct api_session *session, const struct api_message *message, msec now)
{
	if (message->id == session->lookup.entries_request && message->type == API_RESULT)
		note_disabled(session->unknown, message->body);
	else if (message->id == session->lookup.list_request)
		take_list(session, message, now);
}

static void note_new_id(struct api_session *session, const char *old_id, const char *id)
{
	struct unknown_entities *unknown = session->unknown;
	const struct entities *entities = session->entities;
	const char *first_id;
	json_t *last_id;
	void *next;

	if (!unknown->new_ids)
		unknown->new_ids = allocated(json_object());
	if (*old_id)
		json_object_set_new(unknown->new_ids, old_id, json_string(old_id));
	json_object_foreach_safe(unknown->new_ids, next, first_id, last_id) {
		if (strcmp(json_string_value(last_id), old_id) == 0)
			json_string_set(last_id, id);
		if (strcmp(first_id, id) == 0 || !entity_set_has(&entities->wanted, first_id) ||
		    !entities_allows(entities, json_string_value(last_id)))
			json_object_del(unknown->new_ids, first_id);
	}
}

void lookup_note_registry_change(struct api_session *session, struct json_span data)
{
	struct unknown_entities *unknown = session->unknown;
	struct entity_id id, old_id;

	if (!api_read_entity_id(span_member(data, "entity_id"), &id))
		return;
	if (!api_read_entity_id(span_member(data, "old_entity_id"), &old_id))
		*old_id.text = '\0';
	note_new_id(session, old_id.text, id.text);

	size_t index = index_of(unknown, id.text);

	/* It may have been enabled or disabled. */
	if (index < unknown->count &&
	    span_member(span_member(data, "changes"), "disabled_by").length) {
		unknown->items[index].is_looked_up = false;
		session->lookup.changes_seen = 0;
	}
}

/* The list may be what ended the connection, so it is not asked for again. */
void lookup_end(struct api_session *session, msec now)
{
	if (session->lookup.list_request)
		suggest_from(session, (struct json_span){ 0 }, now);
}
