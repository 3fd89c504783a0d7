/* Finds entities for the editor. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/session.h"

static const char *name_of(const struct entity *entity)
{
	const char *name = entity_text_attribute(entity, "friendly_name");

	return name ? name : entity->id;
}

static bool matches(const struct entity *entity, const char *words)
{
	char *copy = xstrdup(words), *rest = copy;
	bool all = true;

	for (const char *word; all && (word = strsep(&rest, " \t"));)
		all = strcasestr(entity->id, word) || strcasestr(name_of(entity), word);
	free(copy);
	return all;
}

static int compare_names(const void *a, const void *b)
{
	const struct entity *first = *(struct entity *const *)a,
			    *second = *(struct entity *const *)b;
	int order = strcasecmp(name_of(first), name_of(second));

	return order ? order : strcmp(first->id, second->id);
}

static json_t *describe(const struct entity *entity)
{
	/* clang-format off */
	return allocated(json_pack("{ss ss ss ss* ss* so*}",
		"id", entity->id,
		"name", name_of(entity),
		"state", entity->state,
		"unit", entity_text_attribute(entity, "unit_of_measurement"),
		"device_class", entity_text_attribute(entity, "device_class"),
		"precision", entity->precision == NO_PRECISION ? NULL : json_integer(entity->precision)));
	/* clang-format on */
}

json_t *entity_search(const struct entity_table *table, const struct search_request *request)
{
	struct entity **found = xcalloc(table->count + 1, sizeof(struct entity *));
	json_t *items = allocated(json_array());
	size_t count = 0;

	for (size_t i = 0; i < table->count; i++)
		if (matches(table->items[i], request->words))
			found[count++] = table->items[i];
	qsort(found, count, sizeof(struct entity *), compare_names);
	for (size_t i = 0; i < count && i < request->limit; i++)
		json_array_append_new(items, describe(found[i]));
	free(found);
	return allocated(json_pack("{so sI}", "items", items, "more",
				   (json_int_t)(count - json_array_size(items))));
}
