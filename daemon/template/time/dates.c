#include "template/time/dates.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/value/operators.h"

#define MAX_TIMEDELTA_DAYS 1e9

enum { STEPS_PER_DATE = 4, STEPS_PER_SEARCH = 200, DATE_BYTES_PER_STEP = 64 };

static double to_microseconds(double seconds)
{
	return floor(seconds) + round((seconds - floor(seconds)) * 1e6) / 1e6;
}

struct value value_datetime(struct moment moment)
{
	if (!calendar_in_range(moment.seconds))
		return MISSING;
	return (struct value){ .kind = VALUE_DATETIME,
			       .number = to_microseconds(moment.seconds),
			       .zone = moment.zone };
}

struct value value_utc(double seconds)
{
	return value_datetime((struct moment){ seconds, UTC_ZONE });
}

struct value value_timedelta(double seconds)
{
	if (!(fabs(seconds) < MAX_TIMEDELTA_DAYS * DAY_SECONDS))
		return MISSING;
	return (struct value){ .kind = VALUE_TIMEDELTA, .number = to_microseconds(seconds) };
}

struct value date_now(const struct run *run)
{
	struct value now = value_seconds(run, run->evaluation->now.wall);

	now.kind = VALUE_DATETIME;
	now.zone = LOCAL_ZONE;
	return now;
}

struct moment date_moment(const struct value *date)
{
	return (struct moment){ date->number, date->zone };
}

bool value_is_temporal(const struct value *value)
{
	return value->kind >= VALUE_DATETIME && value->kind <= VALUE_TIMEDELTA;
}

/* Text is accepted because JSON has no dates, so payloads and attributes send them as text. */
struct value date_of(struct run *run, const struct value *value)
{
	struct moment moment;

	run_spend(run,
		  STEPS_PER_DATE + (value->text ? strlen(value->text) / DATE_BYTES_PER_STEP : 0));
	if (value_is_temporal(value) && value->kind != VALUE_TIMEDELTA)
		return *value;
	return value->text && calendar_read(value->text, &moment) ? value_datetime(moment)
								  : MISSING;
}

/* A ticking date keeps its offset until daylight saving starts or ends. Within a day of that, the
 * result expires each quarter of an hour, which is right for naive and zoned dates alike. */
static void expire_at_offset_change(struct run *run, const struct value *date)
{
	double from = date->number - DAY_SECONDS;

	if (date->slope != 1) {
		value_snapshot(run, *date);
		return;
	}
	if (from < run->steady_from || from >= run->steady_until) {
		run_spend(run, STEPS_PER_SEARCH);
		run->steady_from = from;
		run->steady_until = calendar_next_shift(from);
	}
	if (date->number < run->steady_until - DAY_SECONDS)
		value_changes_at(run, date, run->steady_until - DAY_SECONDS);
	else
		value_changes_every(run, date, 15 * MINUTE_SECONDS, 0);
}

static struct value moved(struct value date, double seconds, struct zone zone)
{
	struct value result = value_datetime((struct moment){ seconds, zone });

	return value_ticking_like(result, &date);
}

struct value date_to_naive(struct run *run, struct value date)
{
	if (date.kind == VALUE_MISSING)
		return MISSING;
	if (date.zone.kind == ZONE_LOCAL)
		expire_at_offset_change(run, &date);
	return moved(date, date.number + calendar_offset(date_moment(&date)), NO_ZONE);
}

struct value date_from_naive(struct run *run, struct value naive, struct zone zone)
{
	if (naive.kind == VALUE_MISSING || !calendar_in_range(naive.number))
		return MISSING;
	if (zone.kind != ZONE_LOCAL)
		return moved(naive, naive.number - MINUTE_SECONDS * zone.minutes, zone);
	run_spend(run, STEPS_PER_DATE);
	expire_at_offset_change(run, &naive);
	return moved(naive, calendar_from_local(naive.number), zone);
}

struct value date_in_zone(struct run *run, struct value date, struct zone zone)
{
	if (date.zone.kind == ZONE_NAIVE)
		date = date_from_naive(run, date, LOCAL_ZONE);
	return date.kind == VALUE_MISSING ? MISSING : moved(date, date.number, zone);
}

