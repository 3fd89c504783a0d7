/* Defaults, choices and tests. */
#include <math.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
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

/* The variant is true for `defined`, and false for `undefined`. */
static struct value test_defined(const struct call *call)
{
	return value_bool(value_is_defined(&call->input) == call->variant);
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

static struct value test_kind(const struct call *call)
{
	return value_bool(call->input.kind == call->variant);
}

static struct value test_truth(const struct call *call)
{
	return value_bool(call->input.kind == VALUE_BOOL &&
			  (call->input.number != 0) == call->variant);
}

static struct value test_iterable(const struct call *call)
{
	enum value_kind kind = call->input.kind;

	return value_bool(kind == VALUE_LIST || kind == VALUE_OBJECT || kind == VALUE_TEXT);
}

/* Whether a division by the argument, or else by 2, leaves the variant as its remainder. */
static struct value test_remainder(const struct call *call)
{
	double number, divisor = 2;

	if (!value_as_number(call->run, &call->input, &number) ||
	    (call->arguments[0] && !value_as_number(call->run, call->arguments[0], &divisor)) ||
	    divisor == 0)
		return MISSING;
	return value_bool(fabs(fmod(number, divisor)) == call->variant);
}

static struct value test_compare(const struct call *call)
{
	return compare(call->run, call->variant, call->input, *call->arguments[0]);
}

static struct value test_contains(const struct call *call)
{
	return compare(call->run, OP_IN, *call->arguments[0], call->input);
}

#define CHOOSES (TAKES_ALL | TICKING_ARGUMENTS)
#define LIKE_OPERATOR (TAKES_MISSING | TAKES_TICKING | TICKING_ARGUMENTS)

static const struct filter rows[] = {
	{ "default", "default_value, boolean", 0, AS_FILTER, CHOOSES, 0, filter_default },
	{ "d", "default_value, boolean", 0, AS_FILTER, CHOOSES, 0, filter_default },
	{ "is_defined", "", 0, AS_FILTER, TAKES_ALL, 0, filter_is_defined },
	{ "iif", "if_true, if_false, if_none", 0, AS_EITHER, CHOOSES, 0, filter_iif },
	{ "bool", "default", 0, AS_EITHER, HAS_DEFAULT, 0, filter_bool },

	{ "defined", "", 0, AS_TEST, TAKES_ALL, true, test_defined },
	{ "undefined", "", 0, AS_TEST, TAKES_ALL, false, test_defined },
	{ "none", "", 0, AS_TEST, TAKES_ALL, 0, test_none },
	{ "number", "", 0, AS_TEST, TAKES_ALL, 0, test_number },
	{ "is_number", "", 0, AS_EITHER | AS_TEST, TAKES_ALL, 0, test_number },
	{ "string", "", 0, AS_TEST, TAKES_ALL, 0, test_string },
	{ "boolean", "", 0, AS_TEST, TAKES_ALL, VALUE_BOOL, test_kind },
	{ "mapping", "", 0, AS_TEST, TAKES_ALL, VALUE_OBJECT, test_kind },
	{ "iterable", "", 0, AS_TEST, TAKES_ALL, 0, test_iterable },
	{ "true", "", 0, AS_TEST, 0, true, test_truth },
	{ "false", "", 0, AS_TEST, 0, false, test_truth },
	{ "even", "", 0, AS_TEST, 0, 0, test_remainder },
	{ "odd", "", 0, AS_TEST, 0, 1, test_remainder },
	{ "divisibleby", "num", 1, AS_TEST, 0, 0, test_remainder },

	{ "==", "other", 1, AS_TEST, LIKE_OPERATOR, OP_EQUAL, test_compare },
	{ "eq", "other", 1, AS_TEST, LIKE_OPERATOR, OP_EQUAL, test_compare },
	{ "equalto", "other", 1, AS_TEST, LIKE_OPERATOR, OP_EQUAL, test_compare },
	{ "!=", "other", 1, AS_TEST, LIKE_OPERATOR, OP_UNEQUAL, test_compare },
	{ "ne", "other", 1, AS_TEST, LIKE_OPERATOR, OP_UNEQUAL, test_compare },
	{ "<", "other", 1, AS_TEST, LIKE_OPERATOR, OP_LESS, test_compare },
	{ "lt", "other", 1, AS_TEST, LIKE_OPERATOR, OP_LESS, test_compare },
	{ "lessthan", "other", 1, AS_TEST, LIKE_OPERATOR, OP_LESS, test_compare },
	{ "<=", "other", 1, AS_TEST, LIKE_OPERATOR, OP_AT_MOST, test_compare },
	{ "le", "other", 1, AS_TEST, LIKE_OPERATOR, OP_AT_MOST, test_compare },
	{ ">", "other", 1, AS_TEST, LIKE_OPERATOR, OP_GREATER, test_compare },
	{ "gt", "other", 1, AS_TEST, LIKE_OPERATOR, OP_GREATER, test_compare },
	{ "greaterthan", "other", 1, AS_TEST, LIKE_OPERATOR, OP_GREATER, test_compare },
	{ ">=", "other", 1, AS_TEST, LIKE_OPERATOR, OP_AT_LEAST, test_compare },
	{ "ge", "other", 1, AS_TEST, LIKE_OPERATOR, OP_AT_LEAST, test_compare },
	{ "in", "seq", 1, AS_TEST, LIKE_OPERATOR, OP_IN, test_compare },
	{ "contains", "value", 1, AS_FILTER | AS_TEST, LIKE_OPERATOR, 0, test_contains },
};

const struct filter_table logic_filters = { rows, ARRAY_LEN(rows) };
