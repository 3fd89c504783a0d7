#include "template/dates.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"

#define MOST_SPAN_DAYS 1e9

enum { STEPS_A_DATE = 4, STEPS_A_SEARCH = 200, DATE_BYTES_A_STEP = 64 };

static double to_microseconds(double seconds)
{
	return floor(seconds) + round((seconds - floor(seconds)) * 1e6) / 1e6;
}

struct value value_datetime(struct moment moment)
{
	if (!calendar_holds(moment.seconds))
		return MISSING;
	return (struct value){ .kind = VALUE_DATETIME,
			       .number = to_microseconds(moment.seconds),
			       .zone = moment.zone };
}

struct value value_utc(double seconds)
{
	return value_datetime((struct moment){ seconds, UTC_ZONE });
}

struct value value_span(double seconds)
{
	if (!(fabs(seconds) < MOST_SPAN_DAYS * DAY_SECONDS))
		return MISSING;
	return (struct value){ .kind = VALUE_SPAN, .number = to_microseconds(seconds) };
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
	return value->kind >= VALUE_DATETIME && value->kind <= VALUE_SPAN;
}

/* Text counts because JSON has no dates: a payload or an attribute can only spell one. */
struct value date_of(struct run *run, const struct value *value)
{
	struct moment moment;

	run_spend(run, STEPS_A_DATE + (value->text ? strlen(value->text) / DATE_BYTES_A_STEP : 0));
	if (value_is_temporal(value) && value->kind != VALUE_SPAN)
		return *value;
	return value->text && calendar_read(value->text, &moment) ? value_datetime(moment)
								  : MISSING;
}

/* A ticking date keeps its offset until daylight saving starts or ends. Around then, the offset is
 * looked at each quarter of an hour, which spares telling readings from instants. */
static void watch_offset(struct run *run, const struct value *date)
{
	double from = date->number - DAY_SECONDS;

	if (date->slope != 1) {
		value_settle(run, *date);
		return;
	}
	if (from < run->steady_from || from >= run->steady_until) {
		run_spend(run, STEPS_A_SEARCH);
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

struct value date_reading(struct run *run, struct value date)
{
	if (date.kind == VALUE_MISSING)
		return MISSING;
	if (date.zone.kind == ZONE_LOCAL)
		watch_offset(run, &date);
	return moved(date, date.number + calendar_offset(date_moment(&date)), NO_ZONE);
}

struct value date_from_reading(struct run *run, struct value reading, struct zone zone)
{
	if (reading.kind == VALUE_MISSING || !calendar_holds(reading.number))
		return MISSING;
	if (zone.kind != ZONE_LOCAL)
		return moved(reading, reading.number - MINUTE_SECONDS * zone.minutes, zone);
	run_spend(run, STEPS_A_DATE);
	watch_offset(run, &reading);
	return moved(reading, calendar_from_local(reading.number), zone);
}

struct value date_in_zone(struct run *run, struct value date, struct zone zone)
{
	if (date.zone.kind == ZONE_NAIVE)
		date = date_from_reading(run, date, LOCAL_ZONE);
	return date.kind == VALUE_MISSING ? MISSING : moved(date, date.number, zone);
}

void date_changes_each(struct run *run, const struct value *date, int unit)
{
	struct value reading = *date;

	if (date->zone.kind != ZONE_LOCAL) {
		reading.number += MINUTE_SECONDS * date->zone.minutes;
		value_changes_every(run, &reading, unit, 0);
	} else if (date->slope == 1) {
		value_changes_at(run, date, calendar_next_unit(date->number, unit));
	} else {
		value_settle(run, *date);
	}
}

/* The whole seconds past the last whole day, still ticking. */
static struct value span_seconds(struct run *run, const struct value *span)
{
	double days = floor(span->number / DAY_SECONDS);
	struct value seconds = value_number(floor(span->number - days * DAY_SECONDS));

	if (fabs(span->slope) == 1)
		return value_ticking_like(seconds, span);
	value_settle(run, *span);
	return seconds;
}

static struct value span_field(struct run *run, const struct value *span, const char *name)
{
	value_changes_every(run, span, DAY_SECONDS, 0);
	if (strcmp(name, "days") == 0)
		return value_number(floor(span->number / DAY_SECONDS));
	return strcmp(name, "seconds") == 0 ? span_seconds(run, span) : MISSING;
}

struct value date_field(struct run *run, const struct value *date, const char *name)
{
	if (date->kind == VALUE_SPAN)
		return span_field(run, date, name);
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
	struct strbuf out = { 0 };

	if (date.kind == VALUE_MISSING || !run_spend(run, strnlen(format, MAX_BUILT_TEXT_BYTES)))
		return MISSING;
	date_changes_each(run, &date, calendar_format(date_moment(&date), format, &out));
	if (out.length <= MAX_BUILT_TEXT_BYTES)
		return value_built(run, &out);
	strbuf_free(&out);
	return MISSING;
}

static void print_fraction(double seconds, struct strbuf *out)
{
	long microseconds = lround((seconds - floor(seconds)) * 1e6);

	if (microseconds)
		strbuf_printf(out, ".%06ld", microseconds);
}

static void print_span(double seconds, struct strbuf *out)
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
	if (date->kind == VALUE_SPAN) {
		print_span(date->number, out);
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
