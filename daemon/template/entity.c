#include "template/entity.h"

#include <string.h>

#include "proto/base/str.h"

size_t entity_place(const struct entity_table *table, const char *id)
{
	size_t low = 0, high = table->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (strcmp(table->items[middle]->id, id) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

struct entity *entity_find(const struct entity_table *table, const char *id)
{
	size_t at = entity_place(table, id);

	return at < table->count && strcmp(table->items[at]->id, id) == 0 ? table->items[at] : NULL;
}

const struct entity_table *entity_table_for(const struct evaluation *evaluation,
					    const char *pattern, bool *is_pending)
{
	static const struct entity_table none;
	const struct environment *env = evaluation->env;
	const struct entity_table *table = env->entities ? env->entities : &none;
	bool is_fetched = entity_set_covers(&table->fetched, pattern);

	if (!is_fetched && env->more_entities &&
	    entity_set_covers(&env->more_entities->fetched, pattern)) {
		table = env->more_entities;
		is_fetched = true;
	}

	bool can_come = strchr(pattern, '*') || entity_id_is_valid(pattern);
	bool is_awaited = !is_fetched && can_come && table->is_awaited;

	if (evaluation->dependencies)
		dependencies_add(evaluation->dependencies, DEPENDS_ON_ENTITY, pattern, is_awaited);
	*is_pending |= is_awaited;
	return table;
}

bool entity_state_has_value(const char *state)
{
	return strcmp(state, "unknown") != 0 && strcmp(state, "unavailable") != 0;
}

bool entity_is_pending(const struct entity *entity)
{
	return entity->latest && !*entity->state && !entity->last_changed;
}

bool entity_has_lists(const struct entity *entity)
{
	if (has_prefix(entity->id, "todo."))
		return entity_state_has_value(entity->state);
	return strcmp(entity->state, "unavailable") != 0;
}

const char *entity_text_attribute(const struct entity *entity, const char *name)
{
	return datum_find_text(&entity->attributes, name);
}
