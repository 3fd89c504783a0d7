/* Lists and dictionaries, and the fields, items and slices of any value. */
#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <sys/param.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "template/time/dates.h"
#include "template/value/operators.h"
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
	    count == run->growing_capacity) {
		size_t capacity = count + count / 2 + 4;
		struct value *items = value_new_items(run, capacity);

		if (!items) {
			*list = MISSING;
			return;
		}
		for (size_t i = 0; i < count; i++)
			items[i] = list->items ? list->items[i] : value_item(run, list, i);
		run->growing = items;
		run->growing_capacity = capacity;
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

	if (index == dictionary->capacity) {
		size_t capacity = 2 * count + 2;
		struct value *pairs = value_new_items(run, 2 * capacity);

		if (!pairs)
			return;
		for (size_t i = 0; i < 2 * count; i++)
			pairs[i] = dictionary->pairs[i];
		*dictionary = (struct dictionary){ pairs, count, capacity };
	}
	if (index == count)
		dictionary->pairs[2 * dictionary->count++] = key;
	dictionary->pairs[2 * index + 1] = value;
}

static struct value read_member(struct run *run, const struct value *whole,
				const struct datum *member)
{
	struct value value =
		value_read(run, (struct reading){ member, .stale = whole->from.stale });

	value.quoted = member && member->kind == DATUM_TEXT;
	if (!whole->has_all_keys || value.kind != VALUE_MISSING)
		return value;
	/* An attribute is as sure as a state, so it compares like one. */
	value.known_none = !member || member->kind == DATUM_NULL;
	value.is_state = value.quoted;
	value.word = value.quoted ? member->text : NULL;
	return value;
}

struct value value_item(struct run *run, const struct value *list, size_t index)
{
	if (run_is_spent(run))
		return MISSING;
	return value_charge(run, list->items ? list->items[index]
					     : read_member(run, list, &list->members[index]));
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
	const struct datum *stored = whole->from.datum;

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
	if (!stored || stored->kind != DATUM_OBJECT)
		return MISSING;

	const struct datum *member = datum_find(stored, print_plain(run, key));

	if (!member && value_english(key))
		member = datum_find(stored, value_english(key));
	return read_member(run, whole, member);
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
		return MIN(object->count, most);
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

		value_append(run, &list, value_text(run_own(run, xstrndup(text, length))));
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
	char *rest = run_own(run, xstrdup(text + (separator ? 0 : strspn(text, SPACES))));

	while (rest && (separator || *rest) && list.kind == VALUE_LIST) {
		value_append(run, &list, value_text(rest));
		rest = most >= 0 && list.count > (size_t)most ? NULL : cut_word(rest, separator);
	}
	return list;
}

/* The positions are of characters as a reader counts them. */
static struct value substring(struct run *run, const struct value *whole, size_t from, size_t to)
{
	const char *start = whole->text + text_prefix_bytes(whole->text, from);
	struct strbuf part = { 0 };

	strbuf_add(&part, start, text_prefix_bytes(start, to - from));
	return value_derived_text(run, &part, whole);
}

/* Counts a negative position from the end. */
static bool read_position(struct run *run, const struct value *value, size_t count, int64_t *out)
{
	int position;

	if (!value_as_int(run, value, INT_MIN, INT_MAX, &position))
		return false;
	*out = position < 0 ? position + (int64_t)count : position;
	return true;
}

static struct value field_of_date(struct run *run, const struct value *whole,
				  const struct value *key)
{
	struct value date = whole->kind == VALUE_TIMEDELTA ? *whole : date_of(run, whole);

	return date.kind != VALUE_MISSING && key->text ? date_field(run, &date, key->text)
						       : MISSING;
}

static struct value named_item(const struct value *list, const char *name)
{
	for (size_t i = 0; i < list->count; i++)
		if (strcmp(name, list->field_names[i]) == 0)
			return list->items[i];
	return MISSING;
}

struct value subscript(struct run *run, struct value whole, const struct value *key)
{
	const struct datum *datum = whole.from.datum;
	int64_t position;

