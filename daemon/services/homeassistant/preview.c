/* For --preview. If a line of the file of messages starts with an entity's id, its payload is the
 * state, or {"state": …, "attributes": {…}}; the entities that are given are then all there are.
 * If it starts with the name of a source with a `template`, its payload is the result. If it
 * starts with the key of a list, as in template/extra.h, its payload is that list; an area's
 * is a list of ids. */
#include <math.h>
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "proto/base/alloc.h"
#include "services/homeassistant/service.h"
#include "store/extras.h"
#include "store/status.h"
#include "text/text.h"
#include "json/lenient.h"

#define NO_LIST_OF_ENTITIES \
	"this is no list of entities; write it like [\"light.ceiling\", \"sensor.fridge\"]"

static bool read_object(const json_t *object, msec now, struct entity_change *out)
{
	const json_t *state = json_object_get(object, "state");
	json_t *attributes = json_object_get(object, "attributes");

	if (!json_is_string(state) && !json_is_number(state))
		return false;
	if (attributes && (!json_is_object(attributes) ||
			   !datum_from_json(attributes, now, MAX_JSON_DEPTH, &out->attributes)))
		return false;
	out->state = json_is_string(state)
			     ? text_clean(json_string_value(state), json_string_length(state))
			     : json_dumps(state, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
	return out->state;
}

/* Notes what an entity's JSON has for "device", "area" and "hidden". */
static void set_names(struct store *store, const char *id, const json_t *object, struct instant now)
{
	const struct datum *before = &extras_ask(store, EXTRA_NAMES, 0, now.mono)->value;
	json_t *names = allocated(before->count ? datum_to_json(before) : json_object());

	json_object_set_new(
		names, id,
		json_pack("{sO* sO* sO*}", "device", json_object_get(object, "device"), "area",
			  json_object_get(object, "area"), "hidden",
			  json_is_true(json_object_get(object, "hidden")) ? json_true() : NULL));
	set_json_extra(store, EXTRA_NAMES, names, now);
}

static bool set_area(struct store *store, const char *name, const char *payload, struct instant now,
		     struct error *error)
{
	json_auto_t *list = json_parse_lenient(payload, ANY_JSON_DEPTH, NULL);
	json_auto_t *ids = allocated(json_object());
	AUTO_FREE char *key = extra_area_key(name);
	json_t *id;
	size_t i;

	if (!json_is_array(list))
		return refuse(error, NO_LIST_OF_ENTITIES);
	json_array_foreach(list, i, id) {
		if (!json_is_string(id) || !entity_id_is_valid(json_string_value(id)))
			return refuse(error, NO_LIST_OF_ENTITIES);
		json_object_set_new(ids, json_string_value(id), json_true());
	}
	if (extras_ask(store, key, 0, now.mono))
		set_json_extra(store, key,
			       allocated(json_pack("{ss sO}", "name", name, "entities", ids)), now);
	return true;
}

static bool set_entity(struct entities *entities, const char *id, const char *payload,
		       struct instant now, struct error *error)
{
	struct entity_change change = { .attributes.kind = DATUM_OBJECT,
					.last_changed = (double)now.wall / SECOND,
					.last_updated = NAN,
					.is_whole = true };
	AUTO(entity_set) all = { 0 };

	if (payload[strspn(payload, " ")] == '{') {
		json_auto_t *object = json_parse_lenient(payload, ANY_JSON_DEPTH, NULL);

		if (json_object_get(object, "device") || json_object_get(object, "area") ||
		    json_object_get(object, "hidden"))
			set_names(entities->store, id, object, now);
		if (!read_object(object, now.mono, &change))
			return refuse(error, "this is no entity's JSON; write it like {\"state\": "
					     "\"4.5\", \"attributes\": {\"icon\": \"mdi:sun\"}}");
	} else {
		change.state = payload_text(payload, strlen(payload));
	}
	entity_set_add(&all, ALL_ENTITIES);
	entities_end_snapshot(entities, &all, now);
	return entities_change(entities, id, &change, now, error);
}

/* A list counts only while its entity has a state, so one without a line of its own is given one.
 */
static bool set_list(struct store *store, const char *key, const char *payload, struct instant now,
		     struct error *error)
{
	struct entities *entities = store_entities(store);
	AUTO_FREE char *id = xstrndup(key, strcspn(key, "/"));
	struct datum list;

	if (entity_id_is_valid(id) && !entity_find(&entities->table, id) &&
	    !set_entity(entities, id, list_kind_of(key) == LIST_TODO ? "" : "unknown", now, error))
		return false;
	if (!list_items_read(list_kind_of(key), span_of_text(payload, strlen(payload)), now.mono,
			     &list, error))
		return false;
	extras_ask(store, key, 0, now.mono);
	extras_set(store, key, list, ALL_TIME, now);
	return true;
}

static void *begin(struct hub *hub)
{
	return hub;
}

static bool apply(void *self, const char *name, const char *payload, struct error *error)
{
	struct hub *hub = self;
	struct instant now = clock_now();
	const struct homeassistant_settings *settings = homeassistant_settings(hub->config);
	struct store *store = board_store(hub->board);
	const struct source_status *source = store_source(store, name);

	if (source && source->settings->kind == &template_source_kind) {
		struct arrival arrival = { .bytes = payload, .length = strlen(payload) };
		enum feed_result result = store_feed(store, name, NULL, &arrival, now, error);

		arrival_end(&arrival);
		return result != FEED_REFUSED;
	}
	if (!settings->url)
		return true;
	entities_allow(store_entities(store), settings->entities.items, settings->entities.count);
	if (extra_area_of_key(name))
		return set_area(store, extra_area_of_key(name), payload, now, error);
	if (list_kind_of(name) != NO_LIST)
		return set_list(store, name, payload, now, error);
	return !entity_id_is_valid(name) ||
	       set_entity(store_entities(store), name, payload, now, error);
}

static void end(void *self, const char *path)
{
	struct hub *hub = self;
	const struct entities *entities = store_entities(board_store(hub->board));
	const struct extras *extras = store_extras(board_store(hub->board));

	for (size_t i = 0; path && i < entities->wanted.count; i++) {
		const char *id = entities->wanted.items[i].text;

		if (entity_id_is_valid(id) && !entity_find(&entities->table, id))
			log_info("%s has nothing for %s; %s", path, id,
				 entities_allows(entities, id)
					 ? "add a line with that id, a tab and a state"
					 : "entities under [homeassistant] leaves it out");
	}
	for (size_t i = 0; path && i < extras->count; i++) {
		const struct extra *extra = extras->items[i];

		if (list_kind_of(extra->request.key) != NO_LIST &&
		    extra->value.kind == DATUM_ABSENT)
			log_info("%s has nothing for %s; add a line with that, a tab and a JSON "
				 "list",
				 path, extra->request.key);
	}
}

const struct service_preview homeassistant_preview = { begin, apply, end };
