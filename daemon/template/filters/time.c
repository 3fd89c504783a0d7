/* Filters for dates, the clock and ages. Each tells the run when its result next changes. */
#include <math.h>
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "template/filters/filters.h"
#include "template/time/dates.h"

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
	if (!calendar_to_naive(wanted, &at.seconds))
		return MISSING;
	return date_from_naive(run, value_datetime(at), LOCAL_ZONE);
}

static struct value filter_as_local(const struct call *call)
{
	const struct value *zone = call->arguments[0];

	if (zone && zone->kind != VALUE_ZONE && zone->kind != VALUE_NONE)
		return MISSING;
	return date_in_zone(call->run, input_datetime(call),
			    zone && zone->kind == VALUE_ZONE ? zone->zone : LOCAL_ZONE);
}

/* The input's date or its time of day, as the variant says. A time of day goes on ticking. */
static struct value filter_part_of_day(const struct call *call)
{
	enum value_kind kind = call->variant;
	struct value date = input_datetime(call);

	if (date.kind == VALUE_MISSING)
		return MISSING;

	double naive = date.number + calendar_offset(date_moment(&date));
	double midnight = floor(naive / DAY_SECONDS) * DAY_SECONDS;

	date_changes_each(call->run, &date, DAY_SECONDS);
	if (kind == VALUE_DATE)
		return (struct value){ .kind = kind, .number = midnight };
	return value_ticking_like((struct value){ .kind = kind, .number = naive - midnight },
				  &date);
}

enum { SECOND_ARGUMENT = 5, ZONE_ARGUMENT = 7 };

/* After replace(second=...), the result changes only when a field that was not replaced does.
 * Without that, the result ticks, and jumps when a field that was replaced would have changed. */
static void expire_replaced(const struct call *call, const struct value *date)
{
	static const int units[] = { DAY_SECONDS, DAY_SECONDS, DAY_SECONDS, HOUR_SECONDS,
				     MINUTE_SECONDS };
	bool stands_still = call->arguments[SECOND_ARGUMENT];

	for (size_t i = 0; i < ARRAY_LEN(units); i++)
		if (stands_still == !call->arguments[i])
			date_changes_each(call->run, date, units[i]);
	if (!stands_still && date->zone.kind == ZONE_LOCAL)
		date_to_naive(call->run, *date);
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
		date = value_snapshot(run, date);

	struct date parts = calendar_date(date_moment(&date));
	int *const fields[] = { &parts.year,   &parts.month,  &parts.day,	 &parts.hour,
				&parts.minute, &parts.second, &parts.microsecond };
	struct moment moment = { .zone = NO_ZONE };

	expire_replaced(call, &date);
	for (size_t i = 0; i < ARRAY_LEN(fields); i++)
		if (!call_int(call, i, 0, 999999, fields[i]))
			return MISSING;
	if (!calendar_to_naive(parts, &moment.seconds))
		return MISSING;

	struct value result = value_datetime(moment);

	if (!call->arguments[SECOND_ARGUMENT])
		result = value_ticking_like(result, &date);
	if (date.kind == VALUE_DATETIME)
		return date_from_naive(run, result, zone ? zone->zone : date.zone);
	result.kind = date.kind;
	return result;
}

static struct value filter_now(const struct call *call)
{
	struct value now = date_now(call->run);

	now.is_now = true;
	return now;
}

static struct value filter_utcnow(const struct call *call)
{
	return date_in_zone(call->run, date_now(call->run), UTC_ZONE);
}

/* Unix seconds and ISO 8601 give local time; a date or time stays as it is. */
static struct value read_time(const struct call *call)
{
	const struct value *input = &call->input;
	double seconds;

	if (value_as_number(call->run, input, &seconds))
		return value_ticking_like(value_datetime((struct moment){ seconds, LOCAL_ZONE }),
					  input);

	struct value date = date_of(call->run, input);

	return input->text ? date_in_zone(call->run, date, LOCAL_ZONE) : date;
}

