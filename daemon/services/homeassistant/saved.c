/* The service's part of the state file: its values through a clean restart, and its time zone. */
#include <inttypes.h>
#include <string.h>

#include "board/persist.h"
#include "host/clock.h"
#include "host/time_zone.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "services/homeassistant/service.h"
#include "store/extras.h"

enum { MAX_SAVED_MEMORY = 4 * 1024 * 1024 };

static void entities_save(const struct entities *entities, json_t *saved)
{
	const struct entity_set *fetched = &entities->table.fetched;

	if (entities->memory > MAX_SAVED_MEMORY)
		return;

	json_t *patterns = json_array();

	for (size_t i = 0; i < fetched->count; i++)
		json_array_append_new(patterns, json_string(fetched->items[i].text));
	json_object_set_new(saved, "fetched", patterns);
	json_object_set_new(saved, "states", states_snapshot(&entities->table));
	json_object_set(saved, "precisions", entities->precisions);
}

static json_t *valid_precisions(json_t *saved)
{
	json_t *valid = json_object(), *decimals;
	const char *id;

	json_object_foreach(saved, id, decimals)
		if (json_is_integer(decimals) && json_integer_value(decimals) >= 0 &&
		    json_integer_value(decimals) <= MAX_PRECISION)
			json_object_set(valid, id, decimals);
	return valid;
}

static void entities_restore(struct entities *entities, const json_t *saved, struct instant now)
{
	AUTO_FREE char *text = json_dumps(json_object_get(saved, "states"), JSON_COMPACT);
	AUTO(entity_set) fetched = { 0 };
	struct states_update update = { .entities = entities, .wanted = &fetched, .now = now };
	struct error ignored;
	const json_t *pattern;
	size_t i;

	if (!text)
		return;
	json_array_foreach(json_object_get(saved, "fetched"), i, pattern)
		if (json_is_string(pattern) && fetched.count < MAX_ENTITIES)
			entity_set_add(&fetched, json_string_value(pattern));
	entities_set_precisions(entities, valid_precisions(json_object_get(saved, "precisions")),
				now);
	if (states_apply(&update, span_of_text(text, strlen(text)), &ignored))
		entities_end_snapshot(entities, &fetched, now);
	else
		entities_forget(entities, now);
}

uint64_t homeassistant_identity(const struct homeassistant_settings *settings)
{
	uint64_t hash =
		settings->url ? hash_add(HASH_START, settings->url, strlen(settings->url) + 1) : 0;

	for (size_t i = 0; i < settings->entities.count; i++)
		hash = hash_add(hash, settings->entities.items[i],
				strlen(settings->entities.items[i]) + 1);
	return hash;
}

static json_t *identity_json(const struct homeassistant *self)
{
	return json_sprintf("%016" PRIx64, homeassistant_identity(settings_of(self)));
}

/* Values are saved only at a clean stop, since they change all the time. The time zone always is,
 * because after a power cut the display is up long before Home Assistant. */
json_t *homeassistant_save(const void *argument, bool stopping)
{
	const struct homeassistant *self = argument;

	if (!settings_of(self)->url)
		return NULL;

	json_t *saved = allocated(json_pack("{ss*}", "time_zone", self->locale.time_zone));

	if (!stopping || (!self->connected && self->down_since == NEVER))
		return saved;
	json_object_set_new(saved, "identity", identity_json(self));
	json_object_set_new(saved, "away",
			    json_integer(self->connected ? 0 : clock_mono() - self->down_since));
	json_object_set_new(saved, "extras", extras_save(self->store, MAX_SAVED_MEMORY));
	entities_save(store_entities(self->store), saved);
	return saved;
}

void homeassistant_restore(void *argument, const json_t *saved, msec downtime)
{
	struct homeassistant *self = argument;
	const char *zone = json_string_value(json_object_get(saved, "time_zone"));
	json_auto_t *identity = identity_json(self);
	msec away = earliest(latest(json_integer_value(json_object_get(saved, "away")), 0),
			     LONGEST_DOWNTIME);

	if (zone && time_zone_is_name(zone))
		self->locale.time_zone = xstrdup(zone);
	if (json_equal(identity, json_object_get(saved, "identity")) &&
	    downtime + away < settings_of(self)->stale) {
		self->down_since = clock_mono() - downtime - away;
		entities_restore(store_entities(self->store), saved, clock_now());
		extras_restore(self->store, json_object_get(saved, "extras"), clock_now());
	}
}