	if (value_is_temporal(&whole) || (whole.kind == VALUE_TEXT && key->kind == VALUE_TEXT &&
					  isalpha((unsigned char)*key->text)))
		return field_of_date(run, &whole, key);
	/* The items of a stale list are missing, but they still have an age. */
	if (whole.kind == VALUE_MISSING && datum && datum->kind == DATUM_LIST) {
		whole.kind = VALUE_LIST;
		whole.members = datum->members;
		whole.count = datum->count;
	}
	if (!whole.text && whole.kind != VALUE_LIST)
		return value_member(run, &whole, key);
	if (whole.kind == VALUE_LIST && whole.field_names && key->kind == VALUE_TEXT)
		return named_item(&whole, key->text);

	size_t count = whole.text ? text_count(whole.text) : whole.count;

	if (!read_position(run, key, count, &position) || position < 0 ||
	    position >= (int64_t)count)
		return MISSING;
	if (!whole.text)
		return value_item(run, &whole, (size_t)position);

	struct value character = substring(run, &whole, (size_t)position, (size_t)position + 1);

	return value_english(&whole)
		       ? value_with_english(run, character,
					    subscript(run, value_in_english(whole), key))
		       : character;
}

struct value read_path(struct run *run, const struct value *attribute)
{
	if (!attribute || attribute->kind == VALUE_NONE)
		return value_list(NULL, 0);
	return split_text(run, print_plain(run, attribute), ".", -1);
}

struct value follow_path(struct run *run, struct value whole, const struct value *path)
{
	for (size_t i = 0; i < path->count && !run_is_spent(run); i++)
		whole = value_charge(run, subscript(run, whole, &path->items[i]));
	return whole;
}

/* Leaves *out alone for a bound that was left out. Going backwards, -1 is before the start. */
static bool read_bound(struct run *run, const struct value *bound, size_t count, bool backwards,
		       int64_t *out)
{
	int64_t least = backwards ? -1 : 0, most = least + (int64_t)count;

	if (bound->kind == VALUE_NONE)
		return true;
	if (!read_position(run, bound, count, out))
		return false;
	*out = MIN(MAX(*out, least), most);
	return true;
}

static struct value stride_through(struct run *run, const struct value *whole, int64_t start,
				   int64_t end, int stride)
{
	struct value all = value_as_list(run, whole), picked = value_list(NULL, 0);

	for (int64_t i = start; (stride > 0 ? i < end : i > end) && !run_is_spent(run); i += stride)
		value_append(run, &picked, value_item(run, &all, (size_t)i));
	return whole->text ? filter_join(&(struct call){ .run = run, .input = picked }) : picked;
}

static struct value take_slice(struct run *run, struct value whole, struct value from,
			       struct value to, struct value stride)
{
	size_t count = whole.text ? text_count(whole.text) : whole.count;
	int step = 1;

	if (stride.kind != VALUE_NONE && !value_as_int(run, &stride, INT_MIN, INT_MAX, &step))
		return MISSING;

	int64_t start = step < 0 ? (int64_t)count - 1 : 0, end = step < 0 ? -1 : (int64_t)count;

	if ((!whole.text && whole.kind != VALUE_LIST) || step == 0 ||
	    !read_bound(run, &from, count, step < 0, &start) ||
	    !read_bound(run, &to, count, step < 0, &end))
		return MISSING;
	if (step != 1)
		return stride_through(run, &whole, start, end, step);
	if (end < start)
		end = start;
	if (whole.text)
		return substring(run, &whole, (size_t)start, (size_t)end);
	if (whole.items)
		whole.items += start;
	else if (whole.members)
		whole.members += start;
	whole.count = (size_t)(end - start);
	whole.field_names = NULL;
	return whole;
}

struct value slice(struct run *run, struct value whole, struct value from, struct value to,
		   struct value stride)
{
	struct value part = take_slice(run, value_known(whole), from, to, stride);

	if (!value_english(&whole))
		return part;
	return value_with_english(run, part,
				  take_slice(run, value_in_english(whole), from, to, stride));
}