static struct value filter_strftime(const struct call *call)
{
	return date_format(call->run, read_time(call), print_plain(call->run, call->arguments[0]));
}

static struct value filter_timestamp_custom(const struct call *call)
{
	bool local = !call->arguments[1] || call_flag(call, 1);

	return date_format(call->run,
			   date_in_zone(call->run, read_time(call), local ? LOCAL_ZONE : UTC_ZONE),
			   call_text(call, 0, "%F %T"));
}

static struct value as_iso(struct run *run, struct value date)
{
	struct strbuf out = { 0 };

	if (date.kind == VALUE_MISSING)
		return MISSING;
	value_snapshot(run, date);
	date_print(&date, 'T', &out);
	return value_take_text(run, &out);
}

static struct value filter_isoformat(const struct call *call)
{
	return as_iso(call->run, date_of(call->run, &call->input));
}

/* The variant is the kind of zone; a fixed one with no offset is UTC. */
static struct value filter_timestamp_in_zone(const struct call *call)
{
	struct zone zone = { .kind = call->variant };

	return as_iso(call->run, date_in_zone(call->run, read_time(call), zone));
}

/* Whole seconds, as now() has, so that a difference of two is never wrongly negative. */
static struct value filter_timestamp(const struct call *call)
{
	struct value date = date_in_zone(call->run, read_time(call), UTC_ZONE);

	if (date.kind == VALUE_MISSING || call->input.kind == VALUE_TIME)
		return MISSING;
	if (fabs(date.slope) != 1)
		date = value_snapshot(call->run, date);
	return value_ticking_like(value_number(floor(date.number)), &date);
}

/* Home Assistant takes no number here, so a template gives a default for a state such as 0. Unix
 * seconds of this century are surely a date, and are still taken. */
static struct value filter_as_timestamp(const struct call *call)
{
	const double year_2000 = 946684800, year_2100 = 4102444800;
	struct call as_date = *call;
	double seconds;

	if (!call->arguments[DEFAULT_ARGUMENT] ||
	    !value_as_number(call->run, &call->input, &seconds))
		return filter_timestamp(call);
	value_changes_at(call->run, &call->input, year_2000);
	value_changes_at(call->run, &call->input, year_2100);
	if (seconds < year_2000 || seconds >= year_2100)
		as_date.input = date_of(call->run, &call->input); /* such as 20250314 */
	return filter_timestamp(&as_date);
}

enum { ISO_MONDAY = 1 };

/* The variant is the number of Monday. */
static struct value filter_weekday(const struct call *call)
{
	struct value date = read_time(call);

	if (date.kind == VALUE_MISSING || date.kind == VALUE_TIME)
		return MISSING;
	date_changes_each(call->run, &date, DAY_SECONDS);
	return value_number(calendar_date(date_moment(&date)).weekday + (int)call->variant);
}

/* A week of ISO 8601 belongs to the year of its Thursday. */
static struct value filter_isocalendar(const struct call *call)
{
	static const char *const names[] = { "year", "week", "weekday" };
	enum { THURSDAY = 4 };
	struct value day = filter_weekday(call);

	if (day.kind == VALUE_MISSING)
		return MISSING;

	struct value date = read_time(call);
	double thursday = date.number + calendar_offset(date_moment(&date)) +
			  (THURSDAY - day.number) * DAY_SECONDS;
	int year = calendar_date((struct moment){ thursday, NO_ZONE }).year;
	struct value *items = run_alloc(call->run, ARRAY_LEN(names), sizeof *items);
	struct value list = value_list(items, ARRAY_LEN(names));
	double new_year;

	if (!calendar_to_naive((struct date){ .year = year, .month = 1, .day = 1 }, &new_year))
		return MISSING;
	items[0] = value_number(year);
	items[1] = value_number(floor((thursday - new_year) / (7 * DAY_SECONDS)) + 1);
	items[2] = day;
	list.field_names = names;
	return list;
}

