/* Sources that are only being tried out, in a store of their own that leans on the board's. */
#ifndef LCDMUX_WEB_SCRATCH_H
#define LCDMUX_WEB_SCRATCH_H

#include "hub/hub.h"

struct scratch {
	struct store *store;
	struct scope scope; /* the configuration's, and these sources */
	struct source_settings *sources;
	size_t count;
	const char **names;
};

/* Takes an array, or NULL, of {"name", "topic"} with an optional "value_template" and "payload".
 * Sets "problem" on one that it cannot use. Call scratch_end() before the loop goes on. */
void scratch_start(struct scratch *scratch, struct hub *hub, json_t *sources, struct instant now);
void scratch_end(struct scratch *scratch);

#endif
