/* Local dates and times. Wall times are milliseconds since 1970, in the years 1 to 9999. No time_t
 * leaves calendar.c, which alone is built with a 64-bit one everywhere. */
#ifndef LCDMUX_TEMPLATE_CALENDAR_H
#define LCDMUX_TEMPLATE_CALENDAR_H

#include <stdbool.h>

#include "proto/base/msec.h"
#include "proto/base/strbuf.h"

struct date {
	int year, month, day, hour, minute, second;
	int weekday; /* 0 for Monday */
};

struct date calendar_date(msec wall);

/* Appends as strftime() would, in UTF-8 whatever the locale; any format is safe. Returns the
 * smallest unit shown: SECOND, MINUTE, HOUR or DAY. */
msec calendar_format(msec wall, const char *format, struct strbuf *out);

/* How long until the local clock starts the next such unit, or is put forward or back. */
msec calendar_until_next(msec wall, msec unit);

/* Reads ISO 8601, as local time unless it names an offset. Changes *wall only on success. */
bool calendar_read(const char *text, msec *wall);

/* The same from Unix seconds. */
bool calendar_from_seconds(double seconds, msec *wall);

#endif
