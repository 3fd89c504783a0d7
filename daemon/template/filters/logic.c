/* Defaults, choices and tests. */
#include <math.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "template/number.h"
#include "template/value/operators.h"

static struct value filter_default(const struct call *call)
{
	const struct value *fallback = call->arguments[0];

	if (call->arguments[1])
		value_snapshot(call->run, *call->arguments[1]);

	bool strict = call_flag(call, 1);
	struct value input = strict ? value_snapshot(call->run, call->input) : call->input;

	if (strict ? value_is_true(call->run, &input) : value_is_defined(&input))
		return input;
	return fallback ? *fallback : value_text("");
}

/* In Home Assistant this fails for what is undefined, which is missing here already. */
static struct value filter_is_defined(const struct call *call)
{
	return call->input;
}

static struct value filter_iif(const struct call *call)
{
	struct value condition = value_known(value_snapshot(call->run, call->input));

	if (value_is_none(&condition) && call->arguments[2])
		return *call->arguments[2];
	if (condition.kind == VALUE_MISSING)
		return missing_from(&condition);

	bool truth = value_is_true(call->run, &condition);
	const struct value *result = call->arguments[truth ? 0 : 1];

	return result ? *result : value_bool(truth);
}

static struct value filter_bool(const struct call *call)
{
	static const char words[][8] = { "false", "true", "no",	     "yes",
					 "off",	  "on",	  "disable", "enable" };
	double number;

	if (value_as_number(call->run, &call->input, &number))
		return value_bool(number != 0);
	for (size_t i = 0; call->input.text && i < ARRAY_LEN(words); i++)
		if (strcasecmp(call->input.text, words[i]) == 0)
			return value_bool(i % 2);
	return MISSING;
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

static struct value test_string(const struct call *call)
{
	return value_bool(value_is_text(&call->input));
}

static struct value test_boolean(const struct call *call)
{
	return value_bool(call->input.kind == VALUE_BOOL);
}

static struct value test_true(const struct call *call)
{
	return value_bool(call->input.kind == VALUE_BOOL && call->input.number != 0);
}

static struct value test_false(const struct call *call)
{
	return value_bool(call->input.kind == VALUE_BOOL && call->input.number == 0);
}

static struct value test_mapping(const struct call *call)
{
	return value_bool(call->input.kind == VALUE_OBJECT);
}

static struct value test_iterable(const struct call *call)
{
	enum value_kind kind = call->input.kind;

	return value_bool(kind == VALUE_LIST || kind == VALUE_OBJECT || kind == VALUE_TEXT);
}

static struct value has_remainder(const struct call *call, struct value divisor, double remainder)
{
	double number;

