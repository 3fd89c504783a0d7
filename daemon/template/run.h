/* One evaluation of one expression: its scratch memory, and when its result expires. */
#ifndef LCDMUX_TEMPLATE_RUN_H
#define LCDMUX_TEMPLATE_RUN_H

#include "template/template.h"

/* Start with the first two fields; end with run_end(). */
struct run {
	struct evaluation *evaluation;
	const struct template *template;
	void **kept;
	size_t kept_count, kept_room;
};

/* Returns memory from malloc(), which run_end() will free. */
void *run_keep(struct run *run, void *memory) __attribute__((returns_nonnull));
void run_end(struct run *run);

/* Notes that the result may differ from that monotonic time on. */
void run_changes_at(struct run *run, msec when);

#endif
