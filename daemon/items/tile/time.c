/* Dates, times and durations, short enough to stand beside a label. */
#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "items/tile/internal.h"
#include "proto/base/alloc.h"
#include "template/time/calendar.h"

#define TWO_DIGITS "[0-9][0-9]"
#define DATE TWO_DIGITS TWO_DIGITS "-" TWO_DIGITS "-" TWO_DIGITS

enum { WEEK_DAYS = 7 };

static const struct zone local_zone = { .kind = ZONE_LOCAL };

static void changes_in(struct evaluation *evaluation, double seconds)
{
	evaluation->next_change =
		earliest(evaluation->next_change,
			 evaluation->now.mono + latest((msec)ceil(seconds * SECOND), 1));
}

static double day_of(struct moment moment)
{
	return floor((moment.seconds + calendar_offset(moment)) / DAY_SECONDS);
}

/* A weekday alone names a day only within a week of today. */
static bool moment_value(struct evaluation *evaluation, struct moment moment, bool has_time,
			 struct item_value *out)
{
	struct moment now = { (double)evaluation->now.wall / SECOND, local_zone };
	struct strbuf text = { 0 };

	if (!calendar_in_range(moment.seconds))
		return false;
	if (moment.zone.kind != ZONE_NAIVE)
		moment.zone = local_zone;

	const char *format = "%-d %b %Y";

	if (has_time && fabs(day_of(moment) - day_of(now)) < WEEK_DAYS)
		format = "%a %H:%M";
	else if (calendar_date(moment).year == calendar_date(now).year)
		format = has_time ? "%-d %b %H:%M" : "%a %-d %b";
	calendar_format(moment, format, &text);
	out->text = strbuf_take(&text);
	changes_in(evaluation, calendar_next_unit(now.seconds, DAY_SECONDS) - now.seconds);
	return true;
}

bool time_value(struct evaluation *evaluation, const char *text, struct item_value *out)
{
	struct moment moment;

	if (fnmatch(TWO_DIGITS ":" TWO_DIGITS ":00", text, 0) == 0) {
		out->text = xstrndup(text, strlen("07:30"));
		return true;
	}
	return fnmatch(DATE "*", text, 0) == 0 && calendar_read(text, &moment) &&
	       moment_value(evaluation, moment, fnmatch(DATE, text, 0) != 0, out);
}

bool unix_time_value(struct evaluation *evaluation, double seconds, struct item_value *out)
{
	return moment_value(evaluation, (struct moment){ seconds, local_zone }, true, out);
}

bool duration_value(double number, const char *unit, struct item_value *out)
{
	static const struct {
		char name[4];
		double seconds;
	} units[] = {
		{ "d", DAY_SECONDS }, { "h", HOUR_SECONDS }, { "min", MINUTE_SECONDS }, { "s", 1 }
	};
	const size_t last = ARRAY_LEN(units) - 1;
	size_t given = 0, large = 0;

	while (given <= last && !name_is_among(unit, units[given].name))
		given++;
	if (given > last || number <= 0 || number > 1e12)
		return false;

	double seconds = round(number * units[given].seconds);

	while (large < last && seconds < units[large].seconds)
		large++;

	double whole = floor(seconds / units[large].seconds);
	double rest =
		large == last
			? 0
			: floor(fmod(seconds, units[large].seconds) / units[large + 1].seconds);

	if (large == given && (large == last || whole == number))
		return false;
	if (rest > 0) {
		out->text = xasprintf("%.0f%c %.0f%c", whole, *units[large].name, rest,
				      *units[large + 1].name);
	} else {
		out->text = xasprintf("%.0f", whole);
		out->unit = xstrdup(units[large].name);
	}
	return true;
}

/* Of text such as 0:04:30. */
static double seconds_in(const char *text)
{
	double seconds = 0;

	for (char *end;; text = end + 1) {
		seconds = seconds * MINUTE_SECONDS + (double)strtol(text, &end, 10);
		if (end == text || *end != ':')
			return end == text || *end ? NAN : seconds;
	}
}

bool timer_value(struct evaluation *evaluation, const struct entity *timer, struct item_value *out)
{
	const char *end = entity_text_attribute(timer, "finishes_at");
	const char *remaining = entity_text_attribute(timer, "remaining");
	bool is_paused = strcmp(timer->state, "paused") == 0;
	double left = is_paused && remaining ? seconds_in(remaining) : NAN;
	struct strbuf text = { 0 };
	struct moment finish;

	if (strcmp(timer->state, "active") == 0 && end && calendar_read(end, &finish)) {
		msec ahead = latest(llround(finish.seconds * SECOND) - evaluation->now.wall, 0);

		left = ceil((double)ahead / SECOND);
		if (ahead)
			evaluation->next_change =
				earliest(evaluation->next_change,
					 evaluation->now.mono + (ahead - 1) % SECOND + 1);
	}
	if (!isfinite(left) || left < 0)
		return false;
	if (is_paused)
		strbuf_printf(&text, "%s ", vocabulary_word(evaluation->vocabulary, "Paused"));
	if (left >= HOUR_SECONDS)
		strbuf_printf(&text, "%.0f:", floor(left / HOUR_SECONDS));
	strbuf_printf(&text, "%0*.0f:%02.0f", left >= HOUR_SECONDS ? 2 : 1,
		      floor(fmod(left, HOUR_SECONDS) / MINUTE_SECONDS), fmod(left, MINUTE_SECONDS));
	out->text = strbuf_take(&text);
	return true;
}
