#include "template/locals.h"

#include "proto/base/alloc.h"

enum { NAMES_A_STEP = 16 };

void local_bind(struct run *run, const char *name, struct value value)
{
	if (run->local_count == run->local_room) {
		run->local_room = 2 * run->local_room + 8;
		run->locals = xreallocarray(run->locals, run->local_room, sizeof *run->locals);
	}
	run->locals[run->local_count++] = (struct local){ name, value };
}

const struct value *local_find(struct run *run, const char *name)
{
	run_spend(run, run->local_count / NAMES_A_STEP);
	for (size_t i = run->local_count; i--;)
		if (run->locals[i].name == name)
			return &run->locals[i].value;
	return NULL;
}
