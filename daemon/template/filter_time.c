/* The clock, ages, and times as text. Each says when its result next changes. */
#include <math.h>

#include "proto/base/alloc.h"
#include "template/dates.h"
#include "template/filters.h"
#include "template/print.h"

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
	value_settle(run, date);
	date_print(&date, 'T', &out);
	return value_built(run, &out);
}

static struct value filter_isoformat(const struct call *call)
{
	return as_iso(call->run, date_of(call->run, &call->input));
}

static struct value filter_timestamp_local(const struct call *call)
{
	return as_iso(call->run, date_in_zone(call->run, read_time(call), LOCAL_ZONE));
}

static struct value filter_timestamp_utc(const struct call *call)
{
	return as_iso(call->run, date_in_zone(call->run, read_time(call), UTC_ZONE));
}

/* Whole seconds, as now() has, so that a difference of two is never wrongly negative. */
static struct value filter_timestamp(const struct call *call)
{
	struct value date = date_in_zone(call->run, read_time(call), UTC_ZONE);

	if (date.kind == VALUE_MISSING || call->input.kind == VALUE_TIME)
		return MISSING;
	if (fabs(date.slope) != 1)
		date = value_settle(call->run, date);
	return value_ticking_like(value_number(floor(date.number)), &date);
}

static struct value weekday(const struct call *call, int monday)
{
	struct value date = read_time(call);

	if (date.kind == VALUE_MISSING || date.kind == VALUE_TIME)
		return MISSING;
	date_changes_each(call->run, &date, DAY_SECONDS);
	return value_number(calendar_date(date_moment(&date)).weekday + monday);
}

static struct value filter_weekday(const struct call *call)
{
	return weekday(call, 0);
}

static struct value filter_isoweekday(const struct call *call)
{
	return weekday(call, 1);
}

static struct value filter_age(const struct call *call)
{
	const struct evaluation *evaluation = call->run->evaluation;
	const struct datum *datum = call->input.from.datum;

	if (!datum && call->input.kind != VALUE_MISSING)
		return MISSING;
	return value_seconds(call->run,
			     evaluation->now.mono -
				     (datum ? datum->heard : evaluation->world->started));
}

static struct value in_largest_unit(struct run *run, const struct value *age)
{
	static const struct {
		char name[7];
		double seconds;
	} units[] = { { "year", 365 * DAY_SECONDS }, { "month", 30 * DAY_SECONDS },
		      { "day", DAY_SECONDS },	     { "hour", HOUR_SECONDS },
		      { "minute", MINUTE_SECONDS },  { "second", 1 } };
	struct strbuf text = { 0 };
	size_t unit = 0;

	for (; unit + 1 < ARRAY_LEN(units) && age->number < units[unit].seconds; unit++)
		value_changes_at(run, age, units[unit].seconds);

	double step = units[unit].seconds, count = nearbyint(age->number / step);

	/* A tie rounds to the even count, so that one lasts a second longer. */
	value_changes_at(run, age, (count + 0.5) * step + (fmod(count, 2) == 0 ? 0.5 : 0));
	strbuf_printf(&text, "%.0f %s%s", count, units[unit].name, count == 1 ? "" : "s");
	return value_built(run, &text);
}

static struct value filter_relative_time(const struct call *call)
{
	struct run *run = call->run;
	struct value date = date_of(run, &call->input);

	if (date.kind != VALUE_DATETIME)
		return call->input;

	struct value age =
		dates_operate(run, OP_SUBTRACT, date_now(run), date_in_zone(run, date, UTC_ZONE));

	if (age.kind == VALUE_MISSING)
		return MISSING;
	if (age.number >= 0)
		return in_largest_unit(run, &age);
	value_changes_at(run, &age, 0);
	return call->input;
}

struct value filter_duration(const struct call *call)
{
	static const struct {
		char letter;
		double seconds;
	} units[] = { { 'd', 86400 }, { 'h', 3600 }, { 'm', 60 }, { 's', 1 } };
	struct strbuf text = { 0 };
	size_t large = 0;
	double number = call->input.number;

	if (call->input.kind != VALUE_SPAN && !value_as_number(call->run, &call->input, &number))
		return MISSING;

	double seconds = floor(fabs(number)), step = 1;

	while (large + 1 < ARRAY_LEN(units) && seconds < units[large].seconds)
		large++;
	strbuf_printf(&text, "%s%.0f%c", number <= -1 ? "-" : "",
		      floor(seconds / units[large].seconds), units[large].letter);
	if (large + 1 < ARRAY_LEN(units)) {
		step = units[large + 1].seconds;
		strbuf_printf(&text, "%02.0f%c", floor(fmod(seconds, units[large].seconds) / step),
			      units[large + 1].letter);
	}

	struct value size = call->input;

	size.number = fabs(number);
	size.slope *= number < 0 ? -1 : 1;
	value_changes_every(call->run, &size, step, 0);
	/* As a number it is what it shows, so that whatever follows holds just as long. */
	return (struct value){ .kind = VALUE_NUMBER,
			       .number = copysign(seconds - fmod(seconds, step), number),
			       .text = run_keep(call->run, strbuf_take(&text)) };
}

#define TOLERANT (SEES_TICKS | FALLS_BACK)

static const struct filter rows[] = {
	{ "now", "", 0, AS_FUNCTION, NO_INPUT, filter_now },
	{ "utcnow", "", 0, AS_FUNCTION, NO_INPUT, filter_utcnow },
	{ "strftime", "format", 1, AS_FILTER | AS_METHOD, SEES_TICKS, filter_strftime },
	{ "timestamp_custom", "format, local, default", 0, AS_FILTER, TOLERANT,
	  filter_timestamp_custom },
	{ "timestamp_local", "default", 0, AS_FILTER, TOLERANT, filter_timestamp_local },
	{ "timestamp_utc", "default", 0, AS_FILTER, TOLERANT, filter_timestamp_utc },
	{ "isoformat", "", 0, AS_METHOD, 0, filter_isoformat },
	{ "timestamp", "", 0, AS_METHOD, SEES_TICKS, filter_timestamp },
	{ "as_timestamp", "default", 0, AS_EITHER, TOLERANT, filter_timestamp },
	{ "weekday", "", 0, AS_METHOD, SEES_TICKS, filter_weekday },
	{ "isoweekday", "", 0, AS_METHOD, SEES_TICKS, filter_isoweekday },
	{ "age", "", 0, AS_FILTER, SEES_MISSING | READS_AGE, filter_age },
	{ "relative_time", "", 0, AS_EITHER, 0, filter_relative_time },
	{ "duration", "", 0, AS_FILTER, SEES_TICKS, filter_duration },
};

const struct filter_table time_filters = { rows, ARRAY_LEN(rows) };
