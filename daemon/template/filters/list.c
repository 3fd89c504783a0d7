/* Filters that make or read dictionaries and lists. Those that sort are in order.c. */
#include <limits.h>
#include <sys/param.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "template/value/operators.h"
#include "text/text.h"

enum { FIRST, LAST };
enum { REJECT, SELECT };

/* Takes a dictionary or a list of pairs. */
static void put_all(struct run *run, struct dictionary *dictionary, const struct value *more)
{
	struct value pairs = *more;

	if (more->kind == VALUE_OBJECT)
		pairs = filter_items(&(struct call){ .run = run, .input = *more });
	for (size_t i = 0; pairs.kind == VALUE_LIST && i < pairs.count && !run_is_spent(run); i++) {
		struct value pair = value_item(run, &pairs, i);

		if (pair.kind == VALUE_LIST && pair.count == 2)
			value_put(run, dictionary, value_item(run, &pair, 0),
				  value_item(run, &pair, 1));
	}
}

static struct dictionary *collect_arguments(const struct call *call)
{
	struct dictionary *dictionary = run_alloc(call->run, 1, sizeof *dictionary);

	for (size_t i = 0; i < MAX_FILTER_ARGUMENTS && call->arguments[i]; i++) {
		if (call->keywords[i])
			value_put(call->run, dictionary, value_text(call->keywords[i]),
				  *call->arguments[i]);
		else
			put_all(call->run, dictionary, call->arguments[i]);
	}
	return dictionary;
}

static struct value filter_namespace(const struct call *call)
{
	return (struct value){ .kind = VALUE_NAMESPACE, .dictionary = collect_arguments(call) };
}

static struct value filter_dict(const struct call *call)
{
	if (call->arguments[0] && !call->keywords[0] && call->arguments[0]->kind == VALUE_MISSING)
		return MISSING;

	const struct dictionary *dictionary = collect_arguments(call);

	return value_object(dictionary->pairs, dictionary->count);
}

static struct value list_entries(const struct call *call, bool with_keys)
{
	if (call->input.kind != VALUE_OBJECT)
		return MISSING;

	struct value entries = value_entries(call->run, &call->input);
	struct value *items = value_new_items(call->run, entries.count);

	if (!items)
		return MISSING;
	for (size_t i = 0; i < entries.count; i++)
		items[i] =
			with_keys ? value_list(&entries.items[2 * i], 2) : entries.items[2 * i + 1];
	return value_list(items, entries.count);
}

struct value filter_items(const struct call *call)
{
	return list_entries(call, true);
}

static struct value filter_values(const struct call *call)
{
	return list_entries(call, false);
}

static struct value filter_keys(const struct call *call)
{
	return call->input.kind == VALUE_OBJECT ? value_as_list(call->run, &call->input) : MISSING;
}

static struct value filter_get(const struct call *call)
{
	const struct value *key = call->arguments[0];

	if (call->input.kind != VALUE_OBJECT)
		return MISSING;

	struct value found = value_member(call->run, &call->input, key);

	if (found.kind != VALUE_MISSING ||
	    (key->kind == VALUE_MISSING && !key->is_state && !key->known_none))
		return found;
	if (call->arguments[1])
		return *call->arguments[1];
	return found.from.datum ? found : NONE;
}

static struct value filter_length(const struct call *call)
{
	const struct value *input = &call->input;

	if (input->text)
		return value_number((double)text_count(input->text));
	if (input->kind == VALUE_OBJECT)
		return value_number((double)value_count_members(call->run, input, SIZE_MAX));
	return input->kind == VALUE_LIST ? value_number((double)input->count) : MISSING;
}

static struct value filter_range(const struct call *call)
{
	int numbers[] = { 0, 0, 1 };

	for (size_t i = 0; i < ARRAY_LEN(numbers); i++)
		if (!call_int(call, i, INT_MIN, INT_MAX, &numbers[i]))
			return MISSING;

	int64_t start = call->arguments[1] ? numbers[0] : 0, step = numbers[2];
	int64_t stop = call->arguments[1] ? numbers[1] : numbers[0];

	if (step == 0)
		return MISSING;

	int64_t count = (stop - start + step + (step < 0 ? 1 : -1)) / step;
	size_t length = count < 0 ? 0 : (size_t)count;
	struct value *items = value_new_items(call->run, length);

	if (!items)
		return MISSING;
	for (size_t i = 0; i < length; i++)
		items[i] = value_number((double)(start + (int64_t)i * step));
	return value_list(items, length);
}

static struct value filter_list(const struct call *call)
{
	return value_as_list(call->run, &call->input);
}

static struct value filter_end(const struct call *call)
{
	struct value whole = call->input.text ? call->input : filter_list(call);
	struct value key = value_number(call->variant == FIRST ? 0 : -1);

	return subscript(call->run, whole, &key);
}

