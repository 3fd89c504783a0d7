/* What the files behind items/entity.h share. */
#pragma once

#include "items/entity.h"
#include "items/words.h"

/* value.c */

/* As entity_describe(), without the name. */
void entity_describe_value(struct evaluation *evaluation, const struct entity *entity,
			   const char *attribute, struct description *out);

/* attribute.c */

/* Fills in the unit, class and precision of an attribute. */
void attribute_describe(struct evaluation *evaluation, const struct entity *entity,
			const char *attribute, struct description *out);

/* As entity_value(), without the icon. */
void attribute_value(struct evaluation *evaluation, const struct entity *entity,
		     const char *attribute, struct item_value *out);

/* icon.c */

/* state is NULL if it is missing. */
const char *icon_for(const struct description *description, const char *state);

/* names.c */

/* That of Home Assistant's thermostats, borrowed; just a degree sign while it is not known. */
const char *temperature_unit(struct evaluation *evaluation, const struct entity *entity);

/* quantity.c */

/* Fills an empty value. spelling is the number as it was sent. */
void number_value(const struct evaluation *evaluation, const struct description *description,
		  double number, const char *spelling, struct item_value *out);

/* The functions for times each fill an empty value, or return false and leave it empty. */

/* For a date, a time of day or both, in ISO 8601. */
bool time_value(struct evaluation *evaluation, const char *text, struct item_value *out);
bool unix_time_value(struct evaluation *evaluation, double seconds, struct item_value *out);

/* The time that a running or paused timer has left. */
bool timer_value(struct evaluation *evaluation, const struct entity *timer, struct item_value *out);
