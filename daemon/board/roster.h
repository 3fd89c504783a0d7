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
	size_t resume_at; /* where the last review ran out of work */
};

/* Judges anew the screens whose verdict may have changed, and returns when to review again. That is
 * at once if there was more work than one turn of the loop may take; the rest then keep their
 * last verdicts. */
msec roster_review(struct roster *roster, const struct screens *screens, const struct store *store,
		   struct evaluation evaluation);

/* NULL for a screen that is not on it. */
const struct verdict *roster_verdict(const struct roster *roster, const struct screen *screen);

#endif
