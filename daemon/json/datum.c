#include "json/datum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "text/text.h"

bool datum_has_members(const struct datum *datum)
{
	return datum->kind == DATUM_LIST || datum->kind == DATUM_OBJECT;
}

struct datum datum_container(enum datum_kind kind, size_t capacity, msec heard)
{
	return (struct datum){ .kind = kind,
			       .heard = heard,
			       .members =
				       capacity ? xcalloc(capacity, sizeof(struct datum)) : NULL };
}

static int compare_keys(const void *a, const void *b)
{
	return strcmp(((const struct datum *)a)->key, ((const struct datum *)b)->key);
}

void datum_sort(struct datum *object)
{
	struct datum *members = object->members;
	uint32_t distinct = 1;

	if (object->count < 2)
		return;
	qsort(members, object->count, sizeof *members, compare_keys);
	for (uint32_t i = 1; i < object->count; i++) {
		if (compare_keys(&members[distinct - 1], &members[i]) == 0)
			datum_free(&members[i]);
		else
			members[distinct++] = members[i];
	}
	object->count = distinct;
	object->members = xreallocarray(members, distinct, sizeof *members);
}

static bool members_from_json(json_t *json, msec heard, int depth, struct datum *out)
{
	bool is_list = json_is_array(json);
	size_t count = is_list ? json_array_size(json) : json_object_size(json);
	void *field = json_object_iter(json);

	*out = datum_container(is_list ? DATUM_LIST : DATUM_OBJECT, count, heard);
	for (size_t i = 0; i < count; i++) {
		struct datum *member = &out->members[out->count++];

		if (!datum_from_json(is_list ? json_array_get(json, i)
					     : json_object_iter_value(field),
				     heard, depth, member))
			return false;
		if (!is_list) {
			const char *key = json_object_iter_key(field);

			member->key = text_clean(key, strlen(key));
			field = json_object_iter_next(json, field);
		}
	}
	if (!is_list)
		datum_sort(out);
	return true;
}

bool datum_from_json(json_t *json, msec heard, int depth, struct datum *out)
{
	*out = (struct datum){ .kind = DATUM_NULL, .heard = heard };
	if (json_is_array(json) || json_is_object(json)) {
		if (depth > 0 && members_from_json(json, heard, depth - 1, out))
			return true;
		datum_free(out);
		return false;
	}
	if (json_is_string(json)) {
		out->kind = DATUM_TEXT;
		out->text = text_clean(json_string_value(json), json_string_length(json));
	} else if (json_is_number(json)) {
		out->kind = DATUM_NUMBER;
		out->number = json_number_value(json);
	} else if (json_is_boolean(json)) {
		out->kind = DATUM_BOOL;
		out->number = json_is_true(json);
	}
	return true;
}

json_t *datum_to_json(const struct datum *datum)
{
	json_t *json;

	switch (datum->kind) {
	case DATUM_BOOL:
		return json_boolean(datum->number != 0);
	case DATUM_NUMBER:
		if (datum->number == floor(datum->number) && fabs(datum->number) < 0x1p53)
			return allocated(json_integer((json_int_t)datum->number));
		return allocated(json_real(datum->number));
	case DATUM_TEXT:
		return allocated(json_string(datum->text));
	case DATUM_LIST:
		json = allocated(json_array());
		for (size_t i = 0; i < datum->count; i++)
			json_array_append_new(json, datum_to_json(&datum->members[i]));
		return json;
	case DATUM_OBJECT:
		json = allocated(json_object());
		for (size_t i = 0; i < datum->count; i++)
			json_object_set_new(json, datum->members[i].key,
					    datum_to_json(&datum->members[i]));
		return json;
	default:
		return json_null();
	}
}

struct datum datum_copy(const struct datum *datum)
{
	struct datum copy = *datum;

	if (datum->kind == DATUM_TEXT)
		copy.text = xstrdup(datum->text);
	if (datum_has_members(datum)) {
		copy = datum_container(datum->kind, datum->count, datum->heard);
		for (size_t i = 0; i < datum->count; i++)
			copy.members[copy.count++] = datum_copy(&datum->members[i]);
	}
	copy.key = xstrdup_or_null(datum->key);
	return copy;
}

size_t datum_index(const struct datum *members, size_t count, const char *key)
{
	size_t low = 0, high = count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (strcmp(members[middle].key, key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static struct datum *find_sorted(struct datum *members, size_t count, const char *key)
{
	size_t place = datum_index(members, count, key);

	return place < count && strcmp(members[place].key, key) == 0 ? &members[place] : NULL;
}

struct datum *datum_find(const struct datum *object, const char *key)
{
	if (object->kind != DATUM_OBJECT || !object->count)
		return NULL;

	size_t tail = object->count % DATUM_SORT_BLOCK, head = object->count - tail;
	struct datum *found = find_sorted(object->members, head, key);

	return found ? found : find_sorted(object->members + head, tail, key);
}

const char *datum_find_text(const struct datum *object, const char *key)
{
	const struct datum *member = object ? datum_find(object, key) : NULL;

	return member && member->kind == DATUM_TEXT ? member->text : NULL;
}

void datum_free(struct datum *datum)
{
	if (datum->kind == DATUM_TEXT)
		free(datum->text);
	if (datum_has_members(datum)) {
		for (size_t i = 0; i < datum->count; i++)
			datum_free(&datum->members[i]);
		free(datum->members);
	}
	free(datum->key);
	*datum = (struct datum){ 0 };
}

/* As glibc's allocator rounds on 64-bit machines; on others this errs on the safe side. */
static size_t block_size(size_t bytes)
{
	return bytes <= 24 ? 32 : (bytes + 8 + 15) / 16 * 16;
}

static size_t number_width(double number)
{
	return 1 + (size_t)log10(fmin(fmax(fabs(number), 1), 1e15)) +
	       (number == floor(number) ? 0 : strlen(".5"));
}

struct datum_size datum_measure(const struct datum *datum)
{
	struct datum_size size = { 0 };

	if (datum->kind == DATUM_TEXT) {
		size_t length = strlen(datum->text);

		size = (struct datum_size){ block_size(length + 1), length + strlen("\"\"") };
	} else if (datum_has_members(datum)) {
		size = (struct datum_size){ block_size(0), strlen("[") };
		for (size_t i = 0; i < datum->count; i++)
			size = datum_size_add(size, datum_measure_member(&datum->members[i]));
	} else if (datum->kind != DATUM_ABSENT) {
		size.length =
			datum->kind == DATUM_NUMBER ? number_width(datum->number) : strlen("null");
	}
	return size;
}

struct datum_size datum_measure_member(const struct datum *member)
{
	struct datum_size place = { sizeof *member, strlen(",") };

	if (member->key) {
		place.memory += block_size(strlen(member->key) + 1);
		place.length += strlen(member->key) + strlen("\"\":");
	}
	return datum_size_add(place, datum_measure(member));
}

size_t datum_memory(const struct datum *datum)
{
	return datum_measure(datum).memory;
}
