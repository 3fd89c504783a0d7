/* One action with its templates compiled, and how it is carried out. */
#ifndef LCDMUX_SERVICES_ACTIONS_ERRAND_H
#define LCDMUX_SERVICES_ACTIONS_ERRAND_H

#include "hub/service.h"

/* Borrows its plan, and owns the rest. */
struct errand {
	const struct action_plan *plan;
	struct formula value, payload;
	struct formula *strings; /* those of its data, in their order */
	size_t string_count;
	bool running;
	msec due; /* its next run by `every`; NEVER until it can be sent */
};

void errand_make(struct errand *errand, const struct action_plan *plan, struct hub *hub);
void errand_free(struct errand *errand, struct hub *hub);

/* Whether the service that would send it is connected. */
bool errand_can_be_sent(const struct errand *errand, const struct hub *hub);

/* value is any text, or NULL. What cannot be sent now is not kept for later. */
bool errand_run(struct errand *errand, const char *value, struct hub *hub, struct error *error);

#endif
