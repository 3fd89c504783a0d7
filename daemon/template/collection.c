#include "template/collection.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/compare.h"
#include "template/filter_entity.h"
#include "template/print.h"
#include "text/text.h"

#define SPACES " \t\n"

struct value value_list(const struct value *items, size_t count)
{
	return (struct value){ .kind = VALUE_LIST, .items = items, .count = count };
}

struct value value_object(const struct value *pairs, size_t count)
{
	return (struct value){ .kind = VALUE_OBJECT, .items = pairs, .count = count };
}

struct value *value_new_items(struct run *run, size_t count)
{
	return run_try_alloc(run, count, sizeof(struct value));
}

/* Growing in place keeps `set ns.list = ns.list + [item]` in a loop linear. */
void value_append(struct run *run, struct value *list, struct value item)
{
	size_t count = list->count;

	if (list->kind != VALUE_LIST)
		return;
	if (!list->items || list->items != run->growing || count != run->growing_count ||
	    count == run->growing_room) {
		size_t room = count + count / 2 + 4;
		struct value *items = value_new_items(run, room);

		if (!items) {
			*list = MISSING;
			return;
		}
		for (size_t i = 0; i < count; i++)
			items[i] = list->items ? list->items[i] : value_item(run, list, i);
		run->growing = items;
		run->growing_room = room;
	}
	run->growing[count] = item;
	run->growing_count = count + 1;
	*list = value_list(run->growing, count + 1);
}

static size_t find_pair(struct run *run, const struct value *pairs, size_t count,
			const struct value *key)
{
	size_t index = 0;

	while (index < count && !values_equal(run, &pairs[2 * index], key))
		index++;
	return index;
}

static struct value look_up(struct run *run, const struct value *pairs, size_t count,
			    const struct value *key)
{
	size_t index = find_pair(run, pairs, count, key);

	return index < count ? pairs[2 * index + 1] : MISSING;
}

void value_put(struct run *run, struct dictionary *dictionary, struct value key, struct value value)
{
	size_t count = dictionary->count, index = find_pair(run, dictionary->pairs, count, &key);

	if (index == dictionary->room) {
		size_t room = 2 * count + 2;
		struct value *pairs = value_new_items(run, 2 * room);

		if (!pairs)
			return;
		for (size_t i = 0; i < 2 * count; i++)
			pairs[i] = dictionary->pairs[i];
		*dictionary = (struct dictionary){ pairs, count, room };
	}
	if (index == count)
		dictionary->pairs[2 * dictionary->count++] = key;
	dictionary->pairs[2 * index + 1] = value;
}

static struct value read_member(struct run *run, const struct value *whole,
				const struct datum *member)
{
	struct value value = value_read(run, (struct reading){ member, whole->from.stale });

	value.quoted = member && member->kind == DATUM_TEXT;
	return value;
}

struct value value_item(struct run *run, const struct value *list, size_t index)
{
	if (run_is_spent(run))
		return MISSING;
	return value_charge(run, list->items ? list->items[index]
					     : read_member(run, list, &list->members[index]));
}

static int compare_key(const void *key, const void *member)
{
	return strcmp(key, ((const struct datum *)member)->key);
}

static struct value loop_field(struct run *run, const struct value *loop, const char *name)
{
	double index = loop->number, count = (double)loop->count;
	const struct {
		const char *name;
		enum value_kind kind;
		double number;
	} fields[] = {
		{ "index", VALUE_NUMBER, index + 1 },
		{ "index0", VALUE_NUMBER, index },
		{ "revindex", VALUE_NUMBER, count - index },
		{ "revindex0", VALUE_NUMBER, count - index - 1 },
		{ "first", VALUE_BOOL, index == 0 },
		{ "last", VALUE_BOOL, index + 1 == count },
		{ "length", VALUE_NUMBER, count },
	};

	for (size_t i = 0; i < ARRAY_LEN(fields); i++)
		if (strcmp(name, fields[i].name) == 0)
			return (struct value){ .kind = fields[i].kind, .number = fields[i].number };
	if (strcmp(name, "previtem") == 0 && index > 0)
		return value_item(run, loop, (size_t)index - 1);
	if (strcmp(name, "nextitem") == 0 && index + 1 < count)
		return value_item(run, loop, (size_t)index + 1);
	return MISSING;
}

