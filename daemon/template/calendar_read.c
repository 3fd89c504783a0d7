/* Dates from text. */
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "proto/base/alloc.h"
#include "template/calendar.h"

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
	double reading;

	if (!calendar_reading(date, &reading))
		return false;
	*out = (struct moment){ reading - MINUTE_SECONDS * zone.minutes, zone };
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

	char *head = xstrndup(format, (size_t)(mark - format));
	const char *fraction = strptime(text, head, time);
	bool read = false;

	if (fraction) {
		char *rest = xasprintf("%.*s%s", (int)(fraction - text), text,
				       read_fraction(fraction, microsecond));
		char *plain = xasprintf("%s%s", head, mark + strlen("%f"));
		const char *end = strptime(rest, plain, time);

		read = end && !*end;
		free(plain);
		free(rest);
	}
	free(head);
	return read;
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
