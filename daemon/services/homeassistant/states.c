#include "services/homeassistant/states.h"

#include <stdlib.h>

#include "host/log.h"
#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "store/datum.h"

struct batch_of_states {
	struct entities *entities;
	const struct entity_set *wanted;
	struct instant now;
	struct error *error;
};

/* Adds an absent attribute, and returns it; NULL if the name is no text or there is no room. */
static struct datum *add_attribute(struct datum *attributes, struct json_span name)
{
	char *key = attributes->count < MAX_ATTRIBUTES ? span_text(name) : NULL;

	if (!key)
		return NULL;
	attributes->members =
		xreallocarray(attributes->members, attributes->count + 1, sizeof *attributes);
	attributes->members[attributes->count] = (struct datum){ .key = key };
	return &attributes->members[attributes->count++];
}

static bool read_attribute(struct json_span value, msec now, struct datum *attribute)
{
	char *key = attribute->key;
	json_t *json = value.length <= MAX_ATTRIBUTE_BYTES ? span_parse(value) : NULL;
	bool read = json && datum_from_json(json, now, MAX_JSON_DEPTH, attribute);

	attribute->key = key;
	json_decref(json);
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

static bool apply_state(const struct batch_of_states *batch, const char *id, struct json_span state,
			struct json_span removed, bool is_whole)
{
	struct json_span text = span_member(state, "s");
	struct entity_change change = {
		.state = span_text(text),
		.last_changed = span_number(span_member(state, "lc")),
		.last_updated = span_number(span_member(state, "lu")),
		.is_whole = is_whole,
	};

	if (read_attributes(id, span_member(state, "a"), removed, batch->now.mono,
			    &change.attributes) &&
	    (change.state || (!is_whole && !text.length)))
		return entities_change(batch->entities, id, &change, batch->now, batch->error);
	free(change.state);
	datum_free(&change.attributes);
	return refuse(batch->error, API_MALFORMED);
}

static bool add_entity(const struct batch_of_states *batch, const char *id, struct json_span state)
{
	return apply_state(batch, id, state, (struct json_span){ 0 }, true);
}

static bool change_entity(const struct batch_of_states *batch, const char *id,
			  struct json_span diff)
{
	return apply_state(batch, id, span_member(diff, "+"),
			   span_member(span_member(diff, "-"), "a"), false);
}

static bool remove_entity(const struct batch_of_states *batch, const char *id,
			  struct json_span item)
{
	(void)item;
	entities_remove(batch->entities, id, batch->now);
	return true;
}

static bool each_wanted(const struct batch_of_states *batch, struct json_walk walk,
			bool (*apply)(const struct batch_of_states *, const char *,
				      struct json_span))
{
	struct entity_id id;

	while (json_walk_next(&walk))
		if (api_read_entity_id(walk.key.length ? walk.key : walk.value, &id) &&
		    entity_set_covers(batch->wanted, id.text) &&
		    entities_allows(batch->entities, id.text) && !apply(batch, id.text, walk.value))
			return false;
	return !walk.malformed || refuse(batch->error, API_MALFORMED);
}

bool states_apply(struct entities *entities, const struct entity_set *wanted,
		  struct json_span event, struct instant now, struct error *error)
{
	struct batch_of_states batch = { entities, wanted, now, error };
	struct json_walk parts = json_walk_object(event);
	bool sound = true;

	while (sound && json_walk_next(&parts)) {
		if (span_is(parts.key, "a"))
			sound = each_wanted(&batch, json_walk_object(parts.value), add_entity);
		else if (span_is(parts.key, "c"))
			sound = each_wanted(&batch, json_walk_object(parts.value), change_entity);
		else if (span_is(parts.key, "r"))
			sound = each_wanted(&batch, json_walk_list(parts.value), remove_entity);
	}
	return sound && ((event.length && !parts.malformed) || refuse(error, API_MALFORMED));
}
