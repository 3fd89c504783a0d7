/* Filters for spans of time: making one, and putting one into words. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "template/filters/filters.h"
#include "template/time/dates.h"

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
	return value_timedelta(seconds);
}

static struct value filter_total_seconds(const struct call *call)
{
	if (call->input.kind != VALUE_TIMEDELTA)
		return MISSING;
	return value_ticking_like(value_number(call->input.number), &call->input);
}

/* Takes the prefix, if the text starts with it. */
static bool take(const char **text, const char *prefix)
{
	if (!has_prefix(*text, prefix))
		return false;
	*text += strlen(prefix);
	return true;
}

static int take_sign(const char **text)
{
	return take(text, "+") || !take(text, "-") ? 1 : -1;
}

/* Takes digits, with any fraction after a point or comma. NAN if there are none. */
static double take_count(const char **text)
{
	double count = isdigit((unsigned char)**text) ? 0 : NAN, worth = 1;

	while (isdigit((unsigned char)**text))
		count = 10 * count + (*(*text)++ - '0');
	if (!take(text, ".") && !take(text, ","))
		return count;
	while (isdigit((unsigned char)**text)) {
		worth /= 10;
		count += worth * (*(*text)++ - '0');
	}
	return count;
}

/* Takes a count with that letter after it; otherwise takes nothing, and gives 0. */
static double take_part(const char **text, const char *letter)
{
	const char *rest = *text;
	double count = take_count(&rest);

	if (!take(&rest, letter))
		return 0;
	*text = rest;
	return count;
}

/* The seconds in what follows the P of ISO 8601, such as 1DT2H30M; NAN if it is faulty. */
static double read_iso_span(const char *text)
{
	double seconds = take_part(&text, "D") * DAY_SECONDS;

	if (take(&text, "T")) {
		seconds += take_part(&text, "H") * HOUR_SECONDS;
		seconds += take_part(&text, "M") * MINUTE_SECONDS;
		seconds += take_part(&text, "S");
	}
	return *text ? NAN : seconds;
}

/* The seconds in text such as 90, 1:30 or -0:01:30.5; NAN if it is faulty. */
static double read_clock_span(const char *text)
{
	int sign = take_sign(&text);
	double seconds = take_count(&text);

	for (int colons = 0; colons < 2 && take(&text, ":"); colons++)
		seconds = 60 * seconds + take_count(&text);
	return *text ? NAN : sign * seconds;
}

/* The seconds in either notation, of which the clock's may follow "2 days, "; else NAN. */
static double read_span(const char *text)
{
	const char *rest = text;
	int sign = take_sign(&rest);

	if (take(&rest, "P"))
		return sign * read_iso_span(rest);

	double days = sign * take_count(&rest);

	if (!take(&rest, " "))
		return read_clock_span(text);
	if (take(&rest, "days") || take(&rest, "day"))
		rest += strspn(rest, ", ");
	return days * DAY_SECONDS + (*rest ? read_clock_span(rest) : 0);
}

static struct value filter_as_timedelta(const struct call *call)
{
	if (call->input.kind == VALUE_TIMEDELTA)
		return call->input;
	return value_timedelta(read_span(print_plain(call->run, &call->input)));
}

enum { MONTH_SECONDS = 30 * DAY_SECONDS, YEAR_SECONDS = 365 * DAY_SECONDS };

static const struct {
	char one[7], many[8];
	double seconds;
} named_units[] = {
	{ "year", "years", YEAR_SECONDS },	 { "month", "months", MONTH_SECONDS },
	{ "day", "days", DAY_SECONDS },		 { "hour", "hours", HOUR_SECONDS },
	{ "minute", "minutes", MINUTE_SECONDS }, { "second", "seconds", 1 },
};

/* Cuts whole seconds to so many units that are not zero, the last of them rounded half to even. A
 * count of 0 keeps them all. */
