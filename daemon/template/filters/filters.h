/* Every filter, function, method and test; all four are called filters here. To add one, write its
 * function in the fitting file of this folder, and a row in the table at the end of that file:
 *
 *     static struct value filter_half(const struct call *call)
 *     {
 *             double x;
 *
 *             return value_as_number(call->run, &call->input, &x) ? value_number(x / 2) : MISSING;
 *     }
 *
 *     { "half", "", 0, AS_FILTER, 0, 0, filter_half },
 *
 * With no flags, the function never sees a missing or ticking value, and `why` explains a missing
 * result by itself. For text, see print_plain() and value_take_text(). A test fails until the
 * filter has an example in docs/templates-reference.md. */
#pragma once

#include "template/value/value.h"

enum {
	MAX_FILTER_ARGUMENTS = 16,
	ATTRIBUTE_ARGUMENT = MAX_FILTER_ARGUMENTS, /* the slot for NAMES_ATTRIBUTE */
	DEFAULT_ARGUMENT,			   /* the slot for HAS_DEFAULT */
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

enum filter_flag {
	/* What filter_call() does: */
	TAKES_MISSING =
		1 << 0, /* without it, a missing input or argument makes the result missing */
	TAKES_TICKING =
		1 << 1,	       /* gets a ticking input, and tells the run when its result changes */
	TAKES_PIECES = 1 << 2, /* without it, a bar or the like makes the result missing */
	TAKES_ALL = TAKES_MISSING | TAKES_TICKING | TAKES_PIECES,
	TICKING_ARGUMENTS = 1 << 3, /* as TAKES_TICKING, for its arguments */
	HAS_DEFAULT = 1 << 4,	    /* its argument `default` replaces a missing result */
	COMPARES = 1 << 5,	    /* a missing result is undecided, as it is for every test */
	WORKS_ON_TEXT =
		1 << 6, /* also gets a word such as `unavailable`, and a date's English form */

	/* What the parser does: */
	NO_INPUT = 1 << 7,	    /* a function such as range(), which has only arguments */
	ARGUMENTS_AS_LIST = 1 << 8, /* f(a, b) is f([a, b]) */
	TAKES_KEYWORDS = 1 << 9,    /* its arguments may have any names */
	NAMES_FILTER = 1 << 10,	    /* as in map('round', 1): a filter's name and its arguments */
	NAMES_TEST = 1 << 11,	    /* as in select('gt', 1), or with no test at all */
	NAMES_ATTRIBUTE = 1 << 12,  /* as in selectattr('a', 'gt', 1) */
	READS_FIELDS = 1 << 13,	    /* its input is meant to be JSON */
	READS_AGE = 1 << 14,	    /* its input must come straight from a source or variable */
	READS_ENTITY = 1 << 15,	    /* its input is the id of an entity, which must be fetched */
	READS_GROUPS = 1 << 16,	    /* with READS_ENTITY: that entity may name any other */
};

struct call {
	struct run *run;
	struct value input; /* the x of x | f(a) */
	/* By position in the filter's parameters; NULL where left out. */
	const struct value *arguments[ARGUMENT_SLOTS];
	const char *keywords[ARGUMENT_SLOTS]; /* for TAKES_KEYWORDS; NULL where there is none */
	const struct filter *inner;	      /* for NAMES_FILTER and NAMES_TEST */
	unsigned variant;		      /* from the filter's row */
};

typedef struct value filter_function(const struct call *call);

/* One row of a table. Rows may share a name if their forms or their parameters' names differ. */
struct filter {
	const char *name;
	const char *parameters; /* "a, b", without the input; or "..." for any number */
	uint8_t required;	/* how many of the parameters must be given */
	uint8_t forms;		/* enum filter_form, combined with | */
	unsigned flags : 24;	/* enum filter_flag, combined with | */
	unsigned variant : 8;	/* tells a function that serves several rows which one was called */
	filter_function *apply; /* NULL for spark and history, which have a node of their own */
};

struct filter_table {
	const struct filter *rows;
	size_t count;
};

/* One for each file. A new file's table goes here, and into the list in filters.c. */
extern const struct filter_table logic_filters, number_filters, text_filters, format_filters,
	markup_filters, regex_filters, list_filters, order_filters, time_filters, span_filters,
	layout_filters, machine_filters, entity_filters, extra_filters;

/* Goes through the rows of all the tables; NULL past the last. */
const struct filter *filter_at(size_t index);
/* Calls the filter's function, with the handling that its flags ask for. */
struct value filter_call(const struct filter *filter, struct call *call);
/* Whether that argument is given, and true. */
bool call_flag(const struct call *call, size_t position);
/* Reads that argument as a whole number from min to max. Leaves *out alone if it is left out. */
bool call_int(const struct call *call, size_t position, int min, int max, int *out);
/* That argument as text, or `otherwise` if it is left out or none. */
const char *call_text(const struct call *call, size_t position, const char *otherwise);

/* The input as text in which the first argument is looked for. If that has ".0", the zeros that
 * `round` has added are left out, since the template was written for Python's way to print. */
const char *call_searched_text(const struct call *call);

/* What the parser and the evaluator need of single filters: */

filter_function filter_format, filter_join, filter_items, filter_duration;
/* What `lower` gives. */
struct value value_in_lower_case(struct run *run, struct value text);
/* What `states`, `states.a` and `states.a.b` are parsed into. No template can call it by name. */
extern const struct filter entity_selection;
/* A field such as "state" or "attributes". */
struct value entity_field(struct run *run, const struct entity *entity, const char *name);
/* The value of `sys.NAME`. */
struct value sys_field(struct run *run, enum machine_fact which);

struct lookup {
	const struct entity *entity; /* or NULL */
	bool is_sure;		     /* false if it may exist though it is not here */
};

/* Looks for the entity whose id is the input. */
struct lookup entity_of_input(const struct call *call);

/* A function that reads one of the extras of template/extra.h. */
struct extra_function {
	const char *name;
	const char *domain; /* with its dot; NULL if the extra is not of one entity */
	const char *list;   /* what follows the id in the key, by default; or the whole key */
};

/* NULL for any other filter. */
const struct extra_function *extra_function_of(const struct filter *filter);
enum { SPARK_ARGUMENTS = 3 };
/* The result of `spark`. samples must last for the run. The call needs no input and no window. */
struct value spark_piece(const struct call *call, float *samples);
/* Refuses a regular expression that does not compile. */
bool regex_check(const char *pattern, struct error *error);
