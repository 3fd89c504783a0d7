/* The clock, dates, ages and durations. Each says when its result next changes. */
#include <math.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/calendar.h"
#include "template/filters.h"
#include "template/print.h"

static void changes_each(struct run *run, msec unit)
{
	struct instant now = run->evaluation->now;

	run_changes_at(run, now.mono + calendar_until_next(now.wall, unit));
}

struct value filter_now(const struct call *call)
{
	(void)call;
	return (struct value){ .kind = VALUE_NOW };
}

struct value clock_field(struct run *run, const char *name)
{
	struct date date = calendar_date(run->evaluation->now.wall);
	const struct {
		const char *name;
		int number;
		msec unit;
	} fields[] = {
		{ "year", date.year, DAY },	   { "month", date.month, DAY },
		{ "day", date.day, DAY },	   { "hour", date.hour, HOUR },
		{ "minute", date.minute, MINUTE }, { "second", date.second, SECOND },
	};

	for (size_t i = 0; i < ARRAY_LEN(fields); i++) {
		if (strcmp(name, fields[i].name) == 0) {
			changes_each(run, fields[i].unit);
			return value_number(fields[i].number);
		}
	}
	return MISSING;
}

/* Takes now(), Unix seconds or ISO 8601. */
static bool read_time(const struct call *call, msec *wall)
{
	double seconds;

	if (call->input.kind == VALUE_NOW) {
		*wall = call->run->evaluation->now.wall;
		return true;
	}
	if (value_as_number(call->run, &call->input, &seconds))
		return calendar_from_seconds(seconds, wall);
	return call->input.text && calendar_read(call->input.text, wall);
}

struct value filter_strftime(const struct call *call)
{
	struct strbuf out = { 0 };
	msec wall;

	if (!read_time(call, &wall))
		return MISSING;

	msec unit = calendar_format(wall, print_plain(call->run, call->arguments[0]), &out);

	if (call->input.kind == VALUE_NOW)
		changes_each(call->run, unit);
	return value_built(call->run, &out);
}

struct value filter_timestamp(const struct call *call)
{
	msec wall;

	if (!read_time(call, &wall))
		return MISSING;
	return call->input.kind == VALUE_NOW ? value_seconds(call->run, wall)
					     : value_number((double)wall / SECOND);
}

static struct value weekday(const struct call *call, int monday)
{
	msec wall;

	if (!read_time(call, &wall))
		return MISSING;
	if (call->input.kind == VALUE_NOW)
		changes_each(call->run, DAY);
	return value_number(calendar_date(wall).weekday + monday);
}

struct value filter_weekday(const struct call *call)
{
	return weekday(call, 0);
}

struct value filter_isoweekday(const struct call *call)
{
	return weekday(call, 1);
}

struct value filter_age(const struct call *call)
{
	const struct evaluation *evaluation = call->run->evaluation;
	const struct datum *datum = call->input.from.datum;

	if (!datum && call->input.kind != VALUE_MISSING)
		return MISSING;
	return value_seconds(call->run,
			     evaluation->now.mono -
				     (datum ? datum->heard : evaluation->world->started));
}

struct value filter_duration(const struct call *call)
{
	static const struct {
		char letter;
		double seconds;
	} units[] = { { 'd', 86400 }, { 'h', 3600 }, { 'm', 60 }, { 's', 1 } };
	struct strbuf text = { 0 };
	size_t large = 0;
	double number;

	if (!value_as_number(call->run, &call->input, &number))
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
