/* Every filter, function, method and test. To add one, write its function in a filter_*.c, declare
 * it here, give it a row in filters.c and an example in docs/templates.md. */
#ifndef LCDMUX_TEMPLATE_FILTERS_H
#define LCDMUX_TEMPLATE_FILTERS_H

#include "template/value.h"

enum {
	MAX_FILTER_ARGUMENTS = 16,
	ATTRIBUTE_ARGUMENT = MAX_FILTER_ARGUMENTS, /* of selectattr; the rest are its test's */
	ARGUMENT_SLOTS,
	MAX_FIELD_CELLS = MAX_TEXT_CHARACTERS,
};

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
	ARGUMENTS_TICK = 16,	/* as SEES_TICKS, for its arguments */
	COMPARES = 32,		/* a missing result is undecided, as for every test */
	READS_FIELDS = 64,	/* its input is meant to be JSON */
	TAKES_KEYWORDS = 128,	/* of any name */
	NAMES_FILTER = 256,	/* its first argument names one, and the rest are for that */
	NAMES_TEST = 512,	/* the same, but optional */
	NAMES_ATTRIBUTE = 1024, /* before the test */
};

struct call {
	struct run *run;
	struct value input;
	/* By position in the filter's parameters; NULL where left out. */
	const struct value *arguments[ARGUMENT_SLOTS];
	const char *keywords[ARGUMENT_SLOTS]; /* for TAKES_KEYWORDS; NULL where none */
	const struct filter *inner;	      /* for NAMES_FILTER and NAMES_TEST */
};

typedef struct value filter_function(const struct call *call);

struct filter {
	const char *name;
	const char *parameters; /* "a, b"; or "..." for any number without names */
	uint8_t required;
	uint8_t forms;
	uint16_t traits;
	filter_function *apply; /* NULL for spark, which is a node of its own */
};

/* NULL past the last. */
const struct filter *filter_at(size_t index);

bool filter_can_take(const struct filter *filter, const struct value *value);

/* Applies the filter, as its traits say. */
struct value filter_call(const struct filter *filter, struct call *call);

filter_function filter_namespace, filter_dict, filter_items, filter_keys, filter_values, filter_get;
filter_function filter_range;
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
