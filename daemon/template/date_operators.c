/* Arithmetic on dates and spans, and their order. As in Python, a span moves the clock's reading,
 * so a day later is the same time of day even if daylight saving starts in between. */
#include <math.h>

#include "template/dates.h"
#include "template/operators.h"

static struct value as_number(struct value value)
{
	return value.kind == VALUE_MISSING ? MISSING
					   : value_ticking_like(value_number(value.number), &value);
}

static struct value as_span(struct value number)
{
	return number.kind == VALUE_NUMBER ? value_ticking_like(value_span(number.number), &number)
					   : MISSING;
}

/* Text beside a date or datetime is read as one. */
static struct value read_like(struct run *run, const struct value *value, const struct value *other)
{
	if (!value->text || (other->kind != VALUE_DATETIME && other->kind != VALUE_DATE))
		return *value;

	struct value date = date_of(run, value);

	if (date.kind == VALUE_DATETIME && other->kind == VALUE_DATE &&
	    date.zone.kind == ZONE_NAIVE && fmod(date.number, DAY_SECONDS) == 0)
		date.kind = VALUE_DATE;
	return date;
}

bool dates_as_numbers(struct run *run, struct value *a, struct value *b)
{
	struct value x = read_like(run, a, b), y = read_like(run, b, a);

	if (x.kind != y.kind)
		return false;
	if (x.zone.kind != y.zone.kind) {
		x = date_in_zone(run, x, UTC_ZONE);
		y = date_in_zone(run, y, UTC_ZONE);
	}
	if (x.kind == VALUE_MISSING || y.kind == VALUE_MISSING)
		return false;
	*a = as_number(x);
	*b = as_number(y);
	return true;
}

/* now() has whole seconds, so something that has just happened could seem to lie ahead of it. The
 * time since is therefore counted from the event, in whole seconds. */
static struct value time_since(struct run *run, const struct value *clock, double event)
{
	msec since_tick = run->evaluation->now.mono + SECOND - clock->next_tick;

	return value_seconds(run, (msec)ceil((clock->number - event) * SECOND - 1e-2) + since_tick);
}

static struct value difference(struct run *run, struct value left, struct value right)
{
	if (left.kind == VALUE_DATETIME && left.zone.kind != ZONE_FIXED &&
	    right.zone.kind != ZONE_FIXED) {
		left = date_reading(run, left);
		right = date_reading(run, right);
	}
	if (left.kind == VALUE_MISSING || !dates_as_numbers(run, &left, &right))
		return MISSING;
	if (left.slope == 1 && right.slope == 0)
		return as_span(time_since(run, &left, right.number));
	if (left.slope == 0 && right.slope == 1)
		return as_span(operate(run, OP_MULTIPLY, time_since(run, &right, left.number),
				       value_number(-1)));
	return as_span(operate(run, OP_SUBTRACT, left, right));
}

static struct value later(struct run *run, const struct value *start, struct value span, int sign)
{
	struct value date = date_of(run, start), reading = date_reading(run, date);
	double seconds = value_settle(run, span).number;

	if (date.kind != VALUE_DATETIME && date.kind != VALUE_DATE)
		return MISSING;
	if (date.kind == VALUE_DATE)
		seconds = floor(seconds / DAY_SECONDS) * DAY_SECONDS;
	reading.number += sign * seconds;

	struct value result = date_from_reading(run, reading, date.zone);

	if (result.kind != VALUE_MISSING)
		result.kind = date.kind;
	return result;
}

static struct value operate_on_spans(struct run *run, enum operation operation, struct value left,
				     struct value right)
{
	struct value result = operate(run, operation, as_number(left), as_number(right));

	if (operation == OP_DIVIDE || operation == OP_FLOOR_DIVIDE)
		return result;
	return operation == OP_MULTIPLY || operation == OP_POWER ? MISSING : as_span(result);
}

struct value dates_operate(struct run *run, enum operation operation, struct value left,
			   struct value right)
{
	if (left.kind == VALUE_SPAN && right.kind == VALUE_SPAN)
		return operate_on_spans(run, operation, left, right);
	if (left.kind == VALUE_SPAN && (operation == OP_MULTIPLY || operation == OP_DIVIDE))
		return value_is_temporal(&right)
			       ? MISSING
			       : as_span(operate(run, operation, as_number(left), right));
	if (right.kind == VALUE_SPAN && (operation == OP_ADD || operation == OP_SUBTRACT))
		return later(run, &left, right, operation == OP_ADD ? 1 : -1);
	if ((operation == OP_ADD && left.kind == VALUE_SPAN) ||
	    (operation == OP_MULTIPLY && right.kind == VALUE_SPAN))
		return dates_operate(run, operation, right, left);
	if (operation != OP_SUBTRACT || left.kind == VALUE_SPAN || left.kind == VALUE_TIME)
		return MISSING;
	left = read_like(run, &left, &right);
	right = read_like(run, &right, &left);
	return left.kind == right.kind ? difference(run, left, right) : MISSING;
}