	if (!value_as_number(call->run, &call->input, &number) ||
	    !value_as_number(call->run, &divisor, &divisor.number) || divisor.number == 0)
		return MISSING;
	return value_bool(fabs(fmod(number, divisor.number)) == remainder);
}

static struct value test_even(const struct call *call)
{
	return has_remainder(call, value_number(2), 0);
}

static struct value test_odd(const struct call *call)
{
	return has_remainder(call, value_number(2), 1);
}

static struct value test_divisible(const struct call *call)
{
	return has_remainder(call, *call->arguments[0], 0);
}

static struct value compared(const struct call *call, enum operation operation)
{
	return compare(call->run, operation, call->input, *call->arguments[0]);
}

static struct value test_equal(const struct call *call)
{
	return compared(call, OP_EQUAL);
}

static struct value test_unequal(const struct call *call)
{
	return compared(call, OP_UNEQUAL);
}

static struct value test_less(const struct call *call)
{
	return compared(call, OP_LESS);
}

static struct value test_at_most(const struct call *call)
{
	return compared(call, OP_AT_MOST);
}

static struct value test_greater(const struct call *call)
{
	return compared(call, OP_GREATER);
}

static struct value test_at_least(const struct call *call)
{
	return compared(call, OP_AT_LEAST);
}

static struct value test_in(const struct call *call)
{
	return compared(call, OP_IN);
}

static struct value test_contains(const struct call *call)
{
	return compare(call->run, OP_IN, *call->arguments[0], call->input);
}

#define CHOOSES (TAKES_ALL | TICKING_ARGUMENTS)
#define LIKE_OPERATOR (TAKES_MISSING | TAKES_TICKING | TICKING_ARGUMENTS)

static const struct filter rows[] = {
	{ "default", "default_value, boolean", 0, AS_FILTER, CHOOSES, filter_default },
	{ "d", "default_value, boolean", 0, AS_FILTER, CHOOSES, filter_default },
	{ "is_defined", "", 0, AS_FILTER, TAKES_ALL, filter_is_defined },
	{ "iif", "if_true, if_false, if_none", 0, AS_EITHER, CHOOSES, filter_iif },
	{ "bool", "default", 0, AS_EITHER, HAS_DEFAULT, filter_bool },

	{ "defined", "", 0, AS_TEST, TAKES_ALL, test_defined },
	{ "undefined", "", 0, AS_TEST, TAKES_ALL, test_undefined },
	{ "none", "", 0, AS_TEST, TAKES_ALL, test_none },
	{ "number", "", 0, AS_TEST, TAKES_ALL, test_number },
	{ "is_number", "", 0, AS_EITHER | AS_TEST, TAKES_ALL, test_number },
	{ "string", "", 0, AS_TEST, TAKES_ALL, test_string },
	{ "boolean", "", 0, AS_TEST, TAKES_ALL, test_boolean },
	{ "mapping", "", 0, AS_TEST, TAKES_ALL, test_mapping },
	{ "iterable", "", 0, AS_TEST, TAKES_ALL, test_iterable },
	{ "true", "", 0, AS_TEST, 0, test_true },
	{ "false", "", 0, AS_TEST, 0, test_false },
	{ "even", "", 0, AS_TEST, 0, test_even },
	{ "odd", "", 0, AS_TEST, 0, test_odd },
	{ "divisibleby", "num", 1, AS_TEST, 0, test_divisible },

	{ "==", "other", 1, AS_TEST, LIKE_OPERATOR, test_equal },
	{ "eq", "other", 1, AS_TEST, LIKE_OPERATOR, test_equal },
	{ "equalto", "other", 1, AS_TEST, LIKE_OPERATOR, test_equal },
	{ "!=", "other", 1, AS_TEST, LIKE_OPERATOR, test_unequal },
	{ "ne", "other", 1, AS_TEST, LIKE_OPERATOR, test_unequal },
	{ "<", "other", 1, AS_TEST, LIKE_OPERATOR, test_less },
	{ "lt", "other", 1, AS_TEST, LIKE_OPERATOR, test_less },
	{ "lessthan", "other", 1, AS_TEST, LIKE_OPERATOR, test_less },
	{ "<=", "other", 1, AS_TEST, LIKE_OPERATOR, test_at_most },
	{ "le", "other", 1, AS_TEST, LIKE_OPERATOR, test_at_most },
	{ ">", "other", 1, AS_TEST, LIKE_OPERATOR, test_greater },
	{ "gt", "other", 1, AS_TEST, LIKE_OPERATOR, test_greater },
	{ "greaterthan", "other", 1, AS_TEST, LIKE_OPERATOR, test_greater },
	{ ">=", "other", 1, AS_TEST, LIKE_OPERATOR, test_at_least },
	{ "ge", "other", 1, AS_TEST, LIKE_OPERATOR, test_at_least },
	{ "in", "seq", 1, AS_TEST, LIKE_OPERATOR, test_in },
	{ "contains", "value", 1, AS_FILTER | AS_TEST, LIKE_OPERATOR, test_contains },
};

const struct filter_table logic_filters = { rows, ARRAY_LEN(rows) };
