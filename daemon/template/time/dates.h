/* Python's datetime, date, time and timedelta as values. They may tick, as now() does. */
#pragma once

#include "template/tree.h"

#define LOCAL_ZONE ((struct zone){ .kind = ZONE_LOCAL })
#define UTC_ZONE ((struct zone){ .kind = ZONE_FIXED })
#define NO_ZONE ((struct zone){ .kind = ZONE_NAIVE })

/* Missing outside the years 1 to 9999. */
struct value value_datetime(struct moment moment);
/* As value_datetime(), for Unix seconds in UTC. */
struct value value_utc(double seconds);
/* Missing beyond Python's limit of a billion days. */
struct value value_timedelta(double seconds);
/* The local time in whole seconds, ticking. */
struct value date_now(const struct run *run);
struct moment date_moment(const struct value *date);
/* Whether it is a datetime, date, time or timedelta. */
bool value_is_temporal(const struct value *value);

/* A datetime, date or time as it is, or a datetime from ISO 8601; otherwise missing. */
struct value date_of(struct run *run, const struct value *value);
/* The same moment in another zone. A naive datetime is taken as local. */
struct value date_in_zone(struct run *run, struct value date, struct zone zone);
/* What a clock in the date's zone shows, as a naive datetime. */
struct value date_to_naive(struct run *run, struct value date);
/* The datetime at which a clock in that zone shows the naive one. */
struct value date_from_naive(struct run *run, struct value naive, struct zone zone);

/* Tells the run that the result changes when the date starts its next unit of so many seconds. */
void date_changes_each(struct run *run, const struct value *date, int unit);
/* A field such as "hour" or "days". */
struct value date_field(struct run *run, const struct value *date, const char *name);

/* Replaces a and b, of which at least one is temporal, by numbers in the same order. Returns false,
 * and changes nothing, if they cannot be compared. */
bool dates_as_numbers(struct run *run, struct value *a, struct value *b);
/* Arithmetic in which at least one side is temporal. */
struct value dates_operate(struct run *run, enum operation operation, struct value left,
			   struct value right);

/* As strftime() gives it; missing if the date is. */
struct value date_format(struct run *run, struct value date, const char *format);
/* As Python prints it; separator goes between the date and the time. */
void date_print(const struct value *date, char separator, struct strbuf *out);
