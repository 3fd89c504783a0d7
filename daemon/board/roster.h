/* The living screens at one instant, in their order, with what their templates say of them. */
#ifndef LCDMUX_BOARD_ROSTER_H
#define LCDMUX_BOARD_ROSTER_H

#include "board/screens.h"

struct roster_entry {
	const struct screen *screen;
	struct verdict verdict;
};

/* Start with { 0 }; end by freeing entries. Borrows the screens, so it lasts until one goes. */
struct roster {
	struct roster_entry *entries;
	size_t count;
};

/* Lowers evaluation->next_change to when the roster changes by itself. */
void roster_review(struct roster *roster, const struct screens *screens,
		   struct evaluation *evaluation);

/* NULL for a screen that is not on it. */
const struct verdict *roster_verdict(const struct roster *roster, const struct screen *screen);

#endif
