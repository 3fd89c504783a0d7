/* Templates and conditions in a subset of Jinja: parsed once, run for each frame. */
#ifndef LCDMUX_TEMPLATE_TEMPLATE_H
#define LCDMUX_TEMPLATE_TEMPLATE_H

#include <stdbool.h>
#include <stddef.h>

#include "proto/base/error.h"
#include "proto/base/msec.h"
#include "template/pieces.h"
#include "text/charset.h"

struct template;
struct world;

/* The names that a template may use. Borrowed for the call only: a template keeps names, not
 * pointers, so it outlives a reload and finds a source that has gone merely missing. */
struct scope {
	const char *const *sources; /* sorted by strcmp() */
	size_t source_count;
	const struct charset *charset;
	bool has_payload; /* in a source's `match` */
};

struct evaluation {
	const struct world *world; /* from store_world() */
	const struct charset *charset;
	bool decimal_comma;
	struct instant now;
	/* Start with NEVER. Each run lowers it to the first monotonic time, after now, at which its
	 * result can change without new input. */
	msec next_change;
};

/* Both take valid UTF-8, and return a template for template_free(), or NULL with *error and its
 * offset set. The first reads text with {{ expressions }}; the second one bare expression, which
 * may also stand in {{ }}. */
struct template *template_parse(const char *text, const struct scope *scope, struct error *error);
struct template *template_parse_condition(const char *text, const struct scope *scope,
					  struct error *error);

/* Accepts NULL. */
void template_free(struct template *template);

/* The text it was parsed from; lives as long as the template. */
const char *template_source(const struct template *template);

/* Appends to out. Never fails: what cannot be computed is missing. */
void template_render(const struct template *template, struct evaluation *evaluation,
		     struct pieces *out);

/* Whether a condition is true; a missing one is not. */
bool template_holds(const struct template *condition, struct evaluation *evaluation);

/* Refuses what cannot name a source: a word of the language, or one it could not spell. */
bool template_check_source_name(const char *name, struct error *error);

/* The name of each filter and function in turn; NULL past the last. */
const char *template_filter_name(size_t index);

#endif
