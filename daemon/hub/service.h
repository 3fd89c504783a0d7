/* A service is one feature of the daemon, such as MQTT or the web view. Its folder has all of it:
 * its sections of the configuration, its kind of source, its part of --preview, and its state.
 * It reaches other services only through the requests of hub/request.h.
 *
 * services/table.c lists them, and app/daemon.c takes each through the same life. */
#pragma once

#include "hub/request.h"

struct key;
struct peer_pool;
struct section;
struct source_key;

/* What a service gets to work with. All of it outlives every service. */
struct service_context {
	struct hub *hub;
	struct peer_pool *peers;
};

/* Feeds values from the file of --messages, in place of the service itself, which does not run. */
struct service_preview {
	/* Returns the `self` that apply() and end() get. */
	void *(*begin)(struct hub *hub);
	/* Takes one line of the file. It ignores a name that means nothing to it. */
	bool (*apply)(void *self, const char *name, const char *payload, struct error *error);
	/* Logs what the file at path lacks, unless path is NULL; and frees self. */
	void (*end)(void *self, const char *path);
};

/* Only name, create() and destroy() are required. */
struct service {
	const char *name;
	const struct section *sections[2];
	const struct source_key *source_keys[2]; /* each makes a kind of source */
	const struct key *further_source_keys;	 /* for those kinds; ended by a NULL name */
	const struct service_preview *preview;

	/* Returns the `self` that every other hook gets. It opens nothing yet. */
	void *(*create)(struct service_context context);
	/* Takes the ports or devices that a configuration asks for, and keeps no pointer into it.
	 * If any service fails at a reload, all claim the old configuration again. */
	bool (*claim)(void *self, const struct config *config, struct error *error);
	/* Follows hub->config. `before` is the one that a reload replaces, or NULL at the start.
	 * The settings of its sections stay where they are until the next call. */
	void (*configure)(void *self, const struct config *before);
	/* Follows hub->config->board.sources when pages have been saved, which replaces that array.
	 * The old one lasts until this returns. A reload calls only configure(), so a service with
	 * a kind of source must read the sources in both. */
	void (*configure_sources)(void *self);
	/* Finishes pending work. The other services still exist. It may run without configure(), if
	 * the start has failed. */
	void (*stop)(void *self);
	/* Frees self. The services that were started later are gone by now. */
	void (*destroy)(void *self);

	/* Why it is not working, borrowed; NULL while it is. It must be cheap. */
	const char *(*problem)(const void *self);
	/* Sets its members of the answer to `status`. */
	void (*report)(const void *self, json_t *status);
	/* Appends its phrase, ending in "; ", to the line that systemctl status shows. */
	void (*summarize)(const void *self, struct strbuf *out);

	/* What it needs after a restart, as a new reference or NULL. The state file keeps that
	 * under the service's name. */
	json_t *(*save)(const void *self, bool stopping);
	/* Takes back what save() gave, before configure(). The file may have been tampered with. */
	void (*restore)(void *self, const json_t *saved, msec downtime);

	struct request_handlers requests;
};

/* Creates the service. The hub asks it from then on, until hub_stop_services(). */
void hub_start_service(struct service_context context, const struct service *service);

/* Stops all services, and then destroys them; each time in the reverse order of their start. */
void hub_stop_services(struct hub *hub);

/* The functions below call one hook of every service, in the order of their start. */

/* Logs each failure. It stops at the first one unless told to go on. */
bool hub_claim_services(struct hub *hub, const struct config *config, bool go_on,
			struct error *error);
void hub_configure_services(struct hub *hub, const struct config *before);
void hub_configure_sources(struct hub *hub);
void hub_report_services(const struct hub *hub, json_t *status);
void hub_summarize_services(const struct hub *hub, struct strbuf *out);
void hub_save_services(const struct hub *hub, bool stopping, json_t *by_name);
void hub_restore_services(struct hub *hub, const json_t *by_name, msec downtime);

/* The problem of a service that is not configured, or was left out of the build. */
#define SERVICE_OFF "off"

/* What the service with this name gives as its problem. */
const char *hub_problem(const struct hub *hub, const char *name);
