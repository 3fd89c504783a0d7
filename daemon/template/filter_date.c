/* Filters that make dates and spans, or one from another. */
#include <math.h>
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "template/dates.h"
#include "template/filters.h"
#include "template/print.h"

static struct value input_datetime(const struct call *call)
{
	struct value date = date_of(call->run, &call->input);

	if (date.kind == VALUE_DATE)
		date.kind = VALUE_DATETIME;
	return date.kind == VALUE_DATETIME ? date : MISSING;
}

static struct value filter_as_datetime(const struct call *call)
{
	double seconds;

	if (value_as_number(call->run, &call->input, &seconds))
		return value_ticking_like(value_utc(seconds), &call->input);
	return input_datetime(call);
}

static struct value filter_strptime(const struct call *call)
{
	struct moment moment;

	if (!calendar_read_as(print_plain(call->run, &call->input),
			      print_plain(call->run, call->arguments[0]), &moment))
		return MISSING;
	return value_datetime(moment);
}

static struct value filter_today_at(const struct call *call)
{
	struct run *run = call->run;
	struct value now = date_now(run);
	const char *time = call->input.kind == VALUE_NONE ? call_text(call, 0, "")
							  : print_plain(run, &call->input);
	struct moment at = { 0 };
	struct date today = calendar_date(date_moment(&now));

	if (*time && !calendar_read_as(time, "%H:%M:%S", &at) &&
	    !calendar_read_as(time, "%H:%M", &at))
		return MISSING;

	struct date wanted = calendar_date(at);

	wanted.year = today.year;
	wanted.month = today.month;
	wanted.day = today.day;
	date_changes_each(run, &now, DAY_SECONDS);
	if (!calendar_reading(wanted, &at.seconds))
		return MISSING;
	return date_from_reading(run, value_datetime(at), LOCAL_ZONE);
}

static struct value filter_as_local(const struct call *call)
{
	const struct value *zone = call->arguments[0];

	if (zone && zone->kind != VALUE_ZONE && zone->kind != VALUE_NONE)
		return MISSING;
	return date_in_zone(call->run, input_datetime(call),
			    zone && zone->kind == VALUE_ZONE ? zone->zone : LOCAL_ZONE);
}

/* The day, or the time of day, of the input. Only the second goes on ticking. */
static struct value part_of_day(const struct call *call, enum value_kind kind)
{
	struct value date = input_datetime(call);

	if (date.kind == VALUE_MISSING)
		return MISSING;

	double reading = date.number + calendar_offset(date_moment(&date));
	double midnight = floor(reading / DAY_SECONDS) * DAY_SECONDS;

	date_changes_each(call->run, &date, DAY_SECONDS);
	if (kind == VALUE_DATE)
		return (struct value){ .kind = kind, .number = midnight };
	return value_ticking_like((struct value){ .kind = kind, .number = reading - midnight },
				  &date);
}

static struct value filter_date(const struct call *call)
{
	return part_of_day(call, VALUE_DATE);
}

static struct value filter_time(const struct call *call)
{
	return part_of_day(call, VALUE_TIME);
}

enum { SECOND_ARGUMENT = 5, ZONE_ARGUMENT = 7 };

/* With its second replaced, a ticking date stands still until a field that it keeps changes.
 * Otherwise it ticks on, until it runs into a field that was replaced. */
static void watch_replaced(const struct call *call, const struct value *date)
{
	static const int units[] = { DAY_SECONDS, DAY_SECONDS, DAY_SECONDS, HOUR_SECONDS,
				     MINUTE_SECONDS };
	bool stands_still = call->arguments[SECOND_ARGUMENT];

	for (size_t i = 0; i < ARRAY_LEN(units); i++)
		if (stands_still == !call->arguments[i])
			date_changes_each(call->run, date, units[i]);
	if (!stands_still && date->zone.kind == ZONE_LOCAL)
		date_reading(call->run, *date);
}

static struct value filter_replace_fields(const struct call *call)
{
	struct run *run = call->run;
	const struct value *zone = call->arguments[ZONE_ARGUMENT];
	struct value date = date_of(run, &call->input);

	if (date.kind == VALUE_MISSING ||
	    (zone && zone->kind != VALUE_ZONE && zone->kind != VALUE_NONE))
		return MISSING;
	if (date.slope != 1)
		date = value_settle(run, date);

	struct date parts = calendar_date(date_moment(&date));
	int *const fields[] = { &parts.year,   &parts.month,  &parts.day,	 &parts.hour,
				&parts.minute, &parts.second, &parts.microsecond };
	struct moment moment = { .zone = NO_ZONE };

	watch_replaced(call, &date);
	for (size_t i = 0; i < ARRAY_LEN(fields); i++)
		if (call->arguments[i] &&
		    !value_as_int(run, call->arguments[i], 0, 999999, fields[i]))
			return MISSING;
	if (!calendar_reading(parts, &moment.seconds))
		return MISSING;

	struct value result = value_datetime(moment);

	if (!call->arguments[SECOND_ARGUMENT])
		result = value_ticking_like(result, &date);
	if (date.kind == VALUE_DATETIME)
		return date_from_reading(run, result, zone ? zone->zone : date.zone);
	result.kind = date.kind;
	return result;
}

static struct value filter_timedelta(const struct call *call)
{
	static const double units[] = { DAY_SECONDS,	1, 1e-6, 1e-3, MINUTE_SECONDS, HOUR_SECONDS,
					7 * DAY_SECONDS };
	double seconds = 0, count;

	for (size_t i = 0; i < ARRAY_LEN(units); i++) {
		if (!call->arguments[i])
			continue;
		if (!value_as_number(call->run, call->arguments[i], &count))
			return MISSING;
		seconds += count * units[i];
	}
	return value_span(seconds);
}

static struct value filter_total_seconds(const struct call *call)
{
	if (call->input.kind != VALUE_SPAN)
		return MISSING;
	return value_ticking_like(value_number(call->input.number), &call->input);
}

static const struct filter rows[] = {
	{ "as_datetime", "default", 0, AS_EITHER, SEES_TICKS | FALLS_BACK, filter_as_datetime },
	{ "strptime", "format, default", 1, AS_FUNCTION, FALLS_BACK, filter_strptime },
	{ "today_at", "time", 0, AS_FUNCTION, NO_INPUT, filter_today_at },
	{ "today_at", "", 0, AS_FILTER, 0, filter_today_at },
	{ "as_local", "", 0, AS_EITHER, SEES_TICKS, filter_as_local },
	{ "astimezone", "tz", 0, AS_METHOD, SEES_TICKS, filter_as_local },
	{ "date", "", 0, AS_METHOD, SEES_TICKS, filter_date },
	{ "time", "", 0, AS_METHOD, SEES_TICKS, filter_time },
	{ "replace", "year, month, day, hour, minute, second, microsecond, tzinfo", 0, AS_METHOD,
	  SEES_TICKS, filter_replace_fields },
	{ "timedelta", "days, seconds, microseconds, milliseconds, minutes, hours, weeks", 0,
	  AS_FUNCTION, NO_INPUT, filter_timedelta },
	{ "total_seconds", "", 0, AS_METHOD, SEES_TICKS, filter_total_seconds },
};

const struct filter_table date_filters = { rows, ARRAY_LEN(rows) };
