#include "board/roster.h"

#include <stdlib.h>

#include "proto/base/alloc.h"

/* Even a verdict that knows its end is renewed, because the time zone may have changed. */
#define RENEWAL (30 * SECOND)
/* The two clocks are read one after the other, so their difference is not exact. */
#define WAVERING ((msec)20)

static bool has_changed(const struct formula *formula, const struct store *store, uint64_t stamp)
{
	return formula->template && store_changed_since(store, formula->template, stamp);
}

static bool verdict_stands(const struct screen *screen, const struct store *store,
			   struct instant now)
{
	return now.mono < screen->verdict.renew_at &&
	       llabs(now.wall - now.mono - screen->verdict.wall_offset) <= WAVERING &&
	       !has_changed(&screen->when, store, screen->verdict.stamp) &&
	       !has_changed(&screen->page, store, screen->verdict.stamp);
}

/* Returns the work that it took. */
static size_t judge(struct roster_entry *entry, const struct store *store,
		    struct evaluation evaluation)
{
	struct verdict *verdict = &entry->verdict;

	*verdict = screen_judge(entry->screen, &evaluation);
	verdict->wall_offset = evaluation.now.wall - evaluation.now.mono;
	verdict->stamp = store_stamp(store);
	verdict->renew_at = verdict->next_change == NEVER
				    ? NEVER
				    : earliest(verdict->next_change, evaluation.now.mono + RENEWAL);
	return evaluation.work;
}

static void list_living(struct roster *roster, const struct screens *screens, msec now)
{
	const struct screen *screen;

	roster->entries = xreallocarray(roster->entries, screens->count, sizeof *roster->entries);
	roster->count = 0;
	TAILQ_FOREACH(screen, &screens->list, link)
		if (screen_expiry(screen) > now)
			roster->entries[roster->count++] =
				(struct roster_entry){ screen, screen->verdict };
}

msec roster_review(struct roster *roster, const struct screens *screens, const struct store *store,
		   struct evaluation evaluation)
{
	msec now = evaluation.now.mono, deadline = NEVER;
	size_t work = 0;

	list_living(roster, screens, now);
	for (size_t i = 0; i < roster->count; i++) {
		size_t index = (roster->resume_at + i) % roster->count;
		struct roster_entry *entry = &roster->entries[index];

		if (!verdict_stands(entry->screen, store, evaluation.now)) {
			if (work >= MAX_RUN_STEPS) {
				roster->resume_at = index;
				return now + 1;
			}
			work += judge(entry, store, evaluation);
		}
		deadline = earliest(deadline, earliest(entry->verdict.next_change,
						       screen_expiry(entry->screen)));
	}
	return deadline;
}

const struct verdict *roster_verdict(const struct roster *roster, const struct screen *screen)
{
	for (size_t i = 0; i < roster->count; i++)
		if (roster->entries[i].screen == screen)
			return &roster->entries[i].verdict;
	return NULL;
}
