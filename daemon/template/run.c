#include "template/run.h"

#include <stdlib.h>

#include "proto/base/alloc.h"

void *run_keep(struct run *run, void *memory)
{
	if (run->kept_count == run->kept_room) {
		run->kept_room = 2 * run->kept_room + 8;
		run->kept = xreallocarray(run->kept, run->kept_room, sizeof *run->kept);
	}
	run->kept[run->kept_count++] = memory;
	return memory;
}

void run_end(struct run *run)
{
	for (size_t i = 0; i < run->kept_count; i++)
		free(run->kept[i]);
	free(run->kept);
}

void run_changes_at(struct run *run, msec when)
{
	struct evaluation *evaluation = run->evaluation;

	if (when > evaluation->now.mono)
		evaluation->next_change = earliest(evaluation->next_change, when);
}