struct value filter_join(const struct call *call)
{
	struct run *run = call->run;
	struct value list = filter_list(call), path = read_path(run, call->arguments[1]);
	const char *separator = call->arguments[0] ? print_plain(run, call->arguments[0]) : "";
	struct strbuf out = { 0 };

	if (list.kind != VALUE_LIST)
		return MISSING;
	for (size_t i = 0; i < list.count && out.length <= run->max_text && !run_is_spent(run);
	     i++) {
		struct value item = follow_path(run, value_item(run, &list, i), &path);

		if (i)
			strbuf_puts(&out, separator);
		print_value(run, &item, &out);
	}
	return value_take_text(run, &out);
}

static struct value method_join(const struct call *call)
{
	return filter_join(&(struct call){
		.run = call->run, .input = *call->arguments[0], .arguments = { &call->input } });
}

static struct value filter_split(const struct call *call)
{
	const char *separator = call_text(call, 0, NULL);
	int most = -1;

	if ((separator && !*separator) || !call_int(call, 1, -1, INT_MAX, &most))
		return MISSING;
	return split_text(call->run, print_plain(call->run, &call->input), separator, most);
}

static struct value filter_index(const struct call *call)
{
	for (size_t i = 0; call->input.kind == VALUE_LIST && i < call->input.count; i++) {
		struct value item = value_item(call->run, &call->input, i);

		if (values_equal(call->run, &item, call->arguments[0]))
			return value_number((double)i);
	}
	return MISSING;
}

/* Skips what is missing, and counts the rest. */
static struct value add_up(const struct call *call, const struct value *attribute,
			   struct value total, size_t *count)
{
	struct run *run = call->run;
	struct value path = read_path(run, attribute);

	if (call->input.kind != VALUE_LIST)
		return MISSING;
	for (size_t i = 0; i < call->input.count && !run_is_spent(run); i++) {
		struct value item = follow_path(run, value_item(run, &call->input, i), &path);

		if (value_is_none(&item))
			continue;
		item.joins = total.joins = false;
		total = operate(run, OP_ADD, total, item);
		++*count;
	}
	return total;
}

static struct value filter_sum(const struct call *call)
{
	size_t count = 0;

	return add_up(call, call->arguments[0],
		      call->arguments[1] ? *call->arguments[1] : value_number(0), &count);
}

static struct value filter_average(const struct call *call)
{
	size_t count = 0;
	struct value total = add_up(call, NULL, value_number(0), &count);

	if (total.kind != VALUE_MISSING && !count)
		return missing_because(call->run, "the list has no numbers");
	return operate(call->run, OP_DIVIDE, total, value_number((double)count));
}

/* The filter or test that the call names, applied to one item. */
static struct value apply_inner(const struct call *call, struct value item)
{
	struct call inner = *call;

	inner.input = item;
	inner.arguments[ATTRIBUTE_ARGUMENT] = NULL;
	for (size_t i = 0; i < MAX_FILTER_ARGUMENTS; i++)
		if (inner.arguments[i])
			value_charge(call->run, *inner.arguments[i]);
	return value_snapshot(call->run, value_charge(call->run, filter_call(call->inner, &inner)));
}

/* An item whose test is undecided is dropped, by select and by reject. */
static struct value filter_pick(const struct call *call)
{
	struct run *run = call->run;
	bool wanted = call->variant == SELECT;
	struct value list = filter_list(call), picked = value_list(NULL, 0);
	struct value path = read_path(run, call->arguments[ATTRIBUTE_ARGUMENT]);

	for (size_t i = 0; i < list.count && !run_is_spent(run); i++) {
		struct value item = value_item(run, &list, i),
			     verdict = follow_path(run, item, &path);

		if (call->inner)
			verdict = apply_inner(call, verdict);
		/* While Home Assistant is away, a list of its entities would be wrong. */
		if (verdict.undecided && call->inner && call->inner->flags & READS_ENTITY)
			return verdict;
		if (!verdict.undecided && value_is_true(run, &verdict) == wanted)
			value_append(run, &picked, item);
	}
	return list.kind == VALUE_LIST ? picked : MISSING;
}

static struct value filter_map(const struct call *call)
{
	struct run *run = call->run;
	struct value list = filter_list(call), *results = value_new_items(run, list.count);
	struct value path = read_path(run, call->inner ? NULL : call->arguments[0]);

	if (list.kind != VALUE_LIST || !results)
		return MISSING;
	for (size_t i = 0; i < list.count && !run_is_spent(run); i++) {
		results[i] = follow_path(run, value_item(run, &list, i), &path);
		if (call->inner)
			results[i] = apply_inner(call, results[i]);
		else if (results[i].kind == VALUE_MISSING && call->arguments[1])
			results[i] = *call->arguments[1];
	}
	return value_list(results, list.count);
}

