/* The interface between templates and the store: how a template looks up values, and how the store
 * learns which values a template needs. */
#pragma once

#include <stdint.h>

#include "proto/base/machine.h"
#include "template/description.h"
#include "template/template.h"
#include "json/datum.h"

struct entity;
struct extra;
struct extra_request;

/* The result of looking up a source or variable. */
struct reading {
	const struct datum *datum; /* or NULL */
	msec stale;		   /* how long after its arrival a field goes stale, or NEVER */
	bool is_pending;	   /* it has been asked for, and has not come yet */
};

/* The history that a `spark` filter draws. */
struct spark {
	char *expression; /* with one space between tokens, so that strcmp() finds equal ones */
	msec window;
	bool reads_states; /* `states` in it means the entities, and not a source */
};

/* All that a template can read. What the functions return is borrowed until the store changes. */
struct environment {
	struct reading (*source)(const void *owner, const char *name);
	/* Fills an empty description with a source's. False if there is no such source. */
	bool (*describe)(const void *owner, const char *name, struct description *out);
	struct reading (*variable)(const void *owner, const char *name);
	/* Fills SPARK_SAMPLES samples, which are valid up to *until. False if it is not recorded.
	 */
	bool (*history)(const void *owner, const struct spark *spark, msec now, float *samples,
			msec *until);
	/* Whether its past has been asked for, and has not come. */
	bool (*history_is_pending)(const void *owner, const struct spark *spark);
	/* Asks for an extra, which is for that entity or for NULL, and gives what there is of it so
	 * far; or NULL. */
	const struct extra *(*extra)(const void *owner, const struct extra_request *request,
				     const struct entity *entity, msec now);
	const void *owner;
	struct machine machine;
	msec started; /* of the daemon; the age of what was never received counts from here */
	const struct entity_table *entities;	  /* or NULL */
	const struct entity_table *more_entities; /* for what `entities` has not fetched; or NULL */
};

/* Calls visit() for each place that takes a field or an item of a source, as `x.a` does. */
void template_each_source_with_fields(const struct template *template,
				      void (*visit)(void *owner, const char *name), void *owner);

/* The history of each `spark` in turn; NULL past the last. Lives as long as the template. */
const struct spark *template_spark(const struct template *template, size_t index);

/* The expression whose history a spark draws, for template_to_number() and template_free(). */
struct template *template_parse_spark(const struct spark *spark);

/* The result of a condition or template as a bar or spark reads it; NAN if it is no number. */
double template_to_number(const struct template *expression, struct evaluation *evaluation);
