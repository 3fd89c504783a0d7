#include "template/entity_set.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"

/* Returns what follows the words, or NULL if there are none. */
static const char *skip_joined_words(const char *text)
{
	for (;; text++) {
		size_t length = strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789");

		if (!length)
			return NULL;
		text += length;
		if (*text != '_')
			return text;
	}
}

bool entity_id_is_valid(const char *id)
{
	const char *dot = skip_joined_words(id);
	const char *end = dot && *dot == '.' ? skip_joined_words(dot + 1) : NULL;

	return end && !*end && end - id <= MAX_ENTITY_ID_LENGTH;
}

/* Sets *place to where the pattern is, or would go. */
static bool find(const struct entity_set *set, const char *pattern, size_t *place)
{
	size_t low = 0, high = set->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (strcmp(set->items[middle].text, pattern) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	*place = low;
	return low < set->count && strcmp(set->items[low].text, pattern) == 0;
}

void entity_set_add(struct entity_set *set, const char *pattern)
{
	size_t at;

	if (!find(set, pattern, &at))
		ARRAY_INSERT(set->items, set->count, at, { .text = xstrdup(pattern) });
	set->items[at].uses++;
}

void entity_set_remove(struct entity_set *set, const char *pattern)
{
	size_t at;

	if (!find(set, pattern, &at) || --set->items[at].uses)
		return;
	free(set->items[at].text);
	ARRAY_REMOVE(set->items, set->count, at);
}

void entity_set_free(struct entity_set *set)
{
	for (size_t i = 0; i < set->count; i++)
		free(set->items[i].text);
	free(set->items);
	*set = (struct entity_set){ 0 };
}

bool entity_set_has(const struct entity_set *set, const char *pattern)
{
	size_t unused;

	return find(set, pattern, &unused);
}

bool entity_set_covers(const struct entity_set *set, const char *pattern)
{
	char domain[MAX_ENTITY_ID_LENGTH + sizeof ".*"];

	if (entity_set_has(set, pattern) || entity_set_has(set, ALL_ENTITIES))
		return true;
	snprintf(domain, sizeof domain, "%.*s.*", (int)strcspn(pattern, "."), pattern);
	return entity_set_has(set, domain);
}
