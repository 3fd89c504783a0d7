/* Every screen, in the order in which they take turns: the configured ones, then the others as
 * they were created. The list does not own them. */
#ifndef LCDMUX_BOARD_SCREENS_H
#define LCDMUX_BOARD_SCREENS_H

#include "board/screen.h"

struct screens {
	TAILQ_HEAD(screen_list, screen) list;
	size_t count;
	uint64_t appended;
};

void screens_init(struct screens *screens);
struct screen *screens_find(const struct screens *screens, const char *name);
bool screens_have_room(const struct screens *screens, struct error *error);
void screens_append(struct screens *screens, struct screen *screen);

/* Puts the configuration's screen number index first, so add those from the last to the first. */
void screens_prepend(struct screens *screens, struct screen *screen, size_t index);
void screens_remove(struct screens *screens, struct screen *screen);

/* Fails with not-found, and the name that was probably meant. */
bool screens_refuse_name(const struct screens *screens, const char *name, struct error *error);

#endif
