/* What a running template can read, and what it tells the keeper of those values in return. */
#ifndef LCDMUX_TEMPLATE_WORLD_H
#define LCDMUX_TEMPLATE_WORLD_H

#include <stdint.h>

#include "proto/base/machine.h"
#include "template/template.h"
#include "json/datum.h"

struct reading {
	const struct datum *datum; /* or NULL */
	msec stale;		   /* how long each field lasts, or NEVER */
};

/* The history that a `spark` filter draws. */
struct spark {
	char *expression; /* evenly spaced, so that equal ones compare equal */
	msec window;
	bool reads_states; /* in it, `states` is no source */
};

/* What the functions return is borrowed until the values next change. */
struct world {
	struct reading (*source)(const void *owner, const char *name);
	struct reading (*variable)(const void *owner, const char *name);
	/* Fills SPARK_SAMPLES and says until when they hold; false if nobody records it. */
	bool (*history)(const void *owner, const struct spark *spark, msec now, float *samples,
			msec *until);
	const void *owner;
	struct machine machine;
	msec started;
	const struct entity_table *entities; /* or NULL */
};

enum value_origin { ORIGIN_SOURCE, ORIGIN_VARIABLE, ORIGIN_MACHINE, ORIGIN_ENTITY };

/* Whether the template mentions that source, variable, field of `sys` or entity; any for NULL. */
bool template_reads(const struct template *template, enum value_origin origin, const char *name);

/* Visits each mention of one. by_field says that a field or item of it is taken there. A template
 * reads nothing else, so its result holds until one of them changes, or until its next_change. */
void template_each_input(const struct template *template,
			 void (*visit)(void *owner, enum value_origin origin, const char *name,
				       bool by_field),
			 void *owner);

/* Each of its histories in turn; NULL past the last. Lives as long as the template. */
const struct spark *template_spark(const struct template *template, size_t index);

/* The expression whose history a spark draws, for template_measure() and template_free(). */
struct template *template_parse_spark(const struct spark *spark);

/* The result of a condition or template as a bar or spark reads it; NAN if it is no number. */
double template_measure(const struct template *expression, struct evaluation *evaluation);

#endif
