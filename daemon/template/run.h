/* One run of one template: its budget, its scratch memory, and when its result expires. */
#ifndef LCDMUX_TEMPLATE_RUN_H
#define LCDMUX_TEMPLATE_RUN_H

#include "template/template.h"

struct local;
struct regex;
struct value;

struct run {
	struct evaluation *evaluation;
	const struct template *template;
	bool decimal_comma;
	size_t most_text; /* in bytes, that it may build */
	size_t steps;
	int depth;	      /* in lists within lists */
	size_t missing_shown; /* how often it has turned a missing value into text */
	const char *cause;    /* from missing_because() */

	void **kept;
	size_t kept_count, kept_room;

	struct local *locals; /* what `set` and `for` have bound, the newest last */
	size_t local_count, local_room;

	struct regex *regexes;		  /* that it has compiled */
	double steady_from, steady_until; /* Unix seconds between which local time does not shift */

	/* The list that `+` built last, with room to grow. */
	struct value *growing;
	size_t growing_count, growing_room;
};

/* Each is ended with run_end(). */
struct run run_for_panel(const struct template *template, struct evaluation *evaluation);
struct run run_for_plain_text(const struct template *template, struct evaluation *evaluation);
void run_end(struct run *run);

/* Charges the budget; false once it is spent. From then on every value is missing, so no caller
 * needs to look, unless it is about to do much work. */
bool run_spend(struct run *run, size_t steps);
bool run_spend_on_text(struct run *run, size_t bytes);
bool run_is_spent(const struct run *run);

/* Around the recursion into a list, which a loop can nest without end. Too deep spends all. */
bool run_descend(struct run *run);
void run_ascend(struct run *run);

/* Zeroed memory that run_end() will free. Both charge for it, and the second is NULL if that is
 * more than the budget has left. */
void *run_alloc(struct run *run, size_t count, size_t size) __attribute__((returns_nonnull));
void *run_try_alloc(struct run *run, size_t count, size_t size);

/* Returns memory from malloc(), which run_end() will free. */
void *run_keep(struct run *run, void *memory) __attribute__((returns_nonnull));

/* Notes that the result may differ from that monotonic time on. */
void run_changes_at(struct run *run, msec when);

#endif
