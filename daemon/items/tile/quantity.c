/* Numbers with their unit or currency, and dates, times and durations, all short enough to stand
 * beside a label. */
#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "items/tile/internal.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "template/number.h"
#include "template/time/calendar.h"

/* Numbers and durations */

enum { MAX_MEANT_DECIMALS = 4 }; /* more are the noise of a calculation, as in 21.299999 */

static const struct {
	char code[4], sign[4];
	int decimals;
} currencies[] = { { "EUR", "€", 2 }, { "GBP", "£", 2 }, { "JPY", "¥", 0 }, { "USD", "$", 2 } };

/* Two decimals, or three significant digits of a small number; without zeros at the end. */
static char *without_noise(double number)
{
	bool is_small = fabs(number) < 1 && fabs(number) >= 1e-6;
	char *digits =
		xasprintf("%.*f", is_small ? 2 - (int)floor(log10(fabs(number))) : 2, number);
	char *end = digits + strlen(digits);

	while (end[-1] == '0')
		end--;
	end[end[-1] == '.' ? -1 : 0] = '\0';
	return digits;
}

static int decimals_in(const char *spelling)
{
	const char *point = strchr(spelling, '.');

	return point ? (int)strspn(point + 1, "0123456789") : 0;
}

static char *digits_of(const struct description *description, int least_decimals, double number,
		       const char *spelling)
{
	if (description->has_precision)
		return xasprintf("%.*f", description->precision, number);
	if (decimals_in(spelling) < least_decimals ||
	    (least_decimals && decimals_in(spelling) > MAX_MEANT_DECIMALS))
		return xasprintf("%.*f", least_decimals, number);
	if (description->unit &&
	    (decimals_in(spelling) > MAX_MEANT_DECIMALS || strpbrk(spelling, "eE")))
		return without_noise(number);
	spelling += strspn(spelling, " \t\n");
	return xstrndup(spelling, strcspn(spelling, " \t\n"));
}

/* Fills an empty value. False for an unknown unit, and where the plain number reads as well, as
 * "45 min" does. */
static bool duration_value(double number, const char *unit, struct item_value *out)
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

void number_value(const struct evaluation *evaluation, const struct description *description,
		  double number, const char *spelling, struct item_value *out)
{
	const char *unit = description->unit, *sign = NULL;
	bool is_money = name_is_among(description->device_class, "monetary");
	int least_decimals = is_money ? 2 : 0;

	if (name_is_among(description->device_class, "duration") &&
	    duration_value(number, unit, out))
		return;
	for (size_t i = 0; is_money && !sign && i < ARRAY_LEN(currencies); i++) {
		if (name_is_among(unit, currencies[i].code) ||
		    name_is_among(unit, currencies[i].sign)) {
			unit = sign = currencies[i].sign;
			least_decimals = currencies[i].decimals;
		}
	}

	AUTO_FREE char *digits = digits_of(description, least_decimals, number, spelling);
	const char *magnitude = digits + (*digits == '-');
	const char *minus = *digits == '-' && strpbrk(digits, "123456789") ? "-" : "";
	/* Languages with a decimal comma mostly write 9,50 €, and the others €9.50. */
	bool is_sign_first = sign && !evaluation->decimal_comma;
	char *point = strchr(digits, '.');

	if (point && evaluation->decimal_comma)
		*point = ',';
	out->text = xasprintf("%s%s%s", minus, is_sign_first ? sign : "", magnitude);
	out->unit = unit && !is_sign_first ? xstrdup(unit) : NULL;
	out->is_number = !is_sign_first;
	out->number = number;
}

/* Dates and times */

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