void date_changes_each(struct run *run, const struct value *date, int unit)
{
	struct value naive = *date;

	if (date->zone.kind != ZONE_LOCAL) {
		naive.number += MINUTE_SECONDS * date->zone.minutes;
		value_changes_every(run, &naive, unit, 0);
	} else if (date->slope == 1) {
		value_changes_at(run, date, calendar_next_unit(date->number, unit));
	} else {
		value_snapshot(run, *date);
	}
}

/* The whole seconds past the last whole day, still ticking. */
static struct value timedelta_seconds(struct run *run, const struct value *delta)
{
	double days = floor(delta->number / DAY_SECONDS);
	struct value seconds = value_number(floor(delta->number - days * DAY_SECONDS));

	if (fabs(delta->slope) == 1)
		return value_ticking_like(seconds, delta);
	value_snapshot(run, *delta);
	return seconds;
}

static struct value timedelta_field(struct run *run, const struct value *delta, const char *name)
{
	value_changes_every(run, delta, DAY_SECONDS, 0);
	if (strcmp(name, "days") == 0)
		return value_number(floor(delta->number / DAY_SECONDS));
	return strcmp(name, "seconds") == 0 ? timedelta_seconds(run, delta) : MISSING;
}

struct value date_field(struct run *run, const struct value *date, const char *name)
{
	if (date->kind == VALUE_TIMEDELTA)
		return timedelta_field(run, date, name);
	if (strcmp(name, "tzinfo") == 0)
		return date->zone.kind == ZONE_NAIVE
			       ? NONE
			       : (struct value){ .kind = VALUE_ZONE, .zone = date->zone };

	struct date parts = calendar_date(date_moment(date));
	const struct {
		const char *name;
		int number, unit;
	} fields[] = {
		{ "year", parts.year, DAY_SECONDS },	    { "month", parts.month, DAY_SECONDS },
		{ "day", parts.day, DAY_SECONDS },	    { "hour", parts.hour, HOUR_SECONDS },
		{ "minute", parts.minute, MINUTE_SECONDS }, { "second", parts.second, 1 },
		{ "microsecond", parts.microsecond, 1 },
	};

	for (size_t i = 0; i < ARRAY_LEN(fields); i++) {
		enum value_kind lacks = fields[i].unit == DAY_SECONDS ? VALUE_TIME : VALUE_DATE;

		if (strcmp(name, fields[i].name) == 0 && date->kind != lacks) {
			date_changes_each(run, date, fields[i].unit);
			return value_number(fields[i].number);
		}
	}
	return MISSING;
}

struct value date_format(struct run *run, struct value date, const char *format)
{
	AUTO(strbuf) out = { 0 }, english = { 0 };

	if (date.kind == VALUE_MISSING || !run_spend(run, strnlen(format, MAX_BUILT_TEXT_BYTES)))
		return MISSING;
	date_changes_each(run, &date, calendar_format(date_moment(&date), format, &out));
	if (out.length > MAX_BUILT_TEXT_BYTES)
		return MISSING;
	calendar_format_in_english(date_moment(&date), format, &english);

	struct value text = value_take_text(run, &out);

	if (!english.length)
		return text;
	run_spend(run, strlen(format));
	return value_with_english(run, text, value_take_text(run, &english));
}

static void print_fraction(double seconds, struct strbuf *out)
{
	long microseconds = lround((seconds - floor(seconds)) * 1e6);

	if (microseconds)
		strbuf_printf(out, ".%06ld", microseconds);
}

static void print_timedelta(double seconds, struct strbuf *out)
{
	double days = floor(seconds / DAY_SECONDS);
	int rest = (int)(seconds - days * DAY_SECONDS);

	if (days != 0)
		strbuf_printf(out, "%.0f day%s, ", days, fabs(days) == 1 ? "" : "s");
	strbuf_printf(out, "%d:%02d:%02d", rest / HOUR_SECONDS, rest / 60 % 60, rest % 60);
	print_fraction(seconds, out);
}

