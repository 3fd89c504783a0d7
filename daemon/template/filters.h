/* Every filter, function, method and test. To add one, write its function in a filter_*.c, declare
 * it here, give it a row in filters.c and an example in docs/templates.md. */
#ifndef LCDMUX_TEMPLATE_FILTERS_H
#define LCDMUX_TEMPLATE_FILTERS_H

#include "template/value.h"

enum { MAX_ARGUMENTS = 16, MAX_FIELD_CELLS = MAX_TEXT_CHARACTERS };

enum filter_form {
	AS_FILTER = 1,	 /* x | f(a) */
	AS_FUNCTION = 2, /* f(x, a), or f(a) if it has NO_INPUT */
	AS_METHOD = 4,	 /* x.f(a) */
	AS_TEST = 8,	 /* x is f */
};

enum filter_trait {
	NO_INPUT = 1,
	SEES_MISSING = 2, /* otherwise a missing input or argument is the result */
	SEES_TICKS = 4,	  /* takes a ticking input, and says itself when its result changes */
	SEES_PIECES = 8,
};

struct call {
	struct run *run;
	struct value input;
	/* By position in the filter's parameters; NULL where left out. */
	const struct value *arguments[MAX_ARGUMENTS];
};

typedef struct value filter_function(const struct call *call);

struct filter {
	char name[13];
	char parameters[28]; /* "a, b"; or "..." for any number without names */
	uint8_t required;
	uint8_t forms, traits;
	filter_function *apply; /* NULL for spark, which is a node of its own */
};

/* NULL past the last. */
const struct filter *filter_at(size_t index);

filter_function filter_round, filter_int, filter_float, filter_abs, filter_si;
filter_function filter_upper, filter_lower, filter_title, filter_capitalize, filter_trim,
	filter_replace, filter_string;
filter_function filter_length, filter_join, filter_split, filter_min, filter_max;
filter_function filter_format;
filter_function filter_now, filter_strftime, filter_timestamp, filter_weekday, filter_isoweekday,
	filter_age, filter_duration;
filter_function filter_left, filter_right, filter_center, filter_scroll, filter_bar, filter_big,
	filter_icon;

/* A field of now(), such as "hour". */
struct value clock_field(struct run *run, const char *name);

/* samples last for the run; cells may be NULL. */
struct value spark_piece(struct run *run, float *samples, const struct value *cells);

#endif
