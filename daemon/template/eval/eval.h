/* Runs the tree that the parser built. */
#pragma once

#include "template/tree.h"

/* expression.c */

/* The result does not tick: the run has been told when it changes. */
struct value evaluate(struct run *run, const struct node *expression);
/* The result may tick, and then the caller must tell the run when its own result changes. */
struct value evaluate_ticking(struct run *run, const struct node *expression);
/* As evaluate(), for a caller that asks only whether the result is true. */
struct value evaluate_truth(struct run *run, const struct node *expression);
/* For {% if %}: a missing value is false, also under and, or and not, unless it is undecided. */
struct value evaluate_condition(struct run *run, const struct node *expression);

/* statement.c */

/* Collects what a template prints. Start with room and either text, or rows and max_rows. */
struct output {
	size_t room;	     /* the limit in bytes, for the text or for each row */
	struct strbuf *text; /* for plain text */
	struct rows *rows;   /* for the display; has at least one, and the last is being filled */
	size_t max_rows;     /* 0 to leave line breaks in the one row */
	size_t used;	     /* of room */
	bool is_folded;	     /* the template's own spaces print only between other output */
	bool has_begun;	     /* something has been printed */
	size_t held_spaces;  /* of the template, which print if more follows */
	bool full;	     /* so the rest of the template need not run */
};

void execute(struct run *run, const struct node *block, struct output *output);
/* What the block prints, as text; missing if any of it is. */
struct value execute_to_text(struct run *run, const struct node *block);
/* What `set` or `for` has bound to the name, or NULL. Borrowed until the next statement. */
const struct value *local_find(struct run *run, const char *name);

/* explain.c, which fills evaluation->missing */

/* Follows the evaluation of one expression. */
struct explain_trace {
	const struct node *first, *previous;
	struct value input;	       /* what the previous node gave */
	size_t missing, missing_shown; /* the run's counts when the expression began */
	size_t pending_reads;
};

/* Call before the first node, and only if evaluation->missing is set. */
struct explain_trace explain_start(const struct run *run, const struct node *expression);
/* Call after each node. Records a missing result, or forgets one that `default` or the like has
 * replaced. */
void explain_node(struct run *run, struct explain_trace *trace, const struct node *node,
		  const struct value *result);
/* Call after each statement. Drops repeats, and all past MAX_MISSING_VALUES. */
void explain_drop_repeats(const struct run *run);
/* Records that the template as a whole is missing, because it spent its budget. */
void explain_overrun(const struct run *run);