/* A list of so many items from start on, and the filler after them until it has length. */
static struct value group_of(const struct call *call, const struct value *list, size_t start,
			     size_t count, size_t length)
{
	const struct value *filler = call->arguments[1];

	if (!filler || filler->kind == VALUE_NONE)
		length = count;

	struct value *items = value_new_items(call->run, length);

	for (size_t i = 0; items && i < length; i++)
		items[i] = i < count ? value_item(call->run, list, start + i) : *filler;
	return items ? value_list(items, length) : MISSING;
}

/* Groups of the given size. */
static struct value filter_batch(const struct call *call)
{
	struct value list = filter_list(call), groups = value_list(NULL, 0);
	int given;

	if (list.kind != VALUE_LIST ||
	    !value_as_int(call->run, call->arguments[0], 1, INT_MAX, &given))
		return MISSING;

	size_t size = (size_t)given;

	for (size_t start = 0; start < list.count && !run_is_spent(call->run); start += size)
		value_append(call->run, &groups,
			     group_of(call, &list, start, MIN(list.count - start, size), size));
	return groups;
}

/* The given number of groups. As in Jinja, each that has no extra item gets one filler. */
static struct value filter_slice(const struct call *call)
{
	struct value list = filter_list(call), groups = value_list(NULL, 0);
	int given;

	if (list.kind != VALUE_LIST ||
	    !value_as_int(call->run, call->arguments[0], 1, INT_MAX, &given))
		return MISSING;

	size_t size = list.count / (size_t)given, extra = list.count % (size_t)given;

	for (size_t i = 0, start = 0; i < (size_t)given && !run_is_spent(call->run); i++) {
		size_t count = size + (i < extra);

		value_append(call->run, &groups, group_of(call, &list, start, count, size + 1));
		start += count;
	}
	return groups;
}

#define TESTS (NAMES_TEST | TICKING_ARGUMENTS)

static const struct filter rows[] = {
	{ "range", "start, stop, step", 1, AS_FUNCTION, NO_INPUT, 0, filter_range },
	{ "length", "", 0, AS_FILTER, 0, 0, filter_length },
	{ "count", "", 0, AS_FILTER, 0, 0, filter_length },
	{ "list", "", 0, AS_FILTER, 0, 0, filter_list },
	{ "first", "", 0, AS_FILTER, 0, FIRST, filter_end },
	{ "last", "", 0, AS_FILTER, 0, LAST, filter_end },
	{ "join", "d, attribute", 0, AS_FILTER, 0, 0, filter_join },
	{ "join", "list", 1, AS_METHOD, 0, 0, method_join },
	{ "split", "sep, maxsplit", 0, AS_METHOD, 0, 0, filter_split },
	{ "index", "value", 1, AS_METHOD, 0, 0, filter_index },
	{ "sum", "attribute, start", 0, AS_FILTER, 0, 0, filter_sum },
	{ "average", "default", 0, AS_EITHER, ARGUMENTS_AS_LIST | HAS_DEFAULT, 0, filter_average },
	{ "select", "test, ...", 0, AS_FILTER, TESTS, SELECT, filter_pick },
	{ "reject", "test, ...", 0, AS_FILTER, TESTS, REJECT, filter_pick },
	{ "selectattr", "attribute, test, ...", 0, AS_FILTER, TESTS | NAMES_ATTRIBUTE, SELECT,
	  filter_pick },
	{ "rejectattr", "attribute, test, ...", 0, AS_FILTER, TESTS | NAMES_ATTRIBUTE, REJECT,
	  filter_pick },
	{ "map", "filter, ...", 0, AS_FILTER, NAMES_FILTER, 0, filter_map },
	{ "map", "attribute, default", 1, AS_FILTER, 0, 0, filter_map },
	{ "batch", "linecount, fill_with", 1, AS_FILTER, 0, 0, filter_batch },
	{ "slice", "slices, fill_with", 1, AS_FILTER, 0, 0, filter_slice },
	{ "dict", "...", 0, AS_FUNCTION, NO_INPUT | TAKES_KEYWORDS | TAKES_MISSING, 0,
	  filter_dict },
	{ "namespace", "...", 0, AS_FUNCTION,
	  NO_INPUT | TAKES_KEYWORDS | TAKES_ALL | TICKING_ARGUMENTS, 0, filter_namespace },
	{ "items", "", 0, AS_FILTER | AS_METHOD, READS_FIELDS, 0, filter_items },
	{ "keys", "", 0, AS_METHOD, READS_FIELDS, 0, filter_keys },
	{ "values", "", 0, AS_METHOD, READS_FIELDS, 0, filter_values },
	{ "get", "key, default", 1, AS_METHOD, READS_FIELDS | TAKES_MISSING, 0, filter_get },
};

const struct filter_table list_filters = { rows, ARRAY_LEN(rows) };
