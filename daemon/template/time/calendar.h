/* Calendar arithmetic, in seconds since 1970, for the years 1 to 9999. As in Python, a naive time
 * is one without a zone: what a clock shows, counted as if that were UTC.
 *
 * No time_t appears here, because only calendar.c is built with a 64-bit one on every platform. */
#pragma once

#include <stdbool.h>

#include "proto/base/strbuf.h"

enum { MINUTE_SECONDS = 60, HOUR_SECONDS = 3600, DAY_SECONDS = 86400 };

enum zone_kind { ZONE_NAIVE, ZONE_LOCAL, ZONE_FIXED };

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

/* Whether it lies in the years 1 to 9999. */
bool calendar_in_range(double seconds);
/* How many seconds its zone is ahead of UTC at that moment. */
int calendar_offset(struct moment moment);
/* When the local clock shows that naive time; the earlier moment, if it does so twice. */
double calendar_from_local(double naive);
/* When the local clock is next put forward or back; INFINITY if not within a year. */
double calendar_next_shift(double seconds);
/* When the local clock starts its next minute, hour or day (unit), or is put forward or back. */
double calendar_next_unit(double seconds, int unit);

/* The moment's fields, in its own zone. */
struct date calendar_date(struct moment moment);
/* The naive time with those fields. False if there is no such date. */
bool calendar_to_naive(struct date date, double *out);

/* Appends as strftime() would, in UTF-8 whatever the locale; any format is safe. Returns the
 * seconds of the smallest unit shown, at most a day. */
int calendar_format(struct moment moment, const char *format, struct strbuf *out);
/* As calendar_format(), but with English names. Appends nothing where LC_TIME has no others. */
void calendar_format_in_english(struct moment moment, const char *format, struct strbuf *out);
/* Parses ISO 8601. Changes *out only on success. */
bool calendar_read(const char *text, struct moment *out);
/* Parses as Python's strptime() does. Changes *out only on success. */
bool calendar_read_as(const char *text, const char *format, struct moment *out);
