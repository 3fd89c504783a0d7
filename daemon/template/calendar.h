/* Dates and times, in seconds since 1970, in the years 1 to 9999. No time_t leaves calendar.c and
 * calendar_read.c, which alone are built with a 64-bit one everywhere. */
#ifndef LCDMUX_TEMPLATE_CALENDAR_H
#define LCDMUX_TEMPLATE_CALENDAR_H

#include <stdbool.h>

#include "proto/base/strbuf.h"

enum { MINUTE_SECONDS = 60, HOUR_SECONDS = 3600, DAY_SECONDS = 86400 };

enum zone_kind {
	ZONE_NAIVE, /* none: the seconds are what a clock reads, counted as if it were in UTC */
	ZONE_LOCAL,
	ZONE_FIXED,
};

struct zone {
	uint8_t kind;
	int16_t minutes; /* FIXED: ahead of UTC */
};

struct moment {
	double seconds;
	struct zone zone;
};

struct date {
	int year, month, day, hour, minute, second, microsecond;
	int weekday; /* 0 for Monday */
};

bool calendar_holds(double seconds);

/* The seconds that its clock is ahead of UTC. */
int calendar_offset(struct moment moment);

/* When the local clock has that reading; the first time, if it has it twice. */
double calendar_from_local(double reading);

/* When the local clock is next put forward or back; INFINITY if not within a year. */
double calendar_next_shift(double seconds);

/* When the local clock starts the next such unit, or is put forward or back. */
double calendar_next_unit(double seconds, int unit);

struct date calendar_date(struct moment moment);

/* The reading of a clock at that date. False if there is no such date. */
bool calendar_reading(struct date date, double *out);

/* Appends as strftime() would, in UTF-8 whatever the locale; any format is safe. Returns the
 * seconds of the smallest unit shown, at most a day. */
int calendar_format(struct moment moment, const char *format, struct strbuf *out);

/* ISO 8601, and the format of strptime(). Both change *out only on success. */
bool calendar_read(const char *text, struct moment *out);
bool calendar_read_as(const char *text, const char *format, struct moment *out);

#endif
