/* Every filter, function, method and test. To add one, write its function in a filter_*.c, give it
 * a row in the table at the end of that file, and an example in docs/templates-reference.md. */
#ifndef LCDMUX_TEMPLATE_FILTERS_H
#define LCDMUX_TEMPLATE_FILTERS_H

#include "template/value.h"

enum {
	MAX_FILTER_ARGUMENTS = 16,
	ATTRIBUTE_ARGUMENT = MAX_FILTER_ARGUMENTS, /* for NAMES_ATTRIBUTE */
	DEFAULT_ARGUMENT,			   /* for FALLS_BACK */
	ARGUMENT_SLOTS,
};

enum { MAX_FIELD_CELLS = MAX_TEXT_CHARACTERS };

enum filter_form {
	AS_FILTER = 1,	 /* x | f(a) */
	AS_FUNCTION = 2, /* f(x, a), or f(a) if it has NO_INPUT */
	AS_METHOD = 4,	 /* x.f(a) */
	AS_TEST = 8,	 /* x is f(a) */
	AS_EITHER = AS_FILTER | AS_FUNCTION,
};

enum filter_trait {
	/* How it is called: */
	SEES_MISSING = 1 << 0, /* otherwise a missing input or argument is the result */
	SEES_TICKS = 1 << 1,   /* takes a ticking input, and says itself when its result changes */
	SEES_PIECES = 1 << 2,
	SEES_ALL = SEES_MISSING | SEES_TICKS | SEES_PIECES,
	ARGUMENTS_TICK = 1 << 3, /* as SEES_TICKS, for its arguments */
	FALLS_BACK = 1 << 4,	 /* its argument `default` stands in for a missing result */
	COMPARES = 1 << 5,	 /* a missing result is undecided, as for every test */

	/* How it is parsed: */
	NO_INPUT = 1 << 6,
	GATHERS = 1 << 7,	   /* f(a, b) is f([a, b]) */
	TAKES_KEYWORDS = 1 << 8,   /* of any name */
	NAMES_FILTER = 1 << 9,	   /* its first argument names one, and the rest are for that */
	NAMES_TEST = 1 << 10,	   /* the same, but it may be left out */
	NAMES_ATTRIBUTE = 1 << 11, /* before the test */
	READS_FIELDS = 1 << 12,	   /* its input is meant to be JSON */
	READS_AGE = 1 << 13,	   /* its input must come straight from the world */
	READS_ENTITY = 1 << 14,	   /* its input is an id */
};

struct call {
	struct run *run;
	struct value input;
	/* By position in the filter's parameters; NULL where left out. */
	const struct value *arguments[ARGUMENT_SLOTS];
	const char *keywords[ARGUMENT_SLOTS]; /* for TAKES_KEYWORDS; NULL where there is none */
	const struct filter *inner;	      /* for NAMES_FILTER and NAMES_TEST */
};

typedef struct value filter_function(const struct call *call);

/* Rows may share a name if their forms differ, or the names of their parameters. */
struct filter {
	const char *name;
	const char *parameters; /* "a, b"; or "..." for any number without names */
	uint8_t required;
	uint8_t forms;
	uint16_t traits;
	filter_function *apply; /* NULL for spark, which is a node of its own */
};

struct filter_table {
	const struct filter *rows;
	size_t count;
};

extern const struct filter_table logic_filters, number_filters, text_filters, format_filters,
	markup_filters, regex_filters, list_filters, order_filters, object_filters, time_filters,
	date_filters, layout_filters, entity_filters;

/* Goes through all the tables; NULL past the last. */
const struct filter *filter_at(size_t index);

/* Applies the filter, as its traits say. */
struct value filter_call(const struct filter *filter, struct call *call);

/* Whether that argument is given, and true. */
bool call_flag(const struct call *call, size_t position);

/* That argument as text, or `otherwise` if it is left out or none. */
const char *call_text(const struct call *call, size_t position, const char *otherwise);

/* Those that others build on. */
filter_function filter_lower, filter_format, filter_join, filter_items, filter_duration;

/* samples last for the run; cells may be NULL. */
struct value spark_piece(struct run *run, float *samples, const struct value *cells);

#endif