/* Looks inside a stale value too: its fields are missing, but they still have an age. */
struct value value_member(struct run *run, const struct value *whole, const struct value *key)
{
	const struct datum *heard = whole->from.datum;

	if (whole->kind == VALUE_NAMESPACE)
		return look_up(run, whole->dictionary->pairs, whole->dictionary->count, key);
	if (whole->kind == VALUE_OBJECT && whole->items)
		return look_up(run, whole->items, whole->count, key);
	if (key->kind == VALUE_MISSING)
		return MISSING;
	if (whole->kind == VALUE_ENTITY)
		return entity_field(run, whole->entity, print_plain(run, key));
	if (whole->kind == VALUE_LOOP)
		return loop_field(run, whole, print_plain(run, key));
	if (!heard || heard->kind != DATUM_OBJECT || !heard->count)
		return MISSING;
	return read_member(run, whole,
			   bsearch(print_plain(run, key), heard->members, heard->count,
				   sizeof *heard, compare_key));
}

static bool is_fresh(struct run *run, const struct value *object, size_t index)
{
	msec expiry = after(object->members[index].heard, object->from.stale);

	run_changes_at(run, expiry);
	return run->evaluation->now.mono < expiry;
}

size_t value_count_members(struct run *run, const struct value *object, size_t most)
{
	size_t count = 0;

	if (!object->members || object->from.stale == NEVER)
		return object->count < most ? object->count : most;
	for (size_t i = 0; i < object->count && count < most && run_spend(run, 1); i++)
		count += is_fresh(run, object, i);
	return count;
}

struct value value_entries(struct run *run, const struct value *object)
{
	if (!object->members)
		return *object;

	struct value *pairs = value_new_items(run, 2 * object->count), *next = pairs;

	if (!pairs)
		return MISSING;
	for (size_t i = 0; i < object->count; i++) {
		if (is_fresh(run, object, i)) {
			*next++ = value_charge(run, value_text(object->members[i].key));
			*next++ = value_charge(run, read_member(run, object, &object->members[i]));
		}
	}
	return value_object(pairs, (size_t)(next - pairs) / 2);
}

static struct value list_keys(struct run *run, const struct value *object)
{
	struct value *keys = value_new_items(run, object->count);
	size_t count = 0;

	if (!keys)
		return MISSING;
	for (size_t i = 0; i < object->count; i++) {
		if (object->items)
			keys[count++] = object->items[2 * i];
		else if (is_fresh(run, object, i))
			keys[count++] = value_text(object->members[i].key);
	}
	return value_list(keys, count);
}

static struct value list_characters(struct run *run, const char *text)
{
	struct value list = value_list(NULL, 0);

	while (*text && list.kind == VALUE_LIST) {
		size_t length = text_prefix_bytes(text, 1);

		value_append(run, &list, value_text(run_keep(run, xstrndup(text, length))));
		text += length;
	}
	return list;
}

struct value value_as_list(struct run *run, const struct value *value)
{
	if (value->kind == VALUE_LIST)
		return *value;
	if (value->kind == VALUE_OBJECT)
		return list_keys(run, value);
	return value->text ? list_characters(run, value->text) : MISSING;
}

/* Ends the word at text, and returns the start of the next or NULL. */
static char *cut_word(char *text, const char *separator)
{
	char *end = separator ? strstr(text, separator) : strpbrk(text, SPACES);

	if (!end)
		return NULL;

	char *next = end + (separator ? strlen(separator) : strspn(end, SPACES));

	*end = '\0';
	return next;
}

struct value split_text(struct run *run, const char *text, const char *separator, int most)
{
	struct value list = value_list(NULL, 0);
	char *rest = run_keep(run, xstrdup(text + (separator ? 0 : strspn(text, SPACES))));

	while (rest && (separator || *rest) && list.kind == VALUE_LIST) {
		value_append(run, &list, value_text(rest));
		rest = most >= 0 && list.count > (size_t)most ? NULL : cut_word(rest, separator);
	}
	return list;
}
