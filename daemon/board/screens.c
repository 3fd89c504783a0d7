#include "board/screens.h"

#include <stdlib.h>
#include <string.h>

#include "board/screen_cache.h"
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

static void list_unexpired(struct active_screens *active, const struct screens *screens, msec now)
{
	const struct screen *screen;

	active->entries = xreallocarray(active->entries, screens->count, sizeof *active->entries);
	active->count = 0;
	TAILQ_FOREACH(screen, &screens->list, link)
		if (screen_expiry(screen) > now)
			active->entries[active->count++] =
				(struct active_screen){ screen, screen->visibility };
}

/* With a budget of their own, so that an alarm never waits behind costly pages. */
static void update_alerts(const struct active_screens *active, const struct store *store,
			  struct evaluation evaluation)
{
	size_t work = 0;

	for (size_t i = 0; i < active->count && work < MAX_RUN_STEPS; i++) {
		struct active_screen *entry = &active->entries[i];

		if (entry->screen->options.priority != PRIORITY_ALERT)
			continue;
		if (!screen_has_visibility(entry->screen, store, evaluation.now))
			work += screen_update_visibility(entry->screen, store, evaluation);
		entry->visibility = entry->screen->cache->visibility;
	}
}

msec active_screens_update(struct active_screens *active, const struct screens *screens,
			   const struct store *store, struct evaluation evaluation)
{
	msec now = evaluation.now.mono, deadline = NEVER;
	size_t work = 0;

	list_unexpired(active, screens, now);
	update_alerts(active, store, evaluation);
	for (size_t i = 0; i < active->count; i++) {
		size_t index = (active->resume_at + i) % active->count;
		struct active_screen *entry = &active->entries[index];

		if (!screen_has_visibility(entry->screen, store, evaluation.now)) {
			if (work >= MAX_RUN_STEPS) {
				active->resume_at = index;
				return now + 1;
			}
			work += screen_update_visibility(entry->screen, store, evaluation);
		}
		entry->visibility = entry->screen->cache->visibility;
		deadline = earliest(deadline, earliest(entry->visibility.next_change,
						       screen_expiry(entry->screen)));
	}
	return deadline;
}

const struct visibility *active_screens_visibility(const struct active_screens *active,
						   const struct screen *screen)
{
	for (size_t i = 0; i < active->count; i++)
		if (active->entries[i].screen == screen)
			return &active->entries[i].visibility;
	return NULL;
}
