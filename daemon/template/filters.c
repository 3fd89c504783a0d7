#include "template/filters.h"

#include "proto/base/alloc.h"

enum { STEPS_A_CALL = 2 };

static struct value filter_default(const struct call *call)
{
	const struct value *fallback = call->arguments[0], *also_if_false = call->arguments[1];
	bool strict = also_if_false && value_is_true(call->run, also_if_false);
	struct value input = strict ? value_settle(call->run, call->input) : call->input;

	if (strict ? value_is_true(call->run, &input) : value_is_defined(&input))
		return input;
	return fallback ? *fallback : value_text("");
}

static struct value test_defined(const struct call *call)
{
	return value_bool(value_is_defined(&call->input));
}

static struct value test_undefined(const struct call *call)
{
	return value_bool(!value_is_defined(&call->input));
}

static struct value test_none(const struct call *call)
{
	return value_bool(value_is_none(&call->input));
}

static struct value test_number(const struct call *call)
{
	double number;

	return value_bool(value_as_number(call->run, &call->input, &number));
}

#define SEES_ALL (SEES_MISSING | SEES_TICKS | SEES_PIECES)

static const struct filter filters[] = {
	{ "round", "precision, method", 0, AS_FILTER | AS_FUNCTION, SEES_TICKS, filter_round },
	{ "int", "default, base", 0, AS_FILTER | AS_FUNCTION, SEES_MISSING | SEES_TICKS,
	  filter_int },
	{ "float", "default", 0, AS_FILTER | AS_FUNCTION, SEES_MISSING | SEES_TICKS, filter_float },
	{ "abs", "", 0, AS_FILTER | AS_FUNCTION, 0, filter_abs },
	{ "si", "unit", 0, AS_FILTER, 0, filter_si },
	{ "default", "default_value, boolean", 0, AS_FILTER, SEES_ALL, filter_default },

	{ "upper", "", 0, AS_FILTER | AS_METHOD, 0, filter_upper },
	{ "lower", "", 0, AS_FILTER | AS_METHOD, 0, filter_lower },
	{ "title", "", 0, AS_FILTER | AS_METHOD, 0, filter_title },
	{ "capitalize", "", 0, AS_FILTER | AS_METHOD, 0, filter_capitalize },
	{ "trim", "chars", 0, AS_FILTER, 0, filter_trim },
	{ "strip", "chars", 0, AS_METHOD, 0, filter_trim },
	{ "replace", "old, new, count", 2, AS_FILTER | AS_METHOD, 0, filter_replace },
	{ "string", "", 0, AS_FILTER, 0, filter_string },
	{ "format", "...", 0, AS_FILTER, 0, filter_format },

	{ "range", "start, stop, step", 1, AS_FUNCTION, NO_INPUT, filter_range },
	{ "dict", "...", 0, AS_FUNCTION, NO_INPUT | TAKES_KEYWORDS | SEES_MISSING, filter_dict },
	{ "namespace", "...", 0, AS_FUNCTION, NO_INPUT | TAKES_KEYWORDS | SEES_ALL | ARGUMENTS_TICK,
	  filter_namespace },
	{ "items", "", 0, AS_FILTER | AS_METHOD, READS_FIELDS, filter_items },
	{ "keys", "", 0, AS_METHOD, READS_FIELDS, filter_keys },
	{ "values", "", 0, AS_METHOD, READS_FIELDS, filter_values },
	{ "get", "key, default", 1, AS_METHOD, READS_FIELDS | SEES_MISSING, filter_get },
	{ "length", "", 0, AS_FILTER, 0, filter_length },
	{ "join", "d", 0, AS_FILTER, 0, filter_join },
	{ "split", "sep", 0, AS_METHOD, 0, filter_split },
	{ "min", "", 0, AS_FILTER | AS_FUNCTION, 0, filter_min },
	{ "max", "", 0, AS_FILTER | AS_FUNCTION, 0, filter_max },

	{ "now", "", 0, AS_FUNCTION, NO_INPUT, filter_now },
	{ "strftime", "format", 1, AS_FILTER | AS_METHOD, 0, filter_strftime },
	{ "weekday", "", 0, AS_METHOD, 0, filter_weekday },
	{ "isoweekday", "", 0, AS_METHOD, 0, filter_isoweekday },
	{ "timestamp", "", 0, AS_METHOD, 0, filter_timestamp },
	{ "as_timestamp", "", 0, AS_FILTER | AS_FUNCTION, 0, filter_timestamp },
	{ "age", "", 0, AS_FILTER, SEES_MISSING, filter_age },
	{ "duration", "", 0, AS_FILTER, SEES_TICKS, filter_duration },

	{ "left", "width", 1, AS_FILTER, SEES_MISSING | SEES_PIECES, filter_left },
	{ "right", "width", 1, AS_FILTER, SEES_MISSING | SEES_PIECES, filter_right },
	{ "center", "width", 1, AS_FILTER, SEES_MISSING | SEES_PIECES, filter_center },
	{ "scroll", "", 0, AS_FILTER, SEES_MISSING, filter_scroll },
	{ "bar", "min, max, cells", 2, AS_FILTER, SEES_MISSING, filter_bar },
	{ "spark", "window, cells", 1, AS_FILTER, 0, NULL },
	{ "big", "", 0, AS_FILTER, SEES_MISSING, filter_big },
	{ "icon", "name", 1, AS_FUNCTION, NO_INPUT, filter_icon },

	{ "defined", "", 0, AS_TEST, SEES_ALL, test_defined },
	{ "undefined", "", 0, AS_TEST, SEES_ALL, test_undefined },
	{ "none", "", 0, AS_TEST, SEES_ALL, test_none },
	{ "number", "", 0, AS_TEST, SEES_ALL, test_number },
};

const struct filter *filter_at(size_t index)
{
	return index < ARRAY_LEN(filters) ? &filters[index] : NULL;
}

const char *template_filter_name(size_t index)
{
	return index < ARRAY_LEN(filters) ? filters[index].name : NULL;
}

bool filter_can_take(const struct filter *filter, const struct value *value)
{
	if (value->kind == VALUE_MISSING)
		return filter->traits & SEES_MISSING;
	return value->kind != VALUE_PIECES || filter->traits & SEES_PIECES;
}

struct value filter_call(const struct filter *filter, struct call *call)
{
	bool possible = filter_can_take(filter, &call->input) && run_spend(call->run, STEPS_A_CALL);
	struct value result = missing_from(&call->input);

	for (size_t i = 0; i < ARGUMENT_SLOTS; i++)
		possible = possible &&
			   (!call->arguments[i] || filter_can_take(filter, call->arguments[i]));
	if (possible) {
		if (!(filter->traits & SEES_TICKS))
			call->input = value_settle(call->run, call->input);
		result = filter->apply(call);
	}
	if (result.kind == VALUE_MISSING && (filter->traits & COMPARES || filter->forms & AS_TEST))
		return UNDECIDED;
	return result;
}
