#include "template/calendar.h"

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

bool calendar_holds(double seconds)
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

/* Not by mktime(), which looks at the zone's file each time. */
double calendar_from_local(double reading)
{
	int before = local_offset(reading - DAY_SECONDS);

	if (local_offset(reading - before) == before)
		return reading - before;

	int later = local_offset(reading + DAY_SECONDS);

	return reading - (local_offset(reading - later) == later ? later : before);
}

/* The first whole second after from whose offset is not that of from; or to, if its offset is. */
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

bool calendar_reading(struct date date, double *out)
{
	struct tm day = { .tm_year = date.year - 1900,
			  .tm_mon = date.month - 1,
			  .tm_mday = date.day };
	double midnight = (double)timegm(&day);

	/* A leap second is let through. */
	if (day.tm_mday != date.day || day.tm_mon != date.month - 1 || date.hour > 23 ||
	    date.minute > 59 || date.second > 60 || !calendar_holds(midnight))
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
