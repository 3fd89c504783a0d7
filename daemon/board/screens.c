#include "board/screens.h"

#include <string.h>

#include "proto/base/suggest.h"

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

const struct visibility *active_screens_visibility(const struct active_screens *active,
						   const struct screen *screen)
{
	for (size_t i = 0; i < active->count; i++)
		if (active->entries[i].screen == screen)
			return &active->entries[i].visibility;
	return NULL;
}
