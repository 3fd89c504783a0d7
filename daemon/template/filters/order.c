/* Filters that put the items of a list in order, or pick by it. */
#include <string.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "template/time/dates.h"
#include "template/value/operators.h"

/* A list, the sort key of each item, and the sorted indexes of the items that have a key. */
struct ranking {
	struct value list;
	struct value *keys;
	size_t *order, count;
};

/* Unlike `<`, this orders anything: numbers, then text, then lists, then the rest. */
static int order_of(struct run *run, struct value a, struct value b)
{
	int order = 0;

	if (value_is_temporal(&a) && value_is_temporal(&b))
		dates_as_numbers(run, &a, &b);

	bool a_counts = value_as_level(run, &a, &a.number);
	bool b_counts = value_as_level(run, &b, &b.number);

	if (a_counts && b_counts)
		return (a.number > b.number) - (a.number < b.number);
	if (a_counts || b_counts)
		return a_counts ? -1 : 1;
	if (a.kind != b.kind)
		return a.kind < b.kind ? -1 : 1;
	if (a.text && b.text)
		return strcmp(a.text, b.text);
	if (a.kind != VALUE_LIST || !run_enter_list(run))
		return 0;
	for (size_t i = 0; !order && i < a.count && i < b.count && !run_is_spent(run); i++)
		order = order_of(run, value_item(run, &a, i), value_item(run, &b, i));
	run_leave_list(run);
	return order ? order : (a.count > b.count) - (a.count < b.count);
}

/* A merge sort: stable, as Python's is, and safe when the budget ends in the middle of it. */
static void sort(struct run *run, const struct value *keys, bool descending, size_t *order,
		 size_t *spare, size_t count)
{
	size_t half = count / 2, left = 0, right = half;

	if (count < 2 || run_is_spent(run))
		return;
	sort(run, keys, descending, order, spare, half);
	sort(run, keys, descending, order + half, spare, count - half);
	memcpy(spare, order, half * sizeof *order);
	for (size_t next = 0; left < half && !run_is_spent(run); next++) {
		int ahead = right == count ? 0
					   : order_of(run, value_charge(run, keys[order[right]]),
						      keys[spare[left]]);

		order[next] = (descending ? ahead > 0 : ahead < 0) ? order[right++] : spare[left++];
	}
}

/* What the item is ordered by. Each attribute is a path, and several make a list. */
static struct value key_of(struct run *run, struct value item, const struct value *paths,
			   bool any_case)
{
	struct value *parts = paths->count > 1 ? run_alloc(run, paths->count, sizeof *parts) : NULL;
	struct value key = item;

	for (size_t i = 0; i < paths->count && key.kind != VALUE_MISSING; i++) {
		key = follow_path(run, item, &paths->items[i]);
		if (any_case && key.kind == VALUE_TEXT)
			key = value_in_lower_case(run, key);
		if (parts)
			parts[i] = key;
	}
	return parts && key.kind != VALUE_MISSING ? value_list(parts, paths->count) : key;
}

static struct value read_paths(struct run *run, const struct value *attribute)
{
	struct value names =
		attribute ? split_text(run, print_plain(run, attribute), ",", -1) : NONE;
	size_t count = names.count ? names.count : 1;
	struct value *paths = run_alloc(run, count, sizeof *paths);

	for (size_t i = 0; i < count; i++)
		paths[i] = read_path(run, names.count ? &names.items[i] : NULL);
	return value_list(paths, count);
}

/* Leaves out the items whose key is missing. False for what is no list. */
static bool rank(struct run *run, const struct value *input, const struct value *attribute,
		 bool any_case, bool descending, struct ranking *out)
{
	struct value list = value_as_list(run, input), paths = read_paths(run, attribute);

	*out = (struct ranking){ .list = list,
				 .keys = value_new_items(run, list.count),
				 .order = run_try_alloc(run, 2 * list.count, sizeof *out->order) };
	if (list.kind != VALUE_LIST || !out->keys || !out->order)
		return false;
	for (size_t i = 0; i < list.count && !run_is_spent(run); i++) {
		out->keys[i] = key_of(run, value_item(run, &list, i), &paths, any_case);
		if (!value_is_none(&out->keys[i]))
			out->order[out->count++] = i;
	}
	sort(run, out->keys, descending, out->order, out->order + list.count, out->count);
	return !run_is_spent(run);
}

static struct value sorted(struct run *run, const struct value *input,
			   const struct value *attribute, bool any_case, bool descending)
{
	struct ranking ranking;

	if (!rank(run, input, attribute, any_case, descending, &ranking))
		return MISSING;
	/* The keys are no longer needed, so the result reuses their memory. */
	for (size_t i = 0; i < ranking.count; i++)
		ranking.keys[i] = value_item(run, &ranking.list, ranking.order[i]);
	return value_list(ranking.keys, ranking.count);
}

