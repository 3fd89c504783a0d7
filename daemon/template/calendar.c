#include "template/calendar.h"

#include <ctype.h>
#include <math.h>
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

static msec remainder_of(msec time, msec unit)
{
	return (time % unit + unit) % unit;
}

static struct tm local_time(msec wall)
{
	time_t seconds = (time_t)((wall - remainder_of(wall, SECOND)) / SECOND);
	struct tm local = { .tm_mday = 1 };

	localtime_r(&seconds, &local);
	return local;
}

struct date calendar_date(msec wall)
{
	struct tm local = local_time(wall);

	return (struct date){ .year = local.tm_year + 1900,
			      .month = local.tm_mon + 1,
			      .day = local.tm_mday,
			      .hour = local.tm_hour,
			      .minute = local.tm_min,
			      .second = local.tm_sec,
			      .weekday = (local.tm_wday + 6) % 7 };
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

static msec unit_of(char letter)
{
	if (strchr("crsSTX", letter))
		return SECOND;
	if (strchr("MR", letter))
		return MINUTE;
	return strchr("HIklpP", letter) ? HOUR : DAY;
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

msec calendar_format(msec wall, const char *format, struct strbuf *out)
{
	struct tm local = local_time(wall);
	msec unit = DAY;

	while (*format && out->length <= MAX_BUILT_TEXT_BYTES) {
		size_t length = conversion_length(format);

		if (!length) {
			strbuf_putc(out, *format++);
			continue;
		}
		convert(format, length, &local, out);
		unit = earliest(unit, unit_of(format[length - 1]));
		format += length;
	}
	return unit;
}

msec calendar_until_next(msec wall, msec unit)
{
	long offset = local_time(wall).tm_gmtoff;
	msec same = wall, next = wall + unit - remainder_of(wall + offset * SECOND, unit);

	if (local_time(next).tm_gmtoff == offset)
		return next - wall;
	/* Daylight saving starts or ends on the way: find the moment. */
	while (next - same > 1) {
		msec middle = same + (next - same) / 2;

		if (local_time(middle).tm_gmtoff == offset)
			same = middle;
		else
			next = middle;
	}
	return next - wall;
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

static bool read_day(const char **text, struct tm *time)
{
	if (!read_field(text, 0, 4, 9999, &time->tm_year) ||
	    !read_field(text, '-', 2, 12, &time->tm_mon) ||
	    !read_field(text, '-', 2, 31, &time->tm_mday) || !time->tm_mon)
		return false;
	time->tm_year -= 1900;
	time->tm_mon--;

	struct tm normal = *time;

	timegm(&normal);
	return normal.tm_mday == time->tm_mday;
}

static bool read_time_of_day(const char **text, struct tm *time)
{
	if (!**text)
		return true;
	if (!strchr("Tt ", *(*text)++) || !read_field(text, 0, 2, 23, &time->tm_hour))
		return false;
	if (read_field(text, ':', 2, 59, &time->tm_min) &&
	    read_field(text, ':', 2, 60, &time->tm_sec) && (**text == '.' || **text == ','))
		*text += 1 + strspn(*text + 1, DIGITS);
	return true;
}

static bool read_offset(const char *text, int *seconds)
{
	int hours = 0, minutes = 0;
	char sign = *text++;

	if (sign != 'Z' && sign != 'z') {
		if ((sign != '+' && sign != '-') || !read_field(&text, 0, 2, 23, &hours))
			return false;
		read_field(&text, ':', 2, 59, &minutes);
	}
	*seconds = (sign == '-' ? -60 : 60) * (60 * hours + minutes);
	return !*text;
}

bool calendar_read(const char *text, msec *wall)
{
	struct tm time = { .tm_isdst = -1 };
	int offset;

	if (!read_day(&text, &time) || !read_time_of_day(&text, &time))
		return false;
	if (!*text)
		return calendar_from_seconds((double)mktime(&time), wall);
	return read_offset(text, &offset) &&
	       calendar_from_seconds((double)timegm(&time) - offset, wall);
}

bool calendar_from_seconds(double seconds, msec *wall)
{
	if (seconds < START_OF_YEAR_1 || seconds >= END_OF_YEAR_9999)
		return false;
	*wall = (msec)floor(seconds) * SECOND;
	return true;
}
