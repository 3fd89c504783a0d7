/* An input or output of the daemon. It owns its state, and reaches the others only through the
 * hub. app/daemon.c takes each through the same life. */
#ifndef LCDMUX_HUB_SERVICE_H
#define LCDMUX_HUB_SERVICE_H

#include "hub/hub.h"

struct peer_pool;

/* All of it outlives every service. */
struct service_context {
	struct hub *hub;
	struct peer_pool *peers;
	/* Takes over a configuration with the same ports and devices, and applies it as a reload
	 * does. It calls every configure(), the caller's too. */
	void (*adopt)(void *daemon, struct config *fresh);
	void *daemon;
};

/* What one service can ask of whichever other offers it. Arguments and answers are JSON, so that
 * neither knows the other's types. */
enum request_kind {
	REQUEST_PUBLISH,  /* {"topic", "payload", "retain", "qos"} */
	REQUEST_CALL,	  /* {"service": "light.toggle", "data": {…}} */
	REQUEST_TOPICS,	  /* the broker's topics, while someone looks */
	REQUEST_SENSORS,  /* those that devices announce on the broker */
	REQUEST_ENTITIES, /* a search of Home Assistant's */
	REQUEST_ACTION,	  /* {"name", "value": text or null} */
	REQUEST_COUNT,
};

/* Borrows the arguments. Returns a new reference, or NULL with *error set. */
typedef json_t *request_handler(void *self, const json_t *arguments, struct error *error);

/* Only create() and destroy() are required. */
struct service {
	const char *name;
	void *(*create)(struct service_context context);
	/* Takes the ports or devices that a configuration asks for, and keeps no pointer into it.
	 * If any service fails at a reload, all claim the old configuration again. */
	bool (*claim)(void *self, const struct config *config, struct error *error);
	/* Follows hub->config; `before` is the one it replaces, or NULL at the start. */
	void (*configure)(void *self, const struct config *before);
	/* The first finishes its work while every service still exists. Both may come before
	 * configure(), if the start has failed. */
	void (*stop)(void *self);
	void (*destroy)(void *self);

	/* Why it is not working, borrowed; NULL while it is. Asked often, so it must be cheap. */
	const char *(*problem)(const void *self);
	/* Sets its members of `status`. */
	void (*report)(const void *self, json_t *status);

	/* What it needs after a restart, as a new reference or NULL; and the same taken back,
	 * untrusted, before configure(). The state file keeps it under the service's name. */
	json_t *(*save)(const void *self, bool stopping);
	void (*restore)(void *self, const json_t *saved, msec downtime);

	request_handler *answers[REQUEST_COUNT];
};

/* Creates the service. The hub asks it from then on, until hub_stop_services(). */
void hub_start_service(struct service_context context, const struct service *service);

/* Each goes through the services in the order of their start. The first logs every failure, and
 * stops at the first one unless told to go on. */
bool hub_claim_services(struct hub *hub, const struct config *config, bool go_on,
			struct error *error);
void hub_configure_services(struct hub *hub, const struct config *before);
void hub_report_services(const struct hub *hub, json_t *status);
void hub_save_services(const struct hub *hub, bool stopping, json_t *by_name);
void hub_restore_services(struct hub *hub, const json_t *by_name, msec downtime);

/* Stops them all, and then destroys them; both in reverse order. */
void hub_stop_services(struct hub *hub);

/* Of the service with this name; "off" if there is none. */
const char *hub_problem(const struct hub *hub, const char *name);

/* Takes over the arguments. Returns a new reference, or NULL with *error set. */
json_t *hub_request(struct hub *hub, enum request_kind kind, json_t *arguments,
		    struct error *error);

#endif