static struct value filter_sort(const struct call *call)
{
	return sorted(call->run, &call->input, call->arguments[2], !call_flag(call, 1),
		      call_flag(call, 0));
}

static struct value filter_dictsort(const struct call *call)
{
	struct value pairs = filter_items(call);
	struct value index = value_number(strcmp(call_text(call, 1, "key"), "value") == 0);

	return sorted(call->run, &pairs, &index, !call_flag(call, 0), call_flag(call, 2));
}

/* Missing items are all alike, unless they were sent as different words. */
static void mark_missing_repeats(struct run *run, const struct ranking *ranking, bool *repeats)
{
	struct dictionary seen = { 0 };

	for (size_t i = 0; i < ranking->list.count && !run_is_spent(run); i++) {
		const struct value *key = &ranking->keys[i];
		size_t count = seen.count;

		if (value_is_none(key)) {
			value_put(run, &seen, key->word ? value_text(key->word) : NONE, NONE);
			repeats[i] = seen.count == count;
		}
	}
}

/* Sorting first keeps this far from quadratic. */
static struct value filter_unique(const struct call *call)
{
	struct run *run = call->run;
	struct value firsts = value_list(NULL, 0);
	struct ranking ranking;

	if (!rank(run, &call->input, call->arguments[1], !call_flag(call, 0), false, &ranking))
		return MISSING;

	bool *repeats = run_alloc(run, ranking.list.count, sizeof *repeats);

	mark_missing_repeats(run, &ranking, repeats);
	for (size_t i = 1; i < ranking.count; i++)
		repeats[ranking.order[i]] = values_equal(run, &ranking.keys[ranking.order[i - 1]],
							 &ranking.keys[ranking.order[i]]);
	for (size_t i = 0; i < ranking.list.count; i++)
		if (!repeats[i])
			value_append(run, &firsts, value_item(run, &ranking.list, i));
	return firsts;
}

/* Without an attribute, one missing item leaves the result unknown. */
static struct value filter_extreme(const struct call *call)
{
	struct run *run = call->run;
	enum operation beats = call->variant;
	struct value best = MISSING, best_key = MISSING, path = read_path(run, call->arguments[0]);

	if (call->input.kind != VALUE_LIST)
		return MISSING;
	for (size_t i = 0; i < call->input.count && !run_is_spent(run); i++) {
		struct value item = value_item(run, &call->input, i);
		struct value key = follow_path(run, item, &path);

		if (call->arguments[0] && value_is_none(&key))
			continue;

		struct value wins = best.kind == VALUE_MISSING ? value_bool(true)
							       : compare(run, beats, key, best_key);

		if (wins.kind == VALUE_MISSING || key.kind == VALUE_MISSING)
			return MISSING;
		if (wins.number != 0) {
			best = item;
			best_key = key;
		}
	}
	return best;
}

static struct value filter_median(const struct call *call)
{
	struct run *run = call->run;
	struct value list = call->input.kind == VALUE_LIST
				    ? sorted(run, &call->input, NULL, false, false)
				    : MISSING;
	double low, high;

	if (!list.count || !value_as_number(run, &list.items[list.count - 1], &high) ||
	    !value_as_number(run, &list.items[(list.count - 1) / 2], &low) ||
	    !value_as_number(run, &list.items[list.count / 2], &high))
		return MISSING;
	return list.count % 2 ? list.items[list.count / 2] : value_number((low + high) / 2);
}

static struct value filter_reverse(const struct call *call)
{
	struct value whole =
		call->input.text ? call->input : value_as_list(call->run, &call->input);

	return slice(call->run, whole, NONE, NONE, value_number(-1));
}

static const struct filter rows[] = {
	{ "sort", "reverse, case_sensitive, attribute", 0, AS_FILTER, 0, 0, filter_sort },
	{ "dictsort", "case_sensitive, by, reverse", 0, AS_FILTER, READS_FIELDS, 0,
	  filter_dictsort },
	{ "unique", "case_sensitive, attribute", 0, AS_FILTER, 0, 0, filter_unique },
	{ "reverse", "", 0, AS_FILTER, 0, 0, filter_reverse },
	{ "median", "default", 0, AS_EITHER, ARGUMENTS_AS_LIST | HAS_DEFAULT, 0, filter_median },
	{ "min", "attribute", 0, AS_EITHER, ARGUMENTS_AS_LIST, OP_LESS, filter_extreme },
	{ "max", "attribute", 0, AS_EITHER, ARGUMENTS_AS_LIST, OP_GREATER, filter_extreme },
};

const struct filter_table order_filters = { rows, ARRAY_LEN(rows) };
