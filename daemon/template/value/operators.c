/* Arithmetic, and `+`, `*`, `%` and `~` on text and lists. */
#include "template/value/operators.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "template/number.h"
#include "template/time/dates.h"

enum { MAX_JOINED_PIECES = 256 };

/* As in Python, the remainder has the sign of the divisor. */
static double modulo(double x, double y)
{
	double remainder = fmod(x, y);

	return remainder != 0 && (remainder < 0) != (y < 0) ? remainder + y : remainder;
}

static double calculate(enum operation operation, double x, double y)
{
	switch (operation) {
	case OP_ADD:
		return x + y;
	case OP_SUBTRACT:
		return x - y;
	case OP_MULTIPLY:
		return x * y;
	case OP_DIVIDE:
		return y == 0 ? NAN : x / y;
	case OP_FLOOR_DIVIDE:
		return y == 0 ? NAN : round((x - modulo(x, y)) / y);
	case OP_MODULO:
		return modulo(x, y);
	default:
		return pow(x, y);
	}
}

/* The gap between two ages is constant, though their whole seconds tick at different moments. */
static struct value constant_gap(struct run *run, const struct value *left, struct value right,
				 enum operation operation)
{
	if (operation == OP_ADD) {
		right.number = -right.number;
		right.slope = -right.slope;
	}

	struct value gap = value_number(value_ahead_of(run, left, &right));

	if (gap.kind == VALUE_NUMBER && fabs(left->slope) == 1 && !number_is_whole(gap.number) &&
	    number_is_whole(left->number - right.number))
		gap.text = run_own(run, xasprintf("%.0f", nearbyint(gap.number) + 0.0));
	return gap;
}

static struct value not_a_number(struct run *run, const struct value *operand)
{
	return missing_because(run, "\"%s\" is not a number", value_excerpt(run, operand));
}

static bool divides_by_zero(enum operation operation, double x, double y)
{
	if (operation == OP_POWER)
		return x == 0 && y < 0;
	return y == 0 &&
	       (operation == OP_DIVIDE || operation == OP_FLOOR_DIVIDE || operation == OP_MODULO);
}

/* Keeps a number ticking through operations whose result still grows at a constant rate. */
static struct value arithmetic(struct run *run, enum operation operation, struct value left,
			       struct value right)
{
	if (!value_as_number(run, &left, &left.number))
		return not_a_number(run, &left);
	if (!value_as_number(run, &right, &right.number))
		return not_a_number(run, &right);
	if (divides_by_zero(operation, left.number, right.number))
		missing_because(run, "it is a division by zero");
	if (left.slope != 0 && (operation == OP_ADD || operation == OP_SUBTRACT) &&
	    calculate(operation, left.slope, right.slope) == 0)
		return constant_gap(run, &left, right, operation);

	struct value result = value_number(calculate(operation, left.number, right.number));
	double slope = NAN;

	if (left.slope != 0 || operation == OP_DIVIDE || operation == OP_FLOOR_DIVIDE)
		right = value_snapshot(run, right);
	if (operation == OP_ADD || operation == OP_SUBTRACT)
		slope = calculate(operation, left.slope, right.slope);
	else if (operation == OP_MULTIPLY)
		slope = left.slope * right.number + left.number * right.slope;
	else if (operation == OP_DIVIDE)
		slope = calculate(operation, left.slope, right.number);

	if (result.kind == VALUE_NUMBER && isfinite(slope)) {
		result.slope = slope;
		result.next_tick = left.slope != 0 ? left.next_tick : right.next_tick;
	} else if (result.kind == VALUE_NUMBER && operation == OP_FLOOR_DIVIDE &&
		   right.number > 0) {
		value_changes_every(run, &left, right.number, 0);
	} else if (result.kind == VALUE_NUMBER && operation == OP_MODULO && right.number > 0 &&
		   left.slope != 0 && number_is_whole(left.slope) &&
		   number_is_whole(right.number)) {
		value_changes_every(run, &left, right.number, 0);
		result.slope = left.slope;
		result.next_tick = left.next_tick;
	} else {
		value_snapshot(run, left);
		value_snapshot(run, right);
	}
	return result;
}

static struct value joining(struct value value)
{
	value.joins = value.kind == VALUE_TEXT;
	return value;
}

/* Whether the template's author has asked for text, with quotes or with `string`. */
static bool is_written_text(const struct value *value)
{
	return value->is_literal || value->as_text;
}

/* Text in a payload or variable often stands for a number, so it is not sure to be text. */
static bool is_sure_text(const struct value *value)
{
	return is_written_text(value) || value->is_state ||
	       (value->kind == VALUE_TEXT && !value->from.datum);
}

/* Whether `+` joins the two as text. Two literals that are numbers, as in '1' + '2', add. */
static bool are_joined(struct run *run, const struct value *left, const struct value *right)
{
	double number;

	if (left->joins || right->joins)
		return true;
	if (!value_is_text(left) || !value_is_text(right))
		return false;
	if (!(left->is_literal && right->is_literal) &&
	    ((is_written_text(left) && is_sure_text(right)) ||
	     (is_written_text(right) && is_sure_text(left))))
		return true;
	return !value_as_number(run, left, &number) || !value_as_number(run, right, &number);
}

static struct value add_lists(struct run *run, struct value left, const struct value *right)
{
	for (size_t i = 0; i < right->count && !run_is_spent(run); i++)
		value_append(run, &left, value_item(run, right, i));
	return left;
}

