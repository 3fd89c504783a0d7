/* Fetches the devices and areas of the wanted entities, and the entities of the areas that pages
 * name, while a page needs them. Home Assistant sends only whole registries. So each fetch reads
 * them in turn, leaves in the store the little that is needed, and frees the rest. */
#include <string.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/session/internal.h"

enum {
	MAX_NAME_BYTES = 512,
	MAX_AREAS = 1024,
	MAX_DEVICES = 16384,
	MAX_AREA_ENTITIES = 1024,
	MAX_NAMES_MEMORY = 8 * 1024 * 1024,
	BYTES_PER_ENTRY = 224, /* in the store, without its names */
};

enum { STEP_CONFIG, STEP_AREAS, STEP_DEVICES, STEP_ENTITIES };

static const char commands[][40] = {
	[STEP_CONFIG] = "get_config",
	[STEP_AREAS] = "config/area_registry/list",
	[STEP_DEVICES] = "config/device_registry/list",
	[STEP_ENTITIES] = "config/entity_registry/list_for_display",
};

static bool is_names_or_area(const struct extra *extra)
{
	return strcmp(extra->request.key, EXTRA_NAMES) == 0 ||
	       extra_area_of_key(extra->request.key);
}

/* A new reference; NULL unless that member is a string of a sensible length. */
static json_t *string_of(struct json_span object, const char *key)
{
	struct json_span member = span_member(object, key);

	return member.length > strlen("\"\"") && member.length <= MAX_NAME_BYTES &&
			       span_is_string(member)
		       ? span_parse(member)
		       : NULL;
}

/* Borrowed. Accepts NULL for the object and for the key, which is a JSON string. */
static json_t *look_up(const json_t *object, const json_t *key)
{
	return json_is_string(key) ? json_object_get(object, json_string_value(key)) : NULL;
}

/* Takes over the key and the value. */
static void put(json_t *object, json_t *key, json_t *value)
{
	if (key && value)
		json_object_set(object, json_string_value(key), value);
	json_decref(key);
	json_decref(value);
}

static bool read_areas(struct name_fetch *fetch, struct json_span result)
{
	struct json_walk walk = json_walk_list(result);

	while (json_object_size(fetch->areas) <= MAX_AREAS && json_walk_next(&walk))
		put(fetch->areas, string_of(walk.value, "area_id"), string_of(walk.value, "name"));
	return !walk.malformed && json_object_size(fetch->areas) <= MAX_AREAS;
}

static bool read_devices(struct name_fetch *fetch, struct json_span result)
{
	struct json_walk walk = json_walk_list(result);

	while (json_object_size(fetch->devices) <= MAX_DEVICES && json_walk_next(&walk)) {
		json_t *name = string_of(walk.value, "name_by_user");

		put(fetch->devices, string_of(walk.value, "id"),
		    json_pack("[o? o? o?]", name ? name : string_of(walk.value, "name"),
			      string_of(walk.value, "area_id"),
			      string_of(walk.value, "parent_device_id")));
	}
	return !walk.malformed && json_object_size(fetch->devices) <= MAX_DEVICES;
}

/* What an entry of the entity registry says. The strings are borrowed from the fetch, or NULL. */
struct placement {
	struct entity_id id;
	json_t *device, *area; /* their names */
	bool is_hidden, is_secondary;
};

/* An entity with no area has that of its device, and a device with none that of its parent. */
static bool read_placement(const struct api_session *session, struct json_span entry,
			   struct placement *out)
{
	enum { NAME, AREA, PARENT };
	const struct name_fetch *fetch = &session->names;

	if (!api_read_entity_id(span_member(entry, "ei"), &out->id) ||
	    !entities_allows(session->entities, out->id.text))
		return false;

	json_auto_t *device_id = string_of(entry, "di"), *own_area = string_of(entry, "ai");
	json_t *device = look_up(fetch->devices, device_id), *name = json_array_get(device, NAME);
	json_t *area = own_area ? own_area : json_array_get(device, AREA);
	struct json_span category = span_member(entry, "ec");

	if (!json_is_string(area))
		area = json_array_get(look_up(fetch->devices, json_array_get(device, PARENT)),
				      AREA);
	out->device = json_is_string(name) ? name : NULL;
	out->area = look_up(fetch->areas, area);
	out->is_hidden = span_is_true(span_member(entry, "hb"));
	out->is_secondary = category.length && !span_is_null(category);
	return true;
}

/* The name of the area with that id, or else with that name. NULL if there is none. */
static json_t *find_area(const struct name_fetch *fetch, const char *written)
{
	json_t *name = json_object_get(fetch->areas, written);
	const char *id;

	if (name)
		return name;
	json_object_foreach(fetch->areas, id, name)
		if (strcasecmp(json_string_value(name), written) == 0)
			return name;
	return NULL;
}

