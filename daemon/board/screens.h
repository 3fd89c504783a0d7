/* The list of all screens, and the list of those that are active at one instant. */
#pragma once

#include "board/screen.h"

/* In the order in which they take turns: the configured ones, then the others as they were created.
 * The list does not own them. Start with { 0 } and TAILQ_INIT(). */
struct screens {
	TAILQ_HEAD(screen_list, screen) list;
	size_t count;
	uint64_t appended;
};

/* NULL if none has that name. */
struct screen *screens_find(const struct screens *screens, const char *name);

/* Fails at the limit of screens. */
bool screens_have_room(const struct screens *screens, struct error *error);

/* Adds a screen that is not from the configuration. */
void screens_append(struct screens *screens, struct screen *screen);

/* Adds the configured screen with that index at the front, so add them in reverse order. */
void screens_prepend(struct screens *screens, struct screen *screen, size_t index);

/* Does not free it. */
void screens_remove(struct screens *screens, struct screen *screen);

/* Fails with not-found, and the name that was probably meant. */
bool screens_refuse_name(const struct screens *screens, const char *name, struct error *error);

struct active_screen {
	const struct screen *screen;
	struct visibility visibility;
	bool is_postponed; /* its rows were not counted again, so `wanted` may be out of date */
};

/* The screens whose ttl has not ended, in order. Start with { 0 }; end by freeing entries. Borrows
 * the screens, so it is valid until one is deleted. */
struct active_screens {
	struct active_screen *entries;
	size_t count;
	bool has_alerts; /* screens of that priority, whether they want to show or not */
	size_t resume_at, resume_postponed_at; /* where the last update reached its limit of work */
};

/* NULL for a screen that is not active. */
const struct visibility *active_screens_visibility(const struct active_screens *active,
						   const struct screen *screen);
