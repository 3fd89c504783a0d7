/* Every value that templates can read: sources, variables, and their histories. No clock, no I/O.
 * A call that fails changes nothing. */
#ifndef LCDMUX_STORE_STORE_H
#define LCDMUX_STORE_STORE_H

#include <jansson.h>

#include "proto/base/machine.h"
#include "template/template.h"

struct store;

struct source_settings {
	char *name;
	char *topic; /* an MQTT filter */
	msec stale;  /* or NEVER */
	bool merge;
	struct template *match; /* or NULL */
};

/* machine's owner must outlive the store. `age` counts from now for what is never heard. */
struct store *store_new(struct machine machine, struct instant now);

/* Accepts NULL. Every watched template must have been unwatched. */
void store_free(struct store *store);

/* Borrows sources and charset until the next call, which may still read the old ones. A source
 * keeps its value and history if its name, topic and match are as before. */
void store_configure(struct store *store, const struct source_settings *sources, size_t count,
		     const struct charset *charset, struct instant now);

/* For struct evaluation; lives as long as the store. */
const struct world *store_world(const struct store *store);

struct publication {
	const char *topic;
	const char *payload; /* any bytes; never NULL */
	size_t length;
	bool retained; /* a replay at subscription */
};

/* Gives a message to the sources whose topic it matches, in time that does not grow with the
 * number of other sources. A retained replay of the payload last heard on its topic is ignored,
 * also across store_save() and store_restore(). Sets *changed if any source took it. */
bool store_hear(struct store *store, const struct publication *message, struct instant now,
		bool *changed, struct error *error);

/* Reads the bytes as a payload; none unsets. name has passed check_identifier(). */
bool store_set_variable(struct store *store, const char *name, const char *bytes, size_t length,
			struct instant now, struct error *error);

/* Records the histories that a template's `spark` filters draw, shown or not, until it is
 * unwatched. Templates that ask for the same history share it, so watch a replacement before
 * unwatching what it replaces. Fails only past MAX_HISTORIES. Both accept NULL. */
bool store_watch(struct store *store, const struct template *template, struct instant now,
		 struct error *error);
void store_unwatch(struct store *store, const struct template *template);

/* Samples the histories that change with time alone. Returns when to call again, or NEVER. */
msec store_advance(struct store *store, struct instant now);

/* Variables and sources' values with their ages, as a new reference. Part of the state file. */
json_t *store_save(const struct store *store, struct instant now);

/* Takes back what store_save() gave, older by downtime, and leaves out sources that are no longer
 * configured that way. Trusts nothing in saved, and fails if it has the wrong shape. */
bool store_restore(struct store *store, const json_t *saved, msec downtime, struct instant now,
		   struct error *error);

/* For the page designer, as a new reference; sources first, then variables as "var.NAME":
 * [{"name", "topic", "age": seconds or null, "stale": bool, "more": fields left out,
 *   "fields": [{"path": "t['DS18B20-1'].Temperature", "value": "13.3"}]}]. Its size is bounded. */
json_t *store_describe(const struct store *store, struct instant now);

#endif