static struct value filter_age(const struct call *call)
{
	const struct evaluation *evaluation = call->run->evaluation;
	const struct datum *datum = call->input.from.datum;

	if (!datum && call->input.kind != VALUE_MISSING)
		return MISSING;
	return value_seconds(call->run, evaluation->now.mono -
						(datum ? datum->heard : evaluation->env->started));
}

static struct value filter_stale(const struct call *call)
{
	struct reading reading = call->input.from;
	struct error error;
	msec limit;

	if (call->input.kind == VALUE_MISSING)
		return call->input;
	if (!parse_duration(print_plain(call->run, call->arguments[0]), &limit, &error))
		return missing_because(call->run, "stale: %s", error.text);
	if (!reading.datum)
		return missing_because(call->run, "only a source or variable can go stale");
	reading.stale = earliest(reading.stale, limit);
	return value_read(call->run, reading);
}

#define TICKING_OR_DEFAULT (TAKES_TICKING | HAS_DEFAULT)

static const struct filter rows[] = {
	{ "now", "", 0, AS_FUNCTION, NO_INPUT, 0, filter_now },
	{ "utcnow", "", 0, AS_FUNCTION, NO_INPUT, 0, filter_utcnow },
	{ "strftime", "format", 1, AS_FILTER | AS_METHOD, TAKES_TICKING, 0, filter_strftime },
	{ "timestamp_custom", "format, local, default", 0, AS_FILTER, TICKING_OR_DEFAULT, 0,
	  filter_timestamp_custom },
	{ "timestamp_local", "default", 0, AS_FILTER, TICKING_OR_DEFAULT, ZONE_LOCAL,
	  filter_timestamp_in_zone },
	{ "timestamp_utc", "default", 0, AS_FILTER, TICKING_OR_DEFAULT, ZONE_FIXED,
	  filter_timestamp_in_zone },
	{ "isoformat", "", 0, AS_METHOD, 0, 0, filter_isoformat },
	{ "timestamp", "", 0, AS_METHOD, TAKES_TICKING, 0, filter_timestamp },
	{ "as_timestamp", "default", 0, AS_EITHER, TICKING_OR_DEFAULT, 0, filter_as_timestamp },
	{ "weekday", "", 0, AS_METHOD, TAKES_TICKING, 0, filter_weekday },
	{ "isoweekday", "", 0, AS_METHOD, TAKES_TICKING, ISO_MONDAY, filter_weekday },
	{ "isocalendar", "", 0, AS_METHOD, TAKES_TICKING, ISO_MONDAY, filter_isocalendar },
	{ "age", "", 0, AS_FILTER, TAKES_MISSING | READS_AGE, 0, filter_age },
	{ "stale", "duration", 1, AS_FILTER, TAKES_MISSING | READS_AGE, 0, filter_stale },
	{ "as_datetime", "default", 0, AS_EITHER, TICKING_OR_DEFAULT, 0, filter_as_datetime },
	{ "strptime", "format, default", 1, AS_FUNCTION, HAS_DEFAULT, 0, filter_strptime },
	{ "today_at", "time", 0, AS_FUNCTION, NO_INPUT, 0, filter_today_at },
	{ "today_at", "", 0, AS_FILTER, 0, 0, filter_today_at },
	{ "as_local", "", 0, AS_EITHER, TAKES_TICKING, 0, filter_as_local },
	{ "astimezone", "tz", 0, AS_METHOD, TAKES_TICKING, 0, filter_as_local },
	{ "date", "", 0, AS_METHOD, TAKES_TICKING, VALUE_DATE, filter_part_of_day },
	{ "time", "", 0, AS_METHOD, TAKES_TICKING, VALUE_TIME, filter_part_of_day },
	{ "replace", "year, month, day, hour, minute, second, microsecond, tzinfo", 0, AS_METHOD,
	  TAKES_TICKING, 0, filter_replace_fields },
};

const struct filter_table time_filters = { rows, ARRAY_LEN(rows) };
