/* Applies the events of `subscribe_entities`, which are in Home Assistant's compressed form:
 *   {"a": {ID: {"s": state, "a": attributes, "lc": changed, "lu": updated}},   whole entities
 *    "c": {ID: {"+": the same, as far as changed, "-": {"a": [names]}}},
 *    "r": [ID]}                                                                removed */
#include <stdlib.h>

#include "host/log.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/limits.h"
#include "services/homeassistant/session/session.h"
#include "json/datum.h"

/* Adds an absent attribute, and returns it; NULL if the name is no text or there is no room. */
static struct datum *add_attribute(struct datum *attributes, struct json_span name)
{
	char *key = attributes->count < MAX_ATTRIBUTES ? span_text(name) : NULL;

	if (!key)
		return NULL;
	ARRAY_APPEND(attributes->members, attributes->count, { .key = key });
	return &attributes->members[attributes->count - 1];
}

static bool read_attribute(struct json_span value, msec now, struct datum *attribute)
{
	char *key = attribute->key;
	json_auto_t *json = value.length <= MAX_ATTRIBUTE_BYTES ? span_parse(value) : NULL;
	bool read = json && datum_from_json(json, now, MAX_JSON_DEPTH, attribute);

	attribute->key = key;
	return read;
}

static void report_left_out(const char *id, const char *name)
{
	static bool reported;

	if (!reported)
		log_warning("Home Assistant: the attribute \"%.60s\" of %s is left out; it is "
			    "malformed, over %d KiB or nested too deep",
			    name, id, MAX_ATTRIBUTE_BYTES / 1024);
	reported = true;
}

static bool read_attributes(const char *id, struct json_span set, struct json_span removed,
			    msec now, struct datum *out)
{
	struct json_walk values = json_walk_object(set), names = json_walk_list(removed);

	*out = datum_container(DATUM_OBJECT, 0, now);
	while (json_walk_next(&names))
		add_attribute(out, names.value);
	while (json_walk_next(&values)) {
		struct datum *attribute = add_attribute(out, values.key);

		if (attribute && !read_attribute(values.value, now, attribute))
			report_left_out(id, attribute->key);
	}
	datum_sort(out);
	return !values.malformed && !names.malformed;
}

static bool apply_state(const struct states_update *update, const char *id, struct json_span state,
			struct json_span removed, bool is_whole, struct error *error)
{
	struct json_span text = span_member(state, "s");
	struct entity_change change = {
		.state = span_text(text),
		.last_changed = span_number(span_member(state, "lc")),
		.last_updated = span_number(span_member(state, "lu")),
		.is_whole = is_whole,
	};

	if (read_attributes(id, span_member(state, "a"), removed, update->now.mono,
			    &change.attributes) &&
	    (change.state || (!is_whole && !text.length)))
		return entities_change(update->entities, id, &change, update->now, error);
	free(change.state);
	datum_free(&change.attributes);
	return refuse(error, API_MALFORMED);
}

static void note_change(struct states_update *update, const char *id)
{
	bool is_listed = entity_set_has(update->unsendable, id);

	if (!is_listed && entity_find(&update->entities->table, id))
		return;
	update->needs_snapshot = true;
	if (!is_listed && update->unsendable->count < MAX_UNSENDABLE_ENTITIES)
		entity_set_add(update->unsendable, id);
}

/* kind is the key of the event under which the entity stands. */
static bool apply_entity(struct states_update *update, char kind, const char *id,
			 struct json_span value, struct error *error)
{
	if (update->unsendable && kind == 'c')
		note_change(update, id);
	else if (update->unsendable)
		entity_set_remove(update->unsendable, id);
	if (kind == 'a')
		return apply_state(update, id, value, (struct json_span){ 0 }, true, error);
	if (kind == 'c')
		return apply_state(update, id, span_member(value, "+"),
				   span_member(span_member(value, "-"), "a"), false, error);
	entities_remove(update->entities, id, update->now);
	return true;
}

static bool apply_wanted(struct states_update *update, char kind, struct json_walk walk,
			 struct error *error)
{
	struct entity_id id;

	while (json_walk_next(&walk))
		if (api_read_entity_id(walk.key.length ? walk.key : walk.value, &id) &&
		    entity_set_covers(update->wanted, id.text) &&
		    entities_allows(update->entities, id.text) &&
		    !apply_entity(update, kind, id.text, walk.value, error))
			return false;
	return !walk.malformed || refuse(error, API_MALFORMED);
}

bool states_apply(struct states_update *update, struct json_span event, struct error *error)
{
	struct json_walk members = json_walk_object(event);
	bool ok = true;

	while (ok && json_walk_next(&members)) {
		if (span_is(members.key, "a"))
			ok = apply_wanted(update, 'a', json_walk_object(members.value), error);
		else if (span_is(members.key, "c"))
			ok = apply_wanted(update, 'c', json_walk_object(members.value), error);
		else if (span_is(members.key, "r"))
			ok = apply_wanted(update, 'r', json_walk_list(members.value), error);
	}
	return ok && ((event.length && !members.malformed) || refuse(error, API_MALFORMED));
}

/* A pending entity is written as a restored one, which makes it pending again. */
static json_t *state_of(const struct entity *entity)
{
	if (entity_is_pending(entity))
		return json_pack("{ss s{sb} so*}", "s", "unavailable", "a", "restored", true, "lc",
				 entity->latest->last_changed
					 ? json_real(entity->latest->last_changed)
					 : NULL);
	return json_pack("{ss so so* so*}", "s", entity->state, "a",
			 datum_to_json(&entity->attributes), "lc", json_real(entity->last_changed),
			 "lu", json_real(entity->last_updated));
}

json_t *states_snapshot(const struct entity_table *table)
{
	json_t *all = allocated(json_object());

	for (size_t i = 0; i < table->count; i++)
		json_object_set_new(all, table->items[i]->id, state_of(table->items[i]));
	return allocated(json_pack("{so}", "a", all));
}
