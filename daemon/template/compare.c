#include "template/compare.h"

#include <math.h>
#include <string.h>

#include "template/number.h"
#include "template/print.h"

static bool satisfies(enum operation operation, int order)
{
	switch (operation) {
	case OP_EQUAL:
		return order == 0;
	case OP_UNEQUAL:
		return order != 0;
	case OP_LESS:
		return order < 0;
	case OP_AT_MOST:
		return order <= 0;
	case OP_GREATER:
		return order > 0;
	default:
		return order >= 0;
	}
}

static bool are_equal(struct run *run, const struct value *a, const struct value *b)
{
	double x, y;

	if (value_as_number(run, a, &x) && value_as_number(run, b, &y)) {
		/* Long serial numbers differ in digits that a double does not hold. */
		if (x == y && fabs(x) >= 0x1p53 && a->text && b->text)
			return strcmp(a->text, b->text) == 0;
		return x == y;
	}
	if (a->text && b->text)
		return strcmp(a->text, b->text) == 0;
	if (a->kind != b->kind || a->count != b->count)
		return false;
	if (a->kind != VALUE_LIST && a->kind != VALUE_OBJECT)
		return a->kind != VALUE_PIECES;
	for (size_t i = 0; i < a->count; i++) {
		struct value of_a = value_item(run, a, i), of_b = value_item(run, b, i);

		if (!are_equal(run, &of_a, &of_b) ||
		    (a->kind == VALUE_OBJECT && strcmp(a->members[i].key, b->members[i].key) != 0))
			return false;
	}
	return true;
}

static struct value contains(struct run *run, const struct value *whole, const struct value *part)
{
	if (whole->kind == VALUE_OBJECT) {
		struct value member = value_member(run, whole, print_plain(run, part));

		return value_bool(value_is_defined(&member));
	}
	if (whole->text)
		return value_bool(strstr(whole->text, print_plain(run, part)) != NULL);
	if (whole->kind != VALUE_LIST)
		return MISSING;
	for (size_t i = 0; i < whole->count; i++) {
		struct value item = value_item(run, whole, i);

		if (are_equal(run, &item, part))
			return value_bool(true);
	}
	return value_bool(false);
}

/* Notes when a ticking number can first change the outcome of its comparison with bound. */
static void watch_crossing(struct run *run, const struct value *value, double bound,
			   bool same_when_equal)
{
	bool lands_on_bound =
		fabs(value->slope) == 1 && number_is_whole(value->number) && number_is_whole(bound);

	value_changes_at(run, value,
			 lands_on_bound && same_when_equal ? bound + value->slope : bound);
}

struct value compare(struct run *run, enum operation operation, struct value left,
		     struct value right)
{
	double x, y;

	if (left.kind == VALUE_MISSING || right.kind == VALUE_MISSING)
		return MISSING;

	bool is_membership = operation == OP_IN || operation == OP_NOT_IN;
	bool numeric = value_as_number(run, &left, &x) && value_as_number(run, &right, &y);

	if (is_membership || !numeric || (left.slope != 0 && right.slope != 0)) {
		left = value_settle(run, left);
		right = value_settle(run, right);
	}
	if (is_membership) {
		struct value found = contains(run, &right, &left);

		return found.kind == VALUE_MISSING
			       ? found
			       : value_bool((found.number != 0) == (operation == OP_IN));
	}

	bool holds;

	if (operation == OP_EQUAL || operation == OP_UNEQUAL)
		holds = satisfies(operation, !are_equal(run, &left, &right));
	else if (numeric)
		holds = satisfies(operation, (x > y) - (x < y));
	else if (left.text && right.text && left.kind == right.kind)
		holds = satisfies(operation, strcmp(left.text, right.text));
	else
		return MISSING;
	if (numeric) {
		watch_crossing(run, &left, y, satisfies(operation, 0) == holds);
		watch_crossing(run, &right, x, satisfies(operation, 0) == holds);
	}
	return value_bool(holds);
}
