/* What a value is called, and how it is to be written. Entities, a device's announcement and a
 * source's keys all fill one, and items/ reads only that. */
#pragma once

#include <stdbool.h>

/* Start with { 0 }. Each string is owned and has been through text_clean(), or is NULL where it is
 * not known. */
struct description {
	/* The parts of the name, such as "Kitchen", "Window sensor" and "Battery". The main value
	 * of a device has no name of its own. */
	char *area, *device, *name;
	bool is_label; /* the user wrote the name for the display, so it stays as it is */

	char *domain;	    /* Home Assistant's, such as "binary_sensor" */
	char *device_class; /* Home Assistant's, such as "door" */
	char *unit;
	bool has_precision;
	int precision; /* the number of decimals, up to MAX_PRECISION */
};

/* Copies into `to` each part that `from` has and `to` lacks. */
void description_fill(struct description *to, const struct description *from);

bool descriptions_equal(const struct description *a, const struct description *b);

/* Leaves it empty. */
void description_free(struct description *description);
