/* Templates and conditions in a subset of Jinja: parsed once, run for each frame.
 *
 *   parse/    turns the text into the tree of tree.h
 *   eval/     runs the tree, within a budget, and explains what was missing
 *   value/    the values and their operators
 *   time/     dates as values, and the calendar
 *   filters/  every filter, function, method and test; filters.h says how to add one
 *
 * Other folders include only the headers at this level, and time/calendar.h. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "proto/base/error.h"
#include "proto/base/msec.h"
#include "proto/base/strbuf.h"
#include "template/dependencies.h"
#include "template/pieces.h"
#include "template/vocabulary.h"
#include "text/charset.h"

enum {
	/* The budget of one run. A step is one operation, one item of a list, or a few bytes of
	 * text or scratch memory, so this bounds both time and memory. */
	MAX_RUN_STEPS = 500 * 1000,
	/* The budget of all runs of one evaluation: a frame, a message, a preview or a `why`. */
	MAX_EVALUATION_STEPS = 4 * MAX_RUN_STEPS,
	/* What a run gets even after that is spent, so that simple templates still work. */
	LEAST_RUN_STEPS = 2000,
	MAX_PLAIN_TEXT_BYTES = 256 * 1024, /* the longest text that is not for the display */
};

struct datum;
struct json_t;
struct template;
struct environment;

/* The names that a template may use. It is borrowed only while parsing. A template stores names,
 * not pointers, so it survives a reload; a source that has been removed is then missing. */
struct scope {
	const char *const *sources; /* sorted by strcmp() */
	size_t source_count;
	const struct charset *charset;
	bool has_payload;    /* `payload` and `topic` */
	bool has_value;	     /* `value` and `value_json` */
	bool has_entities;   /* `states()` and its relatives */
	bool no_suggestions; /* skips the slow search for "did you mean" among the sources */
};

/* Accepts a NULL scope, which has every name. */
bool scope_has_source(const struct scope *scope, const char *name);

/* The values of `value`, `value_json`, `payload`, `topic` and `this`; missing where NULL. */
struct given_values {
	const char *text; /* `value`; has been through text_clean() */
	const struct datum *payload;
	bool is_number; /* so `value` becomes a number in JSON, and not a string */
	bool is_option; /* so `value` is never missing, even if it is a word such as None */
	bool is_json;	/* so the payload is also `value_json` */
	const char *topic;
	const struct datum *previous; /* `this.state` */
};

enum { MAX_MISSING_VALUES = 32 };

/* Each string is owned, and is one line. */
struct missing_value {
	char *path;   /* as the template spells it, such as kitchen.temperature */
	char *cause;  /* such as "nothing has been heard" */
	char *source; /* the name of the source that the path starts from, or NULL */
};

/* Start with { 0 }, and put it in a struct evaluation. No two items are the same. */
struct missing_values {
	struct missing_value *items;
	size_t count;
	size_t checked; /* private: how many items have been checked for repeats */
};

/* Frees the items, and leaves the list empty and usable. */
void missing_values_free(struct missing_values *missing);

/* For what is missing outside any template. Copies both texts. Accepts a NULL list. */
void missing_values_add(struct missing_values *missing, const char *path, const char *cause);

/* What the caller gives to one or more runs of templates, and what they report back. */
struct evaluation {
	const struct environment *env; /* from store_environment() */
	const struct charset *charset;
	const struct capabilities *display; /* in the font that is drawn; NULL if nothing is */
	bool decimal_comma;
	/* For a device's own template, which counts on Home Assistant's ways: null is none, text
	 * such as `unknown` prints as it was sent, and `float` and `int` fail where they do there.
	 */
	bool is_announced;
	const struct vocabulary *vocabulary; /* or NULL */
	struct instant now;
	/* Start with NEVER. Each run lowers it to the first monotonic time, after now, at which its
	 * result can change without new input. */
	msec next_change;
	struct given_values given;
	struct missing_values *missing;	   /* if not NULL, collects what was missing and why */
	struct dependencies *dependencies; /* if not NULL, collects what was read */
	size_t work;			   /* each run adds the steps that it took */
	bool over_budget; /* set by a run that passed its budget, and so gave `--` */
	/* Set by a run whose result rests on a value that has been asked for and has not come. It
	 * then gave `--` for that, or false for a condition, and not what a default or an `else`
	 * would. */
	bool is_pending;
};

/* How many steps the next run may take. */
size_t evaluation_budget(const struct evaluation *evaluation);

/* Parses valid UTF-8 with {{ expressions }} and {% statements %}. Returns a template for
 * template_free(), or NULL with *error and its offset set. */
struct template *template_parse(const char *text, const struct scope *scope, struct error *error);
/* As template_parse(), for one bare expression such as `x > 1`. That may also be written in {{ }},
 * or as a template that starts with a statement. */
struct template *template_parse_condition(const char *text, const struct scope *scope,
					  struct error *error);
/* As template_parse_condition(), for an expression that the daemon has written, in which any name
 * may be a source's. NULL if it does not compile. */
struct template *template_parse_trusted(const char *expression);
/* Accepts NULL. */
void template_free(struct template *template);

/* The text it was parsed from; lives as long as the template. */
const char *template_text(const struct template *template);

/* The bytes of heap that it holds. */
size_t template_memory(const struct template *template);

/* Whether it calls item(). */
bool template_has_items(const struct template *template);

/* Whether the text has a {% outside of its comments and expressions. */
bool template_has_statement(const char *text);

/* Appends to out. Never fails: what cannot be computed is missing. */
void template_render(const struct template *template, struct evaluation *evaluation,
		     struct pieces *out);

/* Fills *out, for rows_free(), with at most so many rows. Only the template's own line breaks
 * start one. Blank rows at the end are left out, so there may be none. */
void template_render_rows(const struct template *template, struct evaluation *evaluation,
			  size_t most, struct rows *out);

/* Appends plain text, always with decimal points. False if any of it is missing or did not fit. */
bool template_render_text(const struct template *template, struct evaluation *evaluation,
			  struct strbuf *out);

/* A new reference: the value of a template that is one expression, or else its plain text. NULL if
 * any of it is missing. */
struct json_t *template_to_json(const struct template *template, struct evaluation *evaluation);

/* Whether a condition is true; a missing one is not. */
bool template_is_true(const struct template *condition, struct evaluation *evaluation);

/* Refuses a name for a source that is reserved in templates, or is no identifier. */
bool template_check_source_name(const char *name, struct error *error);

/* Whether a payload that is just this word, such as `unavailable`, is missing. */
bool template_word_is_missing(const char *text);

/* Whether the name is one that the configuration may give a source, but a saved page may not. */
bool template_has_name(const char *name);