static void refuse_area(struct api_session *session, const char *key, struct instant now)
{
	enum { MAX_LISTED_BYTES = 200 };
	AUTO(strbuf) problem = { 0 };
	const char *id, *separator = "; it has ";
	json_t *name;

	/* With `entities` set, a list of the areas would reveal what that is meant to hide. */
	if (session->entities->allowed_count) {
		extras_unset(session->store, key,
			     "no such area has an entity that [homeassistant] allows", now);
		return;
	}
	strbuf_puts(&problem, "Home Assistant has no such area");
	json_object_foreach(session->names.areas, id, name) {
		if (problem.length > MAX_LISTED_BYTES) {
			strbuf_puts(&problem, " and more");
			break;
		}
		if (id[strspn(id, "abcdefghijklmnopqrstuvwxyz0123456789_")])
			continue;
		strbuf_printf(&problem, "%s%s", separator, id);
		separator = ", ";
	}
	extras_unset(session->store, key, strbuf_text(&problem), now);
}

/* A new reference to {NAME: {ID: true}}, for the areas that are needed and exist. */
static json_t *read_members(const struct api_session *session, struct json_span entries)
{
	const struct extras *extras = store_extras(session->store);
	json_t *by_area = allocated(json_object());
	struct placement placement;

	for (size_t i = 0; i < extras->count; i++) {
		const char *written = extra_area_of_key(extras->items[i]->request.key);

		put(by_area, json_incref(written ? find_area(&session->names, written) : NULL),
		    json_object());
	}
	for (struct json_walk walk = json_walk_list(entries);
	     json_object_size(by_area) && json_walk_next(&walk);) {
		if (!read_placement(session, walk.value, &placement) || placement.is_hidden ||
		    placement.is_secondary)
			continue;

		json_t *members = look_up(by_area, placement.area);

		if (members && json_object_size(members) < MAX_AREA_ENTITIES)
			json_object_set_new(members, placement.id.text, json_true());
	}
	return by_area;
}

static void store_areas(struct api_session *session, struct json_span entries, struct instant now)
{
	const struct extras *extras = store_extras(session->store);
	json_auto_t *by_area = read_members(session, entries);

	for (size_t i = 0; i < extras->count; i++) {
		const char *key = extras->items[i]->request.key, *written = extra_area_of_key(key);
		json_t *name = written ? find_area(&session->names, written) : NULL;
		json_t *members = look_up(by_area, name);

		if (members && (json_object_size(members) || !session->entities->allowed_count))
			set_json_extra(
				session->store, key,
				allocated(json_pack("{sO sO}", "name", name, "entities", members)),
				now);
		else if (written)
			refuse_area(session, key, now);
	}
}

/* A new reference to {NAME: ID}. */
static json_t *area_ids(const struct name_fetch *fetch)
{
	json_t *ids = allocated(json_object()), *name;
	const char *id;

	json_object_foreach(fetch->areas, id, name)
		put(ids, json_incref(name), json_string(id));
	return ids;
}

static void store_names(struct api_session *session, struct json_span entries, struct instant now)
{
	const struct entity_set *wanted = &session->entities->wanted;
	json_auto_t *names = allocated(json_object());
	struct placement placement;
	size_t memory = 0;

	json_object_set(names, NAMES_TEMPERATURE_UNIT, session->names.temperature_unit);
	if (entity_set_covers(wanted, ALL_ENTITIES))
		json_object_set_new(names, NAMES_AREA_IDS, area_ids(&session->names));
	for (size_t i = 0; i < wanted->count; i++)
		json_object_set_new(names, wanted->items[i].text, json_true());
	for (struct json_walk walk = json_walk_list(entries);
	     memory <= MAX_NAMES_MEMORY && json_walk_next(&walk);) {
		if (!read_placement(session, walk.value, &placement) ||
		    !entity_set_covers(wanted, placement.id.text) ||
		    !(placement.device || placement.area || placement.is_hidden ||
		      placement.is_secondary))
			continue;
		memory += BYTES_PER_ENTRY + strlen(placement.id.text) +
			  json_string_length(placement.device) + json_string_length(placement.area);
		json_object_set_new(names, placement.id.text,
				    json_pack("{sO* sO* sO* sO*}", "device", placement.device,
					      "area", placement.area, "hidden",
					      placement.is_hidden ? json_true() : NULL, "secondary",
					      placement.is_secondary ? json_true() : NULL));
	}
	if (memory > MAX_NAMES_MEMORY)
		extras_unset(session->store, EXTRA_NAMES, "they pass the limit of memory", now);
	else
		set_json_extra(session->store, EXTRA_NAMES, json_incref(names), now);
}

void names_free(struct name_fetch *fetch)
{
	json_decref(fetch->temperature_unit);
	json_decref(fetch->areas);
	json_decref(fetch->devices);
	fetch->temperature_unit = fetch->areas = fetch->devices = NULL;
	fetch->request = 0;
}

