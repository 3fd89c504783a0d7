#include "template/eval/run.h"

#include <stdlib.h>
#include <sys/param.h>

#include "proto/base/alloc.h"

enum {
	TEXT_BYTES_PER_STEP = 16,
	MEMORY_BYTES_PER_STEP = 32,
	MAX_LIST_DEPTH = MAX_JSON_DEPTH + 2 * MAX_EXPRESSION_DEPTH,
};

size_t evaluation_budget(const struct evaluation *evaluation)
{
	if (evaluation->work >= MAX_EVALUATION_STEPS - LEAST_RUN_STEPS)
		return LEAST_RUN_STEPS;
	return MIN(MAX_EVALUATION_STEPS - evaluation->work, MAX_RUN_STEPS);
}

struct run run_for_panel(const struct template *template, struct evaluation *evaluation)
{
	return (struct run){ .evaluation = evaluation,
			     .template = template,
			     .max_steps = evaluation_budget(evaluation),
			     .decimal_comma = evaluation->decimal_comma,
			     .vocabulary = evaluation->vocabulary,
			     .max_text = MAX_BUILT_TEXT_BYTES };
}

struct run run_for_plain_text(const struct template *template, struct evaluation *evaluation)
{
	return (struct run){ .evaluation = evaluation,
			     .template = template,
			     .max_steps = evaluation_budget(evaluation),
			     .max_text = MAX_PLAIN_TEXT_BYTES };
}

void run_end(struct run *run)
{
	run->evaluation->work += run->steps;
	if (run_is_spent(run))
		run->evaluation->over_budget = true;
	if (run->pending_reads)
		run->evaluation->is_pending = true;
	for (size_t i = 0; i < run->owned_count; i++)
		free(run->owned[i]);
	free(run->owned);
	free(run->locals);
}

bool run_is_spent(const struct run *run)
{
	return run->steps > run->max_steps;
}

bool run_spend(struct run *run, size_t steps)
{
	if (run_is_spent(run) || steps > run->max_steps - run->steps)
		run->steps = run->max_steps + 1;
	else
		run->steps += steps;
	return !run_is_spent(run);
}

bool run_spend_on_text(struct run *run, size_t bytes)
{
	return run_spend(run, bytes / TEXT_BYTES_PER_STEP);
}

bool run_enter_list(struct run *run)
{
	if (!run_spend(run, run->depth < MAX_LIST_DEPTH ? 1 : SIZE_MAX))
		return false;
	run->depth++;
	return true;
}

void run_leave_list(struct run *run)
{
	run->depth--;
}

void *run_alloc(struct run *run, size_t count, size_t size)
{
	run_spend(run, count * size / MEMORY_BYTES_PER_STEP);
	return run_own(run, xcalloc(count, size));
}

void *run_try_alloc(struct run *run, size_t count, size_t size)
{
	if (!run_is_spent(run) &&
	    count <= (run->max_steps - run->steps) * MEMORY_BYTES_PER_STEP / size)
		return run_alloc(run, count, size);
	run_spend(run, SIZE_MAX);
	return NULL;
}

void *run_own(struct run *run, void *memory)
{
	run_spend(run, 1);
	if (run->owned_count == run->owned_capacity) {
		run->owned_capacity = 2 * run->owned_capacity + 8;
		run->owned = xreallocarray(run->owned, run->owned_capacity, sizeof *run->owned);
	}
	run->owned[run->owned_count++] = memory;
	return memory;
}

void run_note_read(struct run *run, enum dependency_kind kind, const char *name, bool is_pending)
{
	run->pending_reads += is_pending;
	if (run->evaluation->dependencies)
		dependencies_add(run->evaluation->dependencies, kind, name, is_pending);
}

bool run_contain_pending(struct run *run, size_t reads_before)
{
	bool any = run->pending_reads != reads_before;

	run->pending_reads = reads_before;
	return any;
}

void run_changes_at(struct run *run, msec when)
{
	struct evaluation *evaluation = run->evaluation;

	if (when > evaluation->now.mono)
		evaluation->next_change = earliest(evaluation->next_change, when);
}
