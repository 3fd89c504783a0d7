/* The state of one run of a template, from its first statement to its result: its budget of work,
 * its temporary memory, and the time at which its result may change. */
#pragma once

#include "template/template.h"

struct local;
struct regex;
struct value;

struct run {
	struct evaluation *evaluation;
	const struct template *template;
	bool decimal_comma;
	const struct vocabulary *vocabulary; /* or NULL */
	size_t max_text;		     /* the longest text that it may build, in bytes */

	size_t steps, max_steps; /* spent so far, and the budget */
	size_t pending_reads;	 /* of values that have not come, and that the result rests on */
	int depth;		 /* of lists within lists */
	size_t missing_shown;	 /* how often it has printed a missing value */
	const char *cause;	 /* from missing_because() */

	void **owned; /* what run_end() frees */
	size_t owned_count, owned_capacity;
	struct local *locals; /* what `set` and `for` have bound: a stack, the newest last */
	size_t local_count, local_capacity;

	/* Caches: */
	struct regex *regexes; /* the patterns that it has compiled */
	double steady_from,
		steady_until;  /* Unix seconds between which the UTC offset is constant */
	struct value *growing; /* the list that value_append() can extend in place */
	size_t growing_count, growing_capacity;
};

/* Starts a run whose text is for the display. End it with run_end(). */
struct run run_for_panel(const struct template *template, struct evaluation *evaluation);
/* Starts a run whose text is for a program: it may be longer, and has no decimal commas
 * and no replaced words. */
struct run run_for_plain_text(const struct template *template, struct evaluation *evaluation);
/* Frees the run's memory, which ends the life of all its values. */
void run_end(struct run *run);

/* Charges the budget; false once it is spent. From then on every value is missing, so a caller
 * needs to check only if it is about to do much work. */
bool run_spend(struct run *run, size_t steps);
/* As run_spend(), for handling so many bytes of text. */
bool run_spend_on_text(struct run *run, size_t bytes);
bool run_is_spent(const struct run *run);
/* Call before recursing into a list, since a loop can nest lists without end. If that is too deep,
 * spends the whole budget and returns false. */
bool run_enter_list(struct run *run);
/* Undoes a run_enter_list() that succeeded. */
void run_leave_list(struct run *run);

/* Zeroed memory that run_end() will free. It is charged to the budget. */
void *run_alloc(struct run *run, size_t count, size_t size) __attribute__((returns_nonnull));
/* As run_alloc(), for a size that a payload controls: NULL if the budget does not cover it. */
void *run_try_alloc(struct run *run, size_t count, size_t size);
/* Takes ownership of memory from malloc(), which run_end() will free, and returns it. */
void *run_own(struct run *run, void *memory) __attribute__((returns_nonnull));

/* Notes that the result rests on this value. name is borrowed. */
void run_note_read(struct run *run, enum dependency_kind kind, const char *name, bool is_pending);

/* Call when the pending reads since that count cannot affect the rest of the run. Returns whether
 * there were any. */
bool run_contain_pending(struct run *run, size_t reads_before);

/* Notes that the result may differ from that monotonic time on. */
void run_changes_at(struct run *run, msec when);
