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
				(struct active_screen){ screen, screen->visibility, false };
}

/* Lowers *deadline to when the entry changes by itself. Fails if the budget of work is spent. */
static bool update_entry(struct active_screen *entry, const struct store *store,
			 struct evaluation evaluation, size_t *work, msec *deadline)
{
	const struct screen_cache *cache = entry->screen->cache;

	if (!screen_update_condition(entry->screen, store, evaluation, work) ||
	    (!entry->is_postponed && !screen_update_count(entry->screen, store, evaluation, work)))
		return false;
	entry->visibility = visibility_with_rows(cache->condition, cache->count);
	*deadline = earliest(
		*deadline, earliest(cache->of_condition.next_change, screen_expiry(entry->screen)));
	if (!entry->is_postponed)
		*deadline = earliest(*deadline, cache->of_count.next_change);
	return true;
}

/* A page with graphs must always be counted, which tells what histories to record. */
static bool can_be_postponed(const struct screen *screen)
{
	return screen->cache->is_costly && screen->options.priority != PRIORITY_ALERT &&
	       !screen->options.graph;
}

msec active_screens_update(struct active_screens *active, const struct screens *screens,
			   const struct screen *current, const struct store *store,
			   struct evaluation evaluation)
{
	msec now = evaluation.now.mono, deadline = NEVER;
	size_t work = 0, alerts_work = 0;

	list_unexpired(active, screens, now);
	/* Alerts have a budget of their own, so that one never waits behind costly pages. */
	active->has_alerts = false;
	for (size_t i = 0; i < active->count; i++) {
		if (active->entries[i].screen->options.priority != PRIORITY_ALERT)
			continue;
		active->has_alerts = true;
		update_entry(&active->entries[i], store, evaluation, &alerts_work, &deadline);
	}
	for (size_t i = 0; i < active->count; i++) {
		size_t index = (active->resume_at + i) % active->count;
		struct active_screen *entry = &active->entries[index];

		entry->is_postponed = entry->screen != current && can_be_postponed(entry->screen);
		if (!update_entry(entry, store, evaluation, &work, &deadline)) {
			active->resume_at = index;
			return now + 1;
		}
	}
	return deadline;
}

msec active_screens_count_postponed(struct active_screens *active,
				    bool (*matters)(const void *owner,
						    const struct active_screen *entry, msec now),
				    const void *owner, const struct store *store,
				    struct evaluation evaluation)
{
	msec now = evaluation.now.mono, deadline = NEVER;
	size_t work = 0;

	for (size_t i = 0; i < active->count; i++) {
		size_t index = (active->resume_postponed_at + i) % active->count;
		struct active_screen *entry = &active->entries[index];

		if (!entry->is_postponed || (matters && !matters(owner, entry, now)))
			continue;
		entry->is_postponed = false;
		if (!update_entry(entry, store, evaluation, &work, &deadline)) {
			active->resume_postponed_at = index;
			return now + 1;
		}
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
