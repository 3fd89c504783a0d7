/* Filters that make or read dictionaries. */
#include "proto/base/alloc.h"
#include "template/collection.h"
#include "template/filters.h"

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

	if (found.kind != VALUE_MISSING || (key->kind == VALUE_MISSING && !key->is_state))
		return found;
	if (call->arguments[1])
		return *call->arguments[1];
	return found.from.datum ? found : NONE;
}

static const struct filter rows[] = {
	{ "dict", "...", 0, AS_FUNCTION, NO_INPUT | TAKES_KEYWORDS | SEES_MISSING, filter_dict },
	{ "namespace", "...", 0, AS_FUNCTION, NO_INPUT | TAKES_KEYWORDS | SEES_ALL | ARGUMENTS_TICK,
	  filter_namespace },
	{ "items", "", 0, AS_FILTER | AS_METHOD, READS_FIELDS, filter_items },
	{ "keys", "", 0, AS_METHOD, READS_FIELDS, filter_keys },
	{ "values", "", 0, AS_METHOD, READS_FIELDS, filter_values },
	{ "get", "key, default", 1, AS_METHOD, READS_FIELDS | SEES_MISSING, filter_get },
};

const struct filter_table object_filters = { rows, ARRAY_LEN(rows) };
