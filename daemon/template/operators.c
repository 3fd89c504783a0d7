#include "template/operators.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/filters.h"
#include "template/print.h"
#include "text/text.h"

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

/* Keeps a number ticking through the operations that leave it on a straight line. */
static struct value arithmetic(struct run *run, enum operation operation, struct value left,
			       struct value right)
{
	if (!value_as_number(run, &left, &left.number) ||
	    !value_as_number(run, &right, &right.number))
		return MISSING;

	struct value result = value_number(calculate(operation, left.number, right.number));
	double slope = NAN;

	if (left.slope != 0 || operation == OP_DIVIDE || operation == OP_FLOOR_DIVIDE)
		right = value_settle(run, right);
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
	} else {
		value_settle(run, left);
		value_settle(run, right);
	}
	return result;
}

static struct value add_lists(struct run *run, const struct value *left, const struct value *right)
{
	size_t count = left->count + right->count;

	if (count > MAX_BUILT_ITEMS)
		return MISSING;

	struct value *items = run_keep(run, xcalloc(count + 1, sizeof *items));

	for (size_t i = 0; i < count; i++)
		items[i] = i < left->count ? value_item(run, left, i)
					   : value_item(run, right, i - left->count);
	return value_list(items, count);
}

static struct value as_pieces(struct run *run, struct value value)
{
	if (value.kind == VALUE_PIECES)
		return value;

	struct piece *piece = run_keep(run, xcalloc(1, sizeof *piece));

	piece->kind = PIECE_TEXT;
	piece->text = run_keep(run, xstrdup(print_shown(run, &value)));
	return (struct value){ .kind = VALUE_PIECES, .pieces = piece, .count = 1 };
}

static struct value join_pieces(struct run *run, struct value left, struct value right)
{
	size_t count = left.count + right.count;

	if (count > MAX_BUILT_ITEMS)
		return MISSING;

	struct piece *pieces = run_keep(run, xcalloc(count, sizeof *pieces));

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
	return value_built(run, &text);
}

/* Characters as a reader counts them; the A02 ROM gives each one cell. */
static struct value substring(struct run *run, const char *text, size_t from, size_t to)
{
	const char *start = text + text_prefix_bytes(text, from);
	struct strbuf part = { 0 };

	strbuf_add(&part, start, text_prefix_bytes(start, to - from));
	return value_built(run, &part);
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

/* Looks inside a stale value too: its fields are missing, but they still have an age. */
static struct value subscript(struct run *run, struct value whole, const struct value *key)
{
	const struct datum *datum = whole.from.datum;
	int64_t position;

	if (key->kind == VALUE_MISSING)
		return MISSING;
	if (whole.kind == VALUE_NOW)
		return clock_field(run, print_plain(run, key));
	if (datum && datum->kind == DATUM_OBJECT)
		return value_member(run, &whole, print_plain(run, key));
	if (whole.kind == VALUE_MISSING && datum && datum->kind == DATUM_LIST) {
		whole.members = datum->members;
		whole.count = datum->count;
	}
	if (whole.kind == VALUE_PIECES)
		return MISSING;

	size_t count = whole.text ? text_count(whole.text) : whole.count;

	if (!read_position(run, key, count, &position) || position < 0 ||
	    position >= (int64_t)count)
		return MISSING;
	return whole.text ? substring(run, whole.text, (size_t)position, (size_t)position + 1)
			  : value_item(run, &whole, (size_t)position);
}

/* Leaves *out alone for a bound that was left out. */
static bool read_bound(struct run *run, const struct value *bound, size_t count, size_t *out)
{
	int64_t position;

	if (bound->kind == VALUE_NONE)
		return true;
	if (!read_position(run, bound, count, &position))
		return false;
	*out = position < 0 ? 0 : position > (int64_t)count ? count : (size_t)position;
	return true;
}

struct value slice(struct run *run, struct value whole, struct value from, struct value to)
{
	size_t count = whole.text ? text_count(whole.text) : whole.count, start = 0, end = count;

	if ((!whole.text && whole.kind != VALUE_LIST) || !read_bound(run, &from, count, &start) ||
	    !read_bound(run, &to, count, &end))
		return MISSING;
	if (end < start)
		end = start;
	if (whole.text)
		return substring(run, whole.text, start, end);
	if (whole.items)
		whole.items += start;
	else if (whole.members)
		whole.members += start;
	whole.count = end - start;
	return whole;
}

/* Python's '%d of %d' % (a, b). */
static struct value interpolate(struct run *run, struct value format, struct value values)
{
	struct value items[MAX_ARGUMENTS];
	struct call call = { .run = run, .input = format };
	size_t count = values.kind == VALUE_LIST ? values.count : 1;

	if (count > MAX_ARGUMENTS)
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
		right = value_settle(run, right);
		return subscript(run, left, &right);
	}
	if (left.kind == VALUE_MISSING || right.kind == VALUE_MISSING)
		return MISSING;
	if (operation == OP_CONCATENATE)
		return concatenate(run, value_settle(run, left), value_settle(run, right));
	if (operation == OP_ADD && left.kind == VALUE_LIST && right.kind == VALUE_LIST)
		return add_lists(run, &left, &right);
	if (operation == OP_MODULO && left.kind == VALUE_TEXT && strchr(left.text, '%'))
		return interpolate(run, left, value_settle(run, right));
	return arithmetic(run, operation, left, right);
}