static void give_up(struct api_session *session, const char *problem, struct instant now)
{
	const struct extras *extras = store_extras(session->store);

	for (size_t i = 0; i < extras->count; i++)
		if (is_names_or_area(extras->items[i]))
			extras_unset(session->store, extras->items[i]->request.key, problem, now);
	session->names.due = earliest(session->names.due, now.mono + RETRY_INTERVAL);
	names_free(&session->names);
}

static void ask(struct api_session *session, int step, msec now)
{
	session->names.step = step;
	session->names.answer_due = now + LONGEST_ANSWER;
	session->names.request = api_send(session->api, "{ss}", "type", commands[step]);
}

static bool lacks_wanted(struct api_session *session, const struct extra *names)
{
	const struct entities *entities = session->entities;

	if (session->names.wanted_changes == entities->wanted_changes)
		return false;
	for (size_t i = 0; i < entities->wanted.count; i++)
		if (!extra_names_cover(&names->value, entities->wanted.items[i].text))
			return true;
	session->names.wanted_changes = entities->wanted_changes;
	return false;
}

/* When the next fetch is due; NEVER if nothing needs one. */
static msec fetch_due(struct api_session *session, msec now)
{
	const struct extras *extras = store_extras(session->store);
	msec due = NEVER;

	for (size_t i = 0; i < extras->count; i++) {
		const struct extra *extra = extras->items[i];

		if (!is_names_or_area(extra))
			continue;
		if (!extra->problem &&
		    (extra->value.kind == DATUM_ABSENT ||
		     (!extra_area_of_key(extra->request.key) && lacks_wanted(session, extra))))
			return now;
		due = session->names.due;
	}
	return due;
}

msec names_advance(struct api_session *session, struct instant now)
{
	struct name_fetch *fetch = &session->names;

	if (fetch->request && now.mono < fetch->answer_due)
		return fetch->answer_due;
	if (fetch->request)
		give_up(session, NO_ANSWER_IN_TIME, now);

	msec due = fetch_due(session, now.mono);

	if (now.mono < due)
		return due;
	if (!throttle_allows(&fetch->starts, now.mono))
		return now.mono + SECOND;
	registry_follow_all(session);
	fetch->due = NEVER;
	fetch->areas = allocated(json_object());
	fetch->devices = allocated(json_object());
	ask(session, STEP_CONFIG, now.mono);
	return fetch->answer_due;
}

static void take_answer(struct api_session *session, struct json_span result, struct instant now)
{
	struct name_fetch *fetch = &session->names;

	if (fetch->step == STEP_CONFIG)
		fetch->temperature_unit =
			string_of(span_member(result, "unit_system"), "temperature");
	if ((fetch->step == STEP_AREAS && !read_areas(fetch, result)) ||
	    (fetch->step == STEP_DEVICES && !read_devices(fetch, result))) {
		give_up(session, "Home Assistant's areas or devices are malformed, or too many",
			now);
	} else if (fetch->step != STEP_ENTITIES) {
		ask(session, fetch->step + 1, now.mono);
	} else {
		/* The areas come first, since their entities are then among the wanted ones. */
		store_areas(session, span_member(result, "entities"), now);
		if (extras_find(session->store, EXTRA_NAMES))
			store_names(session, span_member(result, "entities"), now);
		names_free(fetch);
	}
}

/* Most updates are of other things, such as a device's firmware. */
static bool affects_names(struct json_span event)
{
	static const char fields[][17] = { "area_id",	"device_id",	"disabled_by",
					   "entity_id", "hidden_by",	"entity_category",
					   "name",	"name_by_user", "parent_device_id" };
	struct json_span type = span_member(event, "event_type");
	struct json_span changes = span_member(span_member(event, "data"), "changes");

	if (!span_is(type, "area_registry_updated") && !span_is(type, "device_registry_updated") &&
	    !span_is(type, "entity_registry_updated"))
		return false;
	for (size_t i = 0; i < ARRAY_LEN(fields); i++)
		if (span_member(changes, fields[i]).length)
			return true;
	return !changes.length;
}

void names_receive(struct api_session *session, const struct api_message *message,
		   struct instant now)
{
	struct name_fetch *fetch = &session->names;

	if (message->id == fetch->request && message->type == API_RESULT) {
		take_answer(session, message->body, now);
	} else if (message->id == fetch->request && message->type == API_FAILURE) {
		give_up(session, "Home Assistant refused to list its areas, devices or entities",
			now);
	} else if (message->type == API_EVENT &&
		   fetch->due > now.mono + 2 * PAUSE_BETWEEN_CHANGES &&
		   affects_names(message->body)) {
		fetch->due =
			latest(now.mono + GATHER_CHANGES, fetch->last_due + PAUSE_BETWEEN_CHANGES);
		fetch->last_due = fetch->due;
	}
}
