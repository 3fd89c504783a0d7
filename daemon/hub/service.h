/* An input or output of the daemon. daemon.c takes each through the same life. */
#ifndef LCDMUX_HUB_SERVICE_H
#define LCDMUX_HUB_SERVICE_H

#include "hub/hub.h"

struct peer_pool;

/* Both outlive every service. */
struct service_context {
	struct hub *hub;
	struct peer_pool *peers;
};

struct service {
	void *(*create)(struct service_context context);
	/* Optional. Takes the ports or devices that a configuration asks for, and keeps no pointer
	 * into it. If any service fails at a reload, all claim the old configuration again. */
	bool (*claim)(void *self, const struct config *config, struct error *error);
	/* Optional. Follows hub->config; `before` is the one it replaces, or NULL at the start. */
	void (*configure)(void *self, const struct config *before);
	/* May come before configure(), if the start has failed. */
	void (*destroy)(void *self);
};

#endif