void date_print(const struct value *date, char separator, struct strbuf *out)
{
	if (date->kind == VALUE_TIMEDELTA) {
		print_timedelta(date->number, out);
		return;
	}

	struct date parts = calendar_date(date_moment(date));
	int minutes = calendar_offset(date_moment(date)) / MINUTE_SECONDS;

	if (date->kind != VALUE_TIME)
		strbuf_printf(out, "%04d-%02d-%02d", parts.year, parts.month, parts.day);
	if (date->kind == VALUE_DATE)
		return;
	if (date->kind == VALUE_DATETIME)
		strbuf_putc(out, separator);
	strbuf_printf(out, "%02d:%02d:%02d", parts.hour, parts.minute, parts.second);
	print_fraction(date->number, out);
	if (date->zone.kind != ZONE_NAIVE && !(date->is_now && separator == ' '))
		strbuf_printf(out, "%c%02d:%02d", minutes < 0 ? '-' : '+', abs(minutes) / 60,
			      abs(minutes) % 60);
}

static struct value as_number(struct value value)
{
	return value.kind == VALUE_MISSING ? MISSING
					   : value_ticking_like(value_number(value.number), &value);
}

static struct value as_timedelta(struct value number)
{
	return number.kind == VALUE_NUMBER
		       ? value_ticking_like(value_timedelta(number.number), &number)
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
		left = date_to_naive(run, left);
		right = date_to_naive(run, right);
	}
	if (left.kind == VALUE_MISSING || !dates_as_numbers(run, &left, &right))
		return MISSING;
	if (left.slope == 1 && right.slope == 0)
		return as_timedelta(time_since(run, &left, right.number));
	if (left.slope == 0 && right.slope == 1)
		return as_timedelta(operate(run, OP_MULTIPLY, time_since(run, &right, left.number),
					    value_number(-1)));
	return as_timedelta(operate(run, OP_SUBTRACT, left, right));
}

/* As in Python, a timedelta is added to the naive time, so a day later is the same time of day even
 * if daylight saving starts in between. */
static struct value later(struct run *run, const struct value *start, struct value delta, int sign)
{
	struct value date = date_of(run, start), naive = date_to_naive(run, date);
	double seconds = value_snapshot(run, delta).number;

	if (date.kind != VALUE_DATETIME && date.kind != VALUE_DATE)
		return MISSING;
	if (date.kind == VALUE_DATE)
		seconds = floor(seconds / DAY_SECONDS) * DAY_SECONDS;
	naive.number += sign * seconds;

	struct value result = date_from_naive(run, naive, date.zone);

	if (result.kind != VALUE_MISSING)
		result.kind = date.kind;
	return result;
}

static struct value operate_on_timedeltas(struct run *run, enum operation operation,
					  struct value left, struct value right)
{
	struct value result = operate(run, operation, as_number(left), as_number(right));

	if (operation == OP_DIVIDE || operation == OP_FLOOR_DIVIDE)
		return result;
	return operation == OP_MULTIPLY || operation == OP_POWER ? MISSING : as_timedelta(result);
}

struct value dates_operate(struct run *run, enum operation operation, struct value left,
			   struct value right)
{
	if (left.kind == VALUE_TIMEDELTA && right.kind == VALUE_TIMEDELTA)
		return operate_on_timedeltas(run, operation, left, right);
	if (left.kind == VALUE_TIMEDELTA && (operation == OP_MULTIPLY || operation == OP_DIVIDE))
		return value_is_temporal(&right)
			       ? MISSING
			       : as_timedelta(operate(run, operation, as_number(left), right));
	if (right.kind == VALUE_TIMEDELTA && (operation == OP_ADD || operation == OP_SUBTRACT))
		return later(run, &left, right, operation == OP_ADD ? 1 : -1);
	if ((operation == OP_ADD && left.kind == VALUE_TIMEDELTA) ||
	    (operation == OP_MULTIPLY && right.kind == VALUE_TIMEDELTA))
		return dates_operate(run, operation, right, left);
	if (operation != OP_SUBTRACT || left.kind == VALUE_TIMEDELTA || left.kind == VALUE_TIME)
		return MISSING;
	left = read_like(run, &left, &right);
	right = read_like(run, &right, &left);
	return left.kind == right.kind ? difference(run, left, right) : MISSING;
}
