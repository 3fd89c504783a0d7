/* Fields, items and slices. */
#include <ctype.h>
#include <limits.h>

#include "template/collection.h"
#include "template/dates.h"
#include "template/filters.h"
#include "template/operators.h"
#include "template/print.h"
#include "text/text.h"

/* The positions are of characters as a reader counts them. */
static struct value substring(struct run *run, const struct value *whole, size_t from, size_t to)
{
	const char *start = whole->text + text_prefix_bytes(whole->text, from);
	struct strbuf part = { 0 };

	strbuf_add(&part, start, text_prefix_bytes(start, to - from));
	return value_made_from(run, &part, whole);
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
	struct value date = whole->kind == VALUE_SPAN ? *whole : date_of(run, whole);

	return date.kind != VALUE_MISSING && key->text ? date_field(run, &date, key->text)
						       : MISSING;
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

	size_t count = whole.text ? text_count(whole.text) : whole.count;

	if (!read_position(run, key, count, &position) || position < 0 ||
	    position >= (int64_t)count)
		return MISSING;
	return whole.text ? substring(run, &whole, (size_t)position, (size_t)position + 1)
			  : value_item(run, &whole, (size_t)position);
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
	*out = *out < least ? least : *out > most ? most : *out;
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

struct value slice(struct run *run, struct value whole, struct value from, struct value to,
		   struct value stride)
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
	return whole;
}
