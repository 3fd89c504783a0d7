/* Fills the misses of an evaluation that has them. A cause is worked out afterwards, from what went
 * into the step that first gave a missing value, so filters need know nothing of it. */
#ifndef LCDMUX_TEMPLATE_EXPLAIN_H
#define LCDMUX_TEMPLATE_EXPLAIN_H

#include "template/tree.h"

/* How things stood when an expression began, and what its last node gave. */
struct trail {
	const struct node *first, *previous;
	struct value input;
	size_t misses, missing_shown;
};

struct trail explain_start(const struct run *run, const struct node *expression);

/* After each node of the expression. Takes back a miss that the template has made up for. */
void explain_node(struct run *run, struct trail *trail, const struct node *node,
		  const struct value *result);

/* After each statement: drops repeats, and all past MAX_MISSES. */
void explain_tidy(const struct run *run);

/* Adds a miss for the template as a whole. */
void explain_overrun(const struct run *run);

/* A missing value, for a filter that knows the cause better than can be guessed. */
struct value missing_because(struct run *run, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

#endif
