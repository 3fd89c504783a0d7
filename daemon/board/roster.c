#include "board/roster.h"

#include "proto/base/alloc.h"

void roster_review(struct roster *roster, const struct screens *screens,
		   struct evaluation *evaluation)
{
	const struct screen *screen;

	roster->entries = xreallocarray(roster->entries, screens->count, sizeof *roster->entries);
	roster->count = 0;
	TAILQ_FOREACH(screen, &screens->list, link) {
		if (screen_expiry(screen) <= evaluation->now.mono)
			continue;
		evaluation->next_change = earliest(evaluation->next_change, screen_expiry(screen));
		roster->entries[roster->count++] =
			(struct roster_entry){ screen, screen_judge(screen, evaluation) };
	}
}

const struct verdict *roster_verdict(const struct roster *roster, const struct screen *screen)
{
	for (size_t i = 0; i < roster->count; i++)
		if (roster->entries[i].screen == screen)
			return &roster->entries[i].verdict;
	return NULL;
}