static double rounded_span(double seconds, int unit_count)
{
	double rest = seconds;

	for (size_t i = 0; i < ARRAY_LEN(named_units); i++) {
		double unit = named_units[i].seconds;

		if (rest >= unit && --unit_count == 0) {
			double rounded = seconds - rest + nearbyint(rest / unit) * unit;
			double into_year = fmod(rounded, YEAR_SECONDS);
			bool rounds_to_twelve_months =
				into_year >= 12 * MONTH_SECONDS &&
				(unit == MONTH_SECONDS ||
				 fmod(seconds, YEAR_SECONDS) < 12 * MONTH_SECONDS);

			return rounds_to_twelve_months ? rounded - into_year + YEAR_SECONDS
						       : rounded;
		}
		rest = fmod(rest, unit);
	}
	return seconds;
}

/* Tells the run when the ticking span is first rounded to something else, or passes zero. */
static void expire_rounded(struct run *run, const struct value *span, int unit_count)
{
	double shown = rounded_span(span->number, unit_count);
	double same = span->number, direction = copysign(1, span->slope), stride = 1;

	while (stride >= 1 && run_spend(run, 1)) {
		double next = same + direction * stride;

		if (next >= 0 && rounded_span(next, unit_count) == shown) {
			same = next;
			stride *= 2;
		} else {
			stride = floor(stride / 2);
		}
	}
	value_changes_at(run, span, same + direction);
}

static struct value span_in_words(struct run *run, double seconds, int unit_count)
{
	struct strbuf text = { 0 };
	double rest = rounded_span(seconds, unit_count);
	int written = 0;

	for (size_t i = 0; i < ARRAY_LEN(named_units) && (!unit_count || written < unit_count);
	     i++) {
		double count = floor(rest / named_units[i].seconds);

		if (count > 0)
			strbuf_printf(
				&text, "%s%.0f %s", written++ ? " " : "", count,
				vocabulary_word(run->vocabulary, count == 1 ? named_units[i].one
									    : named_units[i].many));
		rest -= count * named_units[i].seconds;
	}
	if (!written)
		strbuf_printf(&text, "0 %s", vocabulary_word(run->vocabulary, "seconds"));
	return value_take_text(run, &text);
}

enum { PAST, FUTURE };

/* As in Home Assistant, what is no date, or lies on the other side of now, stays as it is. */
static struct value filter_distance(const struct call *call)
{
	struct run *run = call->run;
	struct value date = date_of(run, &call->input);
	int unit_count = 1;

	if (!call_int(call, 0, 0, 99, &unit_count))
		return MISSING;
	if (date.kind != VALUE_DATETIME)
		return call->input;
	date = date_in_zone(run, date, UTC_ZONE);

	struct value span = call->variant == FUTURE
				    ? dates_operate(run, OP_SUBTRACT, date, date_now(run))
				    : dates_operate(run, OP_SUBTRACT, date_now(run), date);

	if (span.kind == VALUE_MISSING)
		return MISSING;
	if (span.number < 0) {
		value_changes_at(run, &span, 0);
		return call->input;
	}
	expire_rounded(run, &span, unit_count);
	return span_in_words(run, span.number, unit_count);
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

	if (call->input.kind != VALUE_TIMEDELTA &&
	    !value_as_number(call->run, &call->input, &number))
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
	/* The number is cut to the units shown, so it changes no sooner than the text. */
	return (struct value){ .kind = VALUE_NUMBER,
			       .number = copysign(seconds - fmod(seconds, step), number),
			       .text = run_own(call->run, strbuf_take(&text)) };
}

static const struct filter rows[] = {
	{ "timedelta", "days, seconds, microseconds, milliseconds, minutes, hours, weeks", 0,
	  AS_FUNCTION, NO_INPUT, 0, filter_timedelta },
	{ "total_seconds", "", 0, AS_METHOD, TAKES_TICKING, 0, filter_total_seconds },
	{ "as_timedelta", "", 0, AS_EITHER, 0, 0, filter_as_timedelta },
	{ "relative_time", "", 0, AS_EITHER, 0, PAST, filter_distance },
	{ "time_since", "precision", 0, AS_EITHER, 0, PAST, filter_distance },
	{ "time_until", "precision", 0, AS_EITHER, 0, FUTURE, filter_distance },
	{ "duration", "", 0, AS_FILTER, TAKES_TICKING, 0, filter_duration },
};

const struct filter_table span_filters = { rows, ARRAY_LEN(rows) };
