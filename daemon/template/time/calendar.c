#include "template/time/calendar.h"

#include <ctype.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <utf8proc.h>
#include <wchar.h>

#include "proto/base/alloc.h"
#include "proto/base/limits.h"

#define DIGITS "0123456789"
#define START_OF_YEAR_1 (-62135596800.0)
#define END_OF_YEAR_9999 253402300800.0

enum { MAX_FLAGS = 3, MAX_WIDTH_DIGITS = 2 };

bool calendar_in_range(double seconds)
{
	return seconds >= START_OF_YEAR_1 && seconds < END_OF_YEAR_9999;
}

static struct tm broken_down(struct moment moment)
{
	time_t seconds = (time_t)floor(moment.seconds);
	struct tm time = { .tm_mday = 1 };

	if (moment.zone.kind == ZONE_LOCAL) {
		localtime_r(&seconds, &time);
		return time;
	}
	seconds += MINUTE_SECONDS * moment.zone.minutes;
	gmtime_r(&seconds, &time);
	time.tm_gmtoff = MINUTE_SECONDS * moment.zone.minutes;
	return time;
}

static int local_offset(double seconds)
{
	return (int)broken_down((struct moment){ seconds, { .kind = ZONE_LOCAL } }).tm_gmtoff;
}

int calendar_offset(struct moment moment)
{
	return moment.zone.kind == ZONE_LOCAL ? local_offset(moment.seconds)
					      : MINUTE_SECONDS * moment.zone.minutes;
}

/* Avoids mktime(), which checks the zone's file on every call. */
double calendar_from_local(double naive)
{
	int before = local_offset(naive - DAY_SECONDS);

	if (local_offset(naive - before) == before)
		return naive - before;

	int later = local_offset(naive + DAY_SECONDS);

	return naive - (local_offset(naive - later) == later ? later : before);
}

/* Bisects for the second between from and to at which the UTC offset changes; to, if none. */
static double find_shift(double from, double to)
{
	int offset = local_offset(from);

	if (local_offset(to) == offset)
		return to;
	for (from = floor(from); to - from > 1;) {
		double middle = floor((from + to) / 2);

		if (local_offset(middle) == offset)
			from = middle;
		else
			to = middle;
	}
	return to;
}

double calendar_next_shift(double seconds)
{
	int offset = local_offset(seconds);

	for (int week = 1; week <= 53; week++) {
		double later = floor(seconds) + week * 7.0 * DAY_SECONDS;

		if (local_offset(later) != offset)
			return find_shift(later - 7 * DAY_SECONDS, later);
	}
	return INFINITY;
}

double calendar_next_unit(double seconds, int unit)
{
	int offset = local_offset(seconds);

	return find_shift(seconds, (floor((seconds + offset) / unit) + 1) * unit - offset);
}

struct date calendar_date(struct moment moment)
{
	struct tm time = broken_down(moment);

	return (struct date){ .year = time.tm_year + 1900,
			      .month = time.tm_mon + 1,
			      .day = time.tm_mday,
			      .hour = time.tm_hour,
			      .minute = time.tm_min,
			      .second = time.tm_sec,
			      .microsecond =
				      (int)lround((moment.seconds - floor(moment.seconds)) * 1e6),
			      .weekday = (time.tm_wday + 6) % 7 };
}

bool calendar_to_naive(struct date date, double *out)
{
	struct tm day = { .tm_year = date.year - 1900,
			  .tm_mon = date.month - 1,
			  .tm_mday = date.day };
	double midnight = (double)timegm(&day);

	/* A leap second is let through. */
	if (day.tm_mday != date.day || day.tm_mon != date.month - 1 || date.hour > 23 ||
	    date.minute > 59 || date.second > 60 || !calendar_in_range(midnight))
		return false;
	*out = midnight + date.hour * HOUR_SECONDS + date.minute * MINUTE_SECONDS + date.second +
	       date.microsecond / 1e6;
	return true;
}

/* The length of the conversion at format, such as "%-d"; 0 if there is none. */
static size_t conversion_length(const char *format)
{
	if (*format != '%')
		return 0;

	size_t flags = strspn(format + 1, "_-0^#");
	size_t width = strspn(format + 1 + flags, DIGITS);
	const char *letter = format + 1 + flags + width;

	letter += *letter == 'E' || *letter == 'O';
	if (flags > MAX_FLAGS || width > MAX_WIDTH_DIGITS || !*letter ||
	    !strchr("aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%", *letter))
		return 0;
	return (size_t)(letter + 1 - format);
}

static int unit_of(char letter)
{
	if (strchr("crsSTX", letter))
		return 1;
	if (strchr("MR", letter))
		return MINUTE_SECONDS;
	return strchr("HIklpP", letter) ? HOUR_SECONDS : DAY_SECONDS;
}

/* The wide function gives Unicode whatever the locale's encoding is. */
static void convert(const char *conversion, size_t length, const struct tm *local,
		    struct strbuf *out)
{
	wchar_t format[MAX_FLAGS + MAX_WIDTH_DIGITS + 4] = { 0 }, result[128];
	bool capitals = memchr(conversion, '^', length);

	for (size_t i = 0; i < length; i++)
		format[i] = (unsigned char)conversion[i];

	size_t count = wcsftime(result, ARRAY_LEN(result), format, local);

	for (size_t i = 0; i < count; i++) {
		int32_t character = (int32_t)result[i];

		strbuf_put_utf8(out,
				(uint32_t)(capitals ? utf8proc_toupper(character) : character));
	}
}

