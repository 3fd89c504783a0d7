/* --setup: asks questions, tries the answers, and writes the configuration. This folder runs the
 * steps, and has those for the display and the system. A service brings a struct setup_step. */
#pragma once

#include "setup/ask.h"
#include "setup/changeset.h"

/* One run of the set-up. It owns all that it points to, except instance. */
struct setup {
	const char *instance; /* or NULL */
	char *main_file;
	struct config *before; /* NULL if the configuration is absent or faulty */
	bool was_faulty;
	struct changeset *changes;
	char *unit;		 /* the systemd service that reads this configuration, or NULL */
	struct strbuf closing;	 /* printed at the end, if all has gone well */
	struct strings entities; /* some of Home Assistant's, for setup_entity_of() */

	/* Private to setup/. */
	bool unit_runs, unit_paused;
	bool turns_i2c_on; /* at boot, once the files are written */
};

/* What follows a try of a login, in the order in which the user is offered them. */
enum login_outcome { LOGIN_KEEP, LOGIN_AGAIN, LOGIN_OTHER_ADDRESS, LOGIN_SKIP };

/* A server that the search has found. txt has its DNS-SD records, each in double quotes. */
struct found_server {
	const char *host, *address, *port, *txt;
};

/* A kind of server that the daemon logs in to. servers.c looks for it and asks for an address. */
struct setup_server {
	const char *name;	   /* "MQTT broker" */
	const char *article;	   /* "a ", or "" */
	const char *short_name;	   /* "broker" */
	const char *section, *key; /* where the configuration has its address */
	const char *example;	   /* of an address */
	const char *dns_sd_type;
	int port; /* to try at the usual host names */

	/* Returns the address to suggest, for free(). */
	char *(*address_of)(struct found_server found);
	/* Asks for logins until the outcome is not LOGIN_AGAIN. It may overwrite address. A secret
	 * must go only to the host that its question names. */
	enum login_outcome (*log_in)(struct setup *setup, char *address);
};

/* A service's part of the set-up. It writes no file itself, and has either server or run(). The
 * steps with a server come before the others. */
struct setup_step {
	const char *introduction; /* NULL if run() says it, since it may have nothing to ask */
	const struct setup_server *server;
	void (*run)(struct setup *setup);
};

/* Adds a step, which is borrowed for good. */
void setup_register_step(const struct setup_step *step);

/* Talks on standard input and output. A NULL path means the instance's usual one. If the input ends
 * or a signal comes before the last answer, it changes nothing and ends the process. */
bool setup_run(const char *path, const char *instance);

/* For steps: says how a try of a login went, and after a failure asks what to do. */
enum login_outcome setup_report_login(bool works, const struct error *error);

/* For steps: the first free one of port, port + 2, and so on. Each panel takes two ports in a row:
 * an even one for commands, and an odd one for the web view. */
int setup_free_port(int port);

/* For steps: an entity of this house from the domain that the id starts with, borrowed; or NULL. */
const char *setup_entity_of(const struct setup *setup, const char *id);
