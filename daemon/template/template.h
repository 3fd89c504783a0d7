/* Templates and conditions in a subset of Jinja: parsed once, run for each frame.
 *
 * parse_*.c build the tree of tree.h. render.c starts a run, in which execute.c goes through the
 * statements and evaluate.c through the expressions. filter_*.c hold all that has a name. Other
 * folders need only this header, and world.h if they keep values. */
#ifndef LCDMUX_TEMPLATE_TEMPLATE_H
#define LCDMUX_TEMPLATE_TEMPLATE_H

#include <stdbool.h>
#include <stddef.h>

#include "proto/base/error.h"
#include "proto/base/msec.h"
#include "proto/base/strbuf.h"
#include "template/pieces.h"
#include "text/charset.h"

enum {
	/* The budget of one run. A step is one operation, one item of a list, or a few bytes of
	 * text or scratch memory, so this bounds both time and memory. */
	MAX_RUN_STEPS = 500 * 1000,
	MAX_PLAIN_TEXT_BYTES = 256 * 1024, /* that a template builds where it is not for a row */
};

struct datum;
struct json_t;
struct misses;
struct template;
struct world;

/* The names that a template may use. Borrowed for the call only: a template keeps names, not
 * pointers, so it outlives a reload and finds a source that has gone merely missing. */
struct scope {
	const char *const *sources; /* sorted by strcmp() */
	size_t source_count;
	const struct charset *charset;
	bool has_payload;  /* `payload` and `topic` */
	bool has_value;	   /* `value` and `value_json` */
	bool has_entities; /* `states()` and its relatives */
	bool no_guesses;   /* spares the search of all sources for one that was meant */
};

/* What the names of a scope's has_payload and has_value stand for; missing where NULL. */
struct given {
	const char *text; /* `value`; clean */
	const struct datum *payload;
	bool is_number; /* so `value` becomes a number in JSON, and not a string */
	bool is_json;	/* so the payload is also `value_json` */
	const char *topic;
};

struct evaluation {
	const struct world *world; /* from store_world() */
	const struct charset *charset;
	bool decimal_comma;
	struct instant now;
	/* Start with NEVER. Each run lowers it to the first monotonic time, after now, at which its
	 * result can change without new input. */
	msec next_change;
	struct given given;
	struct misses *misses; /* NULL, or where runs say what was missing and why */
	size_t work;	       /* each run adds the steps that it took */
	bool over_budget;      /* set by a run that passed MAX_RUN_STEPS, and so gave `--` */
};

/* Both take valid UTF-8, and return a template for template_free(), or NULL with *error and its
 * offset set. The first reads text with {{ expressions }} and {% statements %}; the second one
 * bare expression, which may also stand in {{ }}, or a template that starts with a statement. */
struct template *template_parse(const char *text, const struct scope *scope, struct error *error);
struct template *template_parse_condition(const char *text, const struct scope *scope,
					  struct error *error);

/* Accepts NULL. */
void template_free(struct template *template);

/* The text it was parsed from; lives as long as the template. */
const char *template_source(const struct template *template);

/* The bytes of heap that it holds. */
size_t template_memory(const struct template *template);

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
bool template_holds(const struct template *condition, struct evaluation *evaluation);

/* Refuses what cannot name a source: a word that the language needs, or one it could not spell. */
bool template_check_source_name(const char *name, struct error *error);

/* Whether the name means something in any template, though a source may be allowed to hide it. */
bool template_has_name(const char *name);

#endif