int calendar_format(struct moment moment, const char *format, struct strbuf *out)
{
	struct tm time = broken_down(moment);
	int unit = DAY_SECONDS, minutes = abs(moment.zone.minutes);
	char name[16] = "UTC";

	if (minutes)
		snprintf(name, sizeof name, "UTC%c%02d:%02d", moment.zone.minutes < 0 ? '-' : '+',
			 minutes / 60, minutes % 60);
	if (moment.zone.kind != ZONE_LOCAL)
		time.tm_zone = name;
	while (*format && out->length <= MAX_BUILT_TEXT_BYTES) {
		size_t length = conversion_length(format);

		if (!length) {
			strbuf_putc(out, *format++);
			continue;
		}

		char letter = format[length - 1];

		if (letter == 's' && moment.zone.kind == ZONE_FIXED)
			strbuf_printf(out, "%.0f", floor(moment.seconds));
		else if (moment.zone.kind != ZONE_NAIVE || !strchr("zZ", letter))
			convert(format, length, &time, out);
		unit = unit_of(letter) < unit ? unit_of(letter) : unit;
		format += length;
	}
	return unit;
}

void calendar_format_in_english(struct moment moment, const char *format, struct strbuf *out)
{
	if (!strpbrk(format, "aAbBhpP") || strcmp(setlocale(LC_TIME, NULL), "C") == 0)
		return;

	locale_t english = allocated(newlocale(LC_ALL_MASK, "C", NULL));
	locale_t usual = uselocale(english);

	calendar_format(moment, format, out);
	uselocale(usual);
	freelocale(english);
}

/* Reads an optional separator and so many digits, and moves *text only on success. */
static bool read_field(const char **text, char separator, int digits, int max, int *out)
{
	const char *at = *text + (separator && **text == separator);
	int number = 0;

	for (int i = 0; i < digits; i++, at++) {
		if (!isdigit((unsigned char)*at))
			return false;
		number = 10 * number + (*at - '0');
	}
	if (number > max)
		return false;
	*text = at;
	*out = number;
	return true;
}

/* Digits past the sixth are dropped. */
static const char *read_fraction(const char *text, int *microsecond)
{
	*microsecond = 0;
	for (int worth = 100000; isdigit((unsigned char)*text); text++, worth /= 10)
		*microsecond += worth * (*text - '0');
	return text;
}

static bool read_time_of_day(const char **text, struct date *date)
{
	if (!**text)
		return true;
	if (!strchr("Tt ", *(*text)++) || !read_field(text, 0, 2, 23, &date->hour))
		return false;
	if (read_field(text, ':', 2, 59, &date->minute) &&
	    read_field(text, ':', 2, 60, &date->second) && (**text == '.' || **text == ','))
		*text = read_fraction(*text + 1, &date->microsecond);
	return true;
}

static bool read_zone(const char *text, struct zone *zone)
{
	int hours = 0, minutes = 0;
	char sign = *text++;

	if (!sign)
		return true;
	if (sign != 'Z' && sign != 'z') {
		if ((sign != '+' && sign != '-') || !read_field(&text, 0, 2, 23, &hours))
			return false;
		read_field(&text, ':', 2, 59, &minutes);
	}
	*zone = (struct zone){ ZONE_FIXED,
			       (int16_t)((sign == '-' ? -1 : 1) * (60 * hours + minutes)) };
	return !*text;
}

static bool make_moment(struct date date, struct zone zone, struct moment *out)
{
	double naive;

	if (!calendar_to_naive(date, &naive))
		return false;
	*out = (struct moment){ naive - MINUTE_SECONDS * zone.minutes, zone };
	return true;
}

bool calendar_read(const char *text, struct moment *out)
{
	struct date date = { 0 };
	struct zone zone = { .kind = ZONE_NAIVE };

	return read_field(&text, 0, 4, 9999, &date.year) &&
	       read_field(&text, '-', 2, 12, &date.month) &&
	       read_field(&text, '-', 2, 31, &date.day) && read_time_of_day(&text, &date) &&
	       read_zone(text, &zone) && make_moment(date, zone, out);
}

/* The C library lacks Python's %f, so that is cut from both text and format. The rest is read in
 * one call, which %I needs to learn of a later %p. */
static bool read_format(const char *text, const char *format, struct tm *time, int *microsecond)
{
	const char *mark = strstr(format, "%f");

	if (!mark) {
		text = strptime(text, format, time);
		return text && !*text;
	}

	AUTO_FREE char *head = xstrndup(format, (size_t)(mark - format));
	const char *fraction = strptime(text, head, time);

	if (!fraction)
		return false;

	AUTO_FREE char *rest = xasprintf("%.*s%s", (int)(fraction - text), text,
					 read_fraction(fraction, microsecond));
	AUTO_FREE char *plain = xasprintf("%s%s", head, mark + strlen("%f"));
	const char *end = strptime(rest, plain, time);

	return end && !*end;
}

bool calendar_read_as(const char *text, const char *format, struct moment *out)
{
	struct tm time = { .tm_mday = 1, .tm_gmtoff = LONG_MIN };
	struct zone zone = { .kind = ZONE_NAIVE };
	int microsecond = 0;

	if (!read_format(text, format, &time, &microsecond) || time.tm_year > 9999)
		return false;
	if (time.tm_gmtoff != LONG_MIN)
		zone = (struct zone){ ZONE_FIXED, (int16_t)(time.tm_gmtoff / MINUTE_SECONDS) };
	return make_moment((struct date){ .year = time.tm_year + 1900,
					  .month = time.tm_mon + 1,
					  .day = time.tm_mday,
					  .hour = time.tm_hour,
					  .minute = time.tm_min,
					  .second = time.tm_sec,
					  .microsecond = microsecond },
			   zone, out);
}
