#include "template/filters/filters.h"

#include "proto/base/alloc.h"

enum { STEPS_PER_CALL = 2 };

static const struct filter_table *const tables[] = {
	&logic_filters,	 &number_filters, &text_filters,   &format_filters,
	&markup_filters, &regex_filters,  &list_filters,   &order_filters,
	&time_filters,	 &layout_filters, &entity_filters,
};

const struct filter *filter_at(size_t index)
{
	for (size_t i = 0; i < ARRAY_LEN(tables); i++) {
		if (index < tables[i]->count)
			return &tables[i]->rows[index];
		index -= tables[i]->count;
	}
	return NULL;
}

static bool can_take(const struct filter *filter, const struct value *value)
{
	if (value->kind == VALUE_MISSING)
		return filter->flags & TAKES_MISSING;
	return value->kind != VALUE_PIECES || filter->flags & TAKES_PIECES;
}

static bool prepare(const struct filter *filter, struct call *call)
{
	if (!can_take(filter, &call->input) || !run_spend(call->run, STEPS_PER_CALL))
		return false;
	for (size_t i = 0; i < DEFAULT_ARGUMENT; i++) {
		if (!call->arguments[i])
			continue;
		if (!can_take(filter, call->arguments[i]))
			return false;
		if (!(filter->flags & TICKING_ARGUMENTS))
			value_snapshot(call->run, *call->arguments[i]);
	}
	if (!(filter->flags & TAKES_TICKING))
		call->input = value_snapshot(call->run, call->input);
	return true;
}

struct value filter_call(const struct filter *filter, struct call *call)
{
	struct value result =
		prepare(filter, call) ? filter->apply(call) : missing_from(&call->input);

	if (result.kind != VALUE_MISSING)
		return result;
	if (filter->flags & HAS_DEFAULT && call->arguments[DEFAULT_ARGUMENT])
		return *call->arguments[DEFAULT_ARGUMENT];
	return filter->flags & COMPARES || filter->forms & AS_TEST ? UNDECIDED : result;
}

bool call_flag(const struct call *call, size_t position)
{
	return call->arguments[position] && value_is_true(call->run, call->arguments[position]);
}

const char *call_text(const struct call *call, size_t position, const char *otherwise)
{
	const struct value *argument = call->arguments[position];

	return argument && argument->kind != VALUE_NONE ? print_plain(call->run, argument)
							: otherwise;
}
