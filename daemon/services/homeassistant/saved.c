#include "services/homeassistant/saved.h"

#include <stdlib.h>
#include <string.h>

#include "services/homeassistant/session/states.h"

enum { MAX_SAVED_MEMORY = 4 * 1024 * 1024 };

void entities_save(const struct entities *entities, json_t *saved)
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

static json_t *sound_precisions(json_t *saved)
{
	json_t *sound = json_object(), *decimals;
	const char *id;

	json_object_foreach(saved, id, decimals)
		if (json_is_integer(decimals) && json_integer_value(decimals) >= 0 &&
		    json_integer_value(decimals) <= MAX_PRECISION)
			json_object_set(sound, id, decimals);
	return sound;
}

void entities_restore(struct entities *entities, const json_t *saved, struct instant now)
{
	char *text = json_dumps(json_object_get(saved, "states"), JSON_COMPACT);
	struct entity_set fetched = { 0 };
	struct states_update update = { .entities = entities, .wanted = &fetched, .now = now };
	struct error then_they_are_missing;
	const json_t *pattern;
	size_t i;

	if (!text)
		return;
	json_array_foreach(json_object_get(saved, "fetched"), i, pattern)
		if (json_is_string(pattern) && fetched.count < MAX_ENTITIES)
			entity_set_add(&fetched, json_string_value(pattern));
	entities_set_precisions(entities, sound_precisions(json_object_get(saved, "precisions")),
				now);
	if (states_apply(&update, span_of_text(text, strlen(text)), &then_they_are_missing))
		entities_end_snapshot(entities, &fetched, now);
	else
		entities_forget(entities, now);
	entity_set_free(&fetched);
	free(text);
}
