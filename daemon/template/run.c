#include "template/run.h"

#include <stdlib.h>

#include "proto/base/alloc.h"

enum {
	TEXT_BYTES_A_STEP = 16,
	MEMORY_BYTES_A_STEP = 32,
	MAX_LIST_DEPTH = MAX_JSON_DEPTH + 2 * MAX_EXPRESSION_DEPTH,
};

struct run run_for_panel(const struct template *template, struct evaluation *evaluation)
{
	return (struct run){ .evaluation = evaluation,
			     .template = template,
			     .decimal_comma = evaluation->decimal_comma,
			     .most_text = MAX_BUILT_TEXT_BYTES };
}

struct run run_for_plain_text(const struct template *template, struct evaluation *evaluation)
{
	return (struct run){ .evaluation = evaluation,
			     .template = template,
			     .most_text = MAX_PLAIN_TEXT_BYTES };
}

void run_end(struct run *run)
{
	run->evaluation->work += run->steps;
	if (run_is_spent(run))
		run->evaluation->over_budget = true;
	for (size_t i = 0; i < run->kept_count; i++)
		free(run->kept[i]);
	free(run->kept);
	free(run->locals);
}

bool run_is_spent(const struct run *run)
{
	return run->steps > MAX_RUN_STEPS;
}

bool run_spend(struct run *run, size_t steps)
{
	if (run_is_spent(run) || steps > MAX_RUN_STEPS - run->steps)
		run->steps = MAX_RUN_STEPS + 1;
	else
		run->steps += steps;
	return !run_is_spent(run);
}

bool run_spend_on_text(struct run *run, size_t bytes)
{
	return run_spend(run, bytes / TEXT_BYTES_A_STEP);
}

bool run_descend(struct run *run)
{
	if (!run_spend(run, run->depth < MAX_LIST_DEPTH ? 1 : SIZE_MAX))
		return false;
	run->depth++;
	return true;
}

void run_ascend(struct run *run)
{
	run->depth--;
}

void *run_alloc(struct run *run, size_t count, size_t size)
{
	run_spend(run, count * size / MEMORY_BYTES_A_STEP);
	return run_keep(run, xcalloc(count, size));
}

void *run_try_alloc(struct run *run, size_t count, size_t size)
{
	if (!run_is_spent(run) &&
	    count <= (MAX_RUN_STEPS - run->steps) * MEMORY_BYTES_A_STEP / size)
		return run_alloc(run, count, size);
	run_spend(run, SIZE_MAX);
	return NULL;
}

void *run_keep(struct run *run, void *memory)
{
	run_spend(run, 1);
	if (run->kept_count == run->kept_room) {
		run->kept_room = 2 * run->kept_room + 8;
		run->kept = xreallocarray(run->kept, run->kept_room, sizeof *run->kept);
	}
	run->kept[run->kept_count++] = memory;
	return memory;
}

void run_changes_at(struct run *run, msec when)
{
	struct evaluation *evaluation = run->evaluation;

	if (when > evaluation->now.mono)
		evaluation->next_change = earliest(evaluation->next_change, when);
}