/* A list from a payload is never repeated: the template most likely expected a number there. */
static bool can_repeat(const struct value *value, const struct value *times)
{
	if (value->joins || (value->kind == VALUE_LIST && !value->members))
		return true;
	if (!value->is_literal || times->kind == VALUE_TEXT || !number_is_whole(times->number))
		return false;
	/* '12' times a payload multiplies, as '1' plus a payload adds. Zeros can only be padding.
	 */
	return !times->from.datum || !value->text[strspn(value->text, "0")];
}

static struct value repeat(struct run *run, const struct value *whole, const struct value *times)
{
	struct value list = value_list(NULL, 0);
	struct strbuf text = { 0 };
	int count;

	if (!value_as_int(run, times, INT_MIN, INT_MAX, &count))
		return missing_because(run, "\"%s\" cannot be repeated \"%s\" times",
				       value_excerpt(run, whole), value_excerpt(run, times));
	for (; count > 0 && text.length <= run->max_text && run_spend(run, 1); count--) {
		if (whole->text)
			strbuf_puts(&text, whole->text);
		else
			list = add_lists(run, list, whole);
	}
	return whole->text ? joining(value_take_text(run, &text)) : list;
}

static struct value as_pieces(struct run *run, struct value value)
{
	if (value.kind == VALUE_PIECES)
		return value;

	struct piece *piece = run_alloc(run, 1, sizeof *piece);

	piece->kind = PIECE_TEXT;
	piece->text = run_own(run, xstrdup(print_for_panel(run, &value)));
	return (struct value){ .kind = VALUE_PIECES, .pieces = piece, .count = 1 };
}

static struct value join_pieces(struct run *run, struct value left, struct value right)
{
	size_t count = left.count + right.count;

	if (count > MAX_JOINED_PIECES)
		return MISSING;

	struct piece *pieces = run_alloc(run, count, sizeof *pieces);

	memcpy(pieces, left.pieces, left.count * sizeof *pieces);
	memcpy(pieces + left.count, right.pieces, right.count * sizeof *pieces);
	return (struct value){ .kind = VALUE_PIECES, .pieces = pieces, .count = count };
}

static struct value concatenate(struct run *run, struct value left, struct value right)
{
	struct strbuf text = { 0 };

	if (left.kind == VALUE_PIECES || right.kind == VALUE_PIECES)
		return join_pieces(run, as_pieces(run, left), as_pieces(run, right));
	print_value(run, &left, &text);
	print_value(run, &right, &text);

	struct value joined = value_derived_text(run, &text, left.as_text ? &left : &right);

	joined.is_padded = left.is_padded || right.is_padded;
	if (!value_english(&left) && !value_english(&right))
		return joined;
	return value_with_english(
		run, joined, concatenate(run, value_in_english(left), value_in_english(right)));
}

/* Python's '%d of %d' % (a, b). */
static struct value interpolate(struct run *run, struct value format, struct value values)
{
	struct value items[MAX_FILTER_ARGUMENTS];
	struct call call = { .run = run, .input = format };
	size_t count = values.kind == VALUE_LIST ? values.count : 1;

	if (count > MAX_FILTER_ARGUMENTS)
		return MISSING;
	for (size_t i = 0; i < count; i++) {
		items[i] = values.kind == VALUE_LIST ? value_item(run, &values, i) : values;
		call.arguments[i] = &items[i];
		if (items[i].kind == VALUE_MISSING)
			return MISSING;
	}
	return filter_format(&call);
}

struct value operate(struct run *run, enum operation operation, struct value left,
		     struct value right)
{
	if (operation == OP_INDEX) {
		right = value_snapshot(run, right);
		return subscript(run, left, &right);
	}
	/* An empty state joins like any text, but an attribute that is absent shows as missing. */
	if (left.word)
		left = value_known(left);
	if (right.word)
		right = value_known(right);
	if (left.kind == VALUE_MISSING || right.kind == VALUE_MISSING)
		return missing_from(left.undecided ? &left : &right);
	if (operation == OP_SIGN)
		return (left.kind == VALUE_TIMEDELTA ? dates_operate : arithmetic)(run, OP_MULTIPLY,
										   left, right);
	if (operation == OP_CONCATENATE)
		return concatenate(run, value_snapshot(run, left), value_snapshot(run, right));
	if (operation == OP_ADD && are_joined(run, &left, &right))
		return joining(
			concatenate(run, value_snapshot(run, left), value_snapshot(run, right)));
	if (operation == OP_MODULO && left.kind == VALUE_TEXT && strchr(left.text, '%'))
		return interpolate(run, left, value_snapshot(run, right));
	if (value_is_temporal(&left) || value_is_temporal(&right))
		return dates_operate(run, operation, left, right);
	if (operation == OP_ADD && left.kind == VALUE_LIST && right.kind == VALUE_LIST)
		return add_lists(run, left, &right);
	if (operation == OP_MULTIPLY && can_repeat(&right, &left)) {
		left = value_snapshot(run, left);
		return repeat(run, &right, &left);
	}
	if (operation == OP_MULTIPLY && can_repeat(&left, &right)) {
		right = value_snapshot(run, right);
		return repeat(run, &left, &right);
	}
	return arithmetic(run, operation, left, right);
}
