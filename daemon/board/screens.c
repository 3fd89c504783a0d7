#include "board/screens.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"

void screens_init(struct screens *screens)
{
	*screens = (struct screens){ 0 };
	TAILQ_INIT(&screens->list);
}

struct screen *screens_find(const struct screens *screens, const char *name)
{
	struct screen *screen;

	TAILQ_FOREACH(screen, &screens->list, link)
		if (strcmp(screen->name, name) == 0)
			return screen;
	return NULL;
}

bool screens_have_room(const struct screens *screens, struct error *error)
{
	return screens->count < MAX_SCREENS ||
	       refuse_as(error, ERROR_FULL,
			 "the limit of %d screens is reached; delete one, or give them a ttl",
			 MAX_SCREENS);
}

void screens_append(struct screens *screens, struct screen *screen)
{
	screen->position = MAX_SCREENS + screens->appended++;
	TAILQ_INSERT_TAIL(&screens->list, screen, link);
	screens->count++;
}

void screens_prepend(struct screens *screens, struct screen *screen, size_t index)
{
	screen->position = index;
	TAILQ_INSERT_HEAD(&screens->list, screen, link);
	screens->count++;
}

void screens_remove(struct screens *screens, struct screen *screen)
{
	TAILQ_REMOVE(&screens->list, screen, link);
	screens->count--;
}

bool screens_refuse_name(const struct screens *screens, const char *name, struct error *error)
{
	struct suggestion suggestion = { .typed = name };
	const struct screen *screen;

	TAILQ_FOREACH(screen, &screens->list, link)
		suggestion_offer(&suggestion, screen->name);
	if (suggestion.best)
		return refuse_as(error, ERROR_NOT_FOUND, "no screen \"%s\"; did you mean \"%s\"?",
				 name, suggestion.best);
	return refuse_as(error, ERROR_NOT_FOUND, "no screen \"%s\"; see: list", name);
}

/* A result that holds until a known time is still checked again, because the time zone may have
 * changed. */
#define RECHECK_INTERVAL (30 * SECOND)
/* The two clocks are read one after the other, so their difference is not exact. */
#define CLOCK_TOLERANCE ((msec)20)

static bool has_changed(const struct formula *formula, const struct store *store, uint64_t stamp)
{
	return formula->template && store_changed_since(store, formula->template, stamp);
}

static bool is_up_to_date(const struct screen *screen, const struct store *store,
			  struct instant now)
{
	return now.mono < screen->verdict.recheck_at &&
	       llabs(now.wall - now.mono - screen->verdict.wall_offset) <= CLOCK_TOLERANCE &&
	       !has_changed(&screen->when, store, screen->verdict.stamp) &&
	       !has_changed(&screen->page, store, screen->verdict.stamp);
}

/* Returns the work that it took. */
static size_t evaluate_entry(struct roster_entry *entry, const struct store *store,
			     struct evaluation evaluation)
{
	struct verdict *verdict = &entry->verdict;

	*verdict = screen_judge(entry->screen, &evaluation);
	verdict->wall_offset = evaluation.now.wall - evaluation.now.mono;
	verdict->stamp = store_stamp(store);
	verdict->recheck_at =
		verdict->next_change == NEVER
			? NEVER
			: earliest(verdict->next_change, evaluation.now.mono + RECHECK_INTERVAL);
	return evaluation.work;
}

static void list_unexpired(struct roster *roster, const struct screens *screens, msec now)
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

	list_unexpired(roster, screens, now);
	for (size_t i = 0; i < roster->count; i++) {
		size_t index = (roster->resume_at + i) % roster->count;
		struct roster_entry *entry = &roster->entries[index];

		if (!is_up_to_date(entry->screen, store, evaluation.now)) {
			if (work >= MAX_RUN_STEPS) {
				roster->resume_at = index;
				return now + 1;
			}
			work += evaluate_entry(entry, store, evaluation);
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
