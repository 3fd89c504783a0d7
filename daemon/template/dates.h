/* Dates, times and spans as values. A datetime may tick, as now() does. */
#ifndef LCDMUX_TEMPLATE_DATES_H
#define LCDMUX_TEMPLATE_DATES_H

#include "template/tree.h"

#define LOCAL_ZONE ((struct zone){ .kind = ZONE_LOCAL })
#define UTC_ZONE ((struct zone){ .kind = ZONE_FIXED })
#define NO_ZONE ((struct zone){ .kind = ZONE_NAIVE })

/* Each is missing if it is out of range. */
struct value value_datetime(struct moment moment);
struct value value_utc(double seconds);
struct value value_span(double seconds);

struct value date_now(const struct run *run);
struct moment date_moment(const struct value *date);

/* Whether it is a datetime, date, time or span. */
bool value_is_temporal(const struct value *value);

/* A datetime, date or time as it is, or a datetime from ISO 8601; otherwise missing. */
struct value date_of(struct run *run, const struct value *value);

/* The same moment in another zone. A datetime without one is taken as local. */
struct value date_in_zone(struct run *run, struct value date, struct zone zone);

/* What its clock reads, without a zone; and the datetime at which a clock reads that. */
struct value date_reading(struct run *run, struct value date);
struct value date_from_reading(struct run *run, struct value reading, struct zone zone);

/* For a result that holds until the date's clock starts the next such unit. */
void date_changes_each(struct run *run, const struct value *date, int unit);

/* A field such as "hour" or "days". */
struct value date_field(struct run *run, const struct value *date, const char *name);

/* Turns two values of which one is temporal into numbers, if they can be compared. */
bool dates_as_numbers(struct run *run, struct value *a, struct value *b);

/* Arithmetic of which one side is temporal. */
struct value dates_operate(struct run *run, enum operation operation, struct value left,
			   struct value right);

/* As strftime() gives it; missing if the date is. */
struct value date_format(struct run *run, struct value date, const char *format);

/* As Python prints it; separator goes between the date and the time. */
void date_print(const struct value *date, char separator, struct strbuf *out);

#endif
