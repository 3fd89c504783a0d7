/* Every value that templates can read: sources, variables, and their histories. No clock, no I/O.
 * A call that fails changes nothing. */
#pragma once

#include <jansson.h>

#include "proto/base/machine.h"
#include "store/payload.h"
#include "store/settings.h"
#include "template/environment.h"

enum { MAX_ENTRIES = 16384, MAX_ENTRIES_MEMORY = 8 * 1024 * 1024 }; /* of one `each` source */
enum { MAX_TEMPLATE_MEMORY = 16 * 1024 * 1024 };		    /* of all that are watched */

struct store;

/* machine's owner must outlive the store. `age` counts from now for what is never heard. */
struct store *store_new(struct machine machine, struct instant now);

/* Accepts NULL. Every watched template must have been unwatched. */
void store_free(struct store *store);

/* Borrows sources and charset until the next call, which may still read the old ones. A source
 * keeps its value if source_settings_alike(). */
void store_configure(struct store *store, const struct source_settings *sources, size_t count,
		     const struct charset *charset, struct instant now);

/* As store_configure(), but a source that goes leaves its value behind for ten minutes, in case it
 * comes back alike. That is what happens when a page is deleted, and the deletion undone. */
void store_replace_sources(struct store *store, const struct source_settings *sources, size_t count,
			   const struct charset *charset, struct instant now);

/* For the editor's drafts: an overlay has sources of its own, and takes every other value from the
 * live store, which must outlive it. */
void store_make_overlay(struct store *overlay, const struct store *live);

/* The overlays of this store take from `previews` the entities and extras that it lacks itself.
 * Borrows that until the next call, and accepts NULL for it. */
void store_set_preview_store(struct store *store, const struct store *previews);

/* For struct evaluation; lives as long as the store. */
const struct environment *store_environment(const struct store *store);

/* A message on its way to any number of sources. Fill in topic, bytes and length, which are
 * borrowed, and zero the rest; end with arrival_end(). It is read once, when the first source needs
 * it. */
struct arrival {
	const char *topic; /* or NULL */
	const char *bytes; /* never NULL */
	size_t length;

	struct payload payload;
	char *text;
	size_t work; /* of the sources' templates, which share one budget */
};

/* Fills in the payload, unless that has been done. Fails as payload_read() does. */
bool arrival_read(struct arrival *arrival, msec now, struct error *error);

/* As payload_text(), but borrowed from the arrival. */
const char *arrival_text(struct arrival *arrival);

void arrival_end(struct arrival *arrival);

enum feed_result {
	FEED_TAKEN,
	FEED_BAD_JSON, /* not refused, but *error has a JSON mistake to log; once for each source */
	FEED_SKIPPED,  /* `match` does not hold, or there is no such source */
	FEED_PENDING,  /* only within the store: a template of the source read a pending value */
	FEED_REFUSED,  /* with *error */
};

/* Updates one source in place, in time that does not grow with what it or any other holds. key
 * names the entry of an `each` source, which an empty message removes; others ignore it. If the
 * source's templates read a pending value, the message counts as taken, and is applied later. */
enum feed_result store_feed(struct store *store, const char *name, const char *key,
			    struct arrival *arrival, struct instant now, struct error *error);

/* In place of store_feed(), for a service that reads the messages itself. Copies a short text that
 * has been through text_clean(), as the value that was heard at that time. */
void store_set_text(struct store *store, const char *name, const char *text, msec heard,
		    struct instant now);

/* Counts a message of such a service, for the source's status. */
void store_count_message(struct store *store, const char *name);

/* Whether a source has a value, stale or not; for `each` with a key, whether it has that entry. */
bool store_holds(const struct store *store, const char *name, const char *key);

/* Whether a source has messages that wait for a pending value. They are not saved. */
bool store_has_deferred(const struct store *store, const char *name);

/* Makes a source missing, as if it had heard nothing. */
void store_forget(struct store *store, const char *name, struct instant now);

/* Copies a service's explanation of why a source hears nothing, for its status. NULL removes it. */
void store_set_note(struct store *store, const char *name, const char *note);

/* Copies what a source's device says about it; NULL takes that back. The source's own keys win over
 * it, part by part. It lasts as the value does, over a reload that leaves the source alike. */
void store_announce(struct store *store, const char *name, const struct description *description,
		    struct instant now);

/* Says whether a source's value has been asked for and has not all come. While it is pending,
 * templates claim nothing about it. */
void store_set_pending(struct store *store, const char *name, bool is_pending, struct instant now);

/* Reads the bytes as a payload; none unsets. name has passed check_identifier(). */
bool store_set_variable(struct store *store, const char *name, const char *bytes, size_t length,
			struct instant now, struct error *error);

/* Records the histories that a template's `spark` filters draw, shown or not, until it is
 * unwatched. Templates that ask for the same history share it, and an unwatched one waits for
 * a replacement until the next store_advance(). Fails past MAX_HISTORIES or MAX_TEMPLATE_MEMORY.
 * Accepts NULL. */
bool store_watch(struct store *store, const struct template *template, struct instant now,
		 struct error *error);

/* Undoes store_watch(). Accepts NULL. */
void store_unwatch(struct store *store, const struct template *template);

/* Does what is due without input, such as sampling a history. Returns when to call again, or NEVER.
 */
msec store_advance(struct store *store, struct instant now);

/* Call when the machine has measured a figure, for which a message may be waiting. */
void store_note_sampled(struct store *store);

/* Makes every result count as changed, as when the time zone has. */
void store_invalidate(struct store *store);

/* Rises with each change of a value. */
uint64_t store_stamp(const struct store *store);

/* Rises with each change of a variable. */
uint64_t store_variables_stamp(const struct store *store);

/* Empties the dependencies, and has the evaluation record into them what its runs read from now on.
 */
void store_record_dependencies(const struct store *store, struct dependencies *dependencies,
			       struct evaluation *evaluation);

/* Whether any of the dependencies has changed since they were recorded. */
bool store_dependencies_changed(const struct store *store, const struct dependencies *dependencies,
				msec now);

/* Histories move with time, so there is always something new to save. */
bool store_has_histories(const struct store *store);

enum store_part { STORE_VARIABLES, STORE_SOURCES, STORE_HISTORIES };

/* A part of the state file, with ages, as a new reference. */
json_t *store_save_part(const struct store *store, enum store_part part, struct instant now);

/* Takes back a saved part, older by downtime. It leaves out what has been heard or set since the
 * start, and sources that are no longer configured that way. A history that no template draws yet
 * waits ten minutes for one. Trusts nothing in saved, and fails if it has the wrong shape. */
bool store_restore_part(struct store *store, enum store_part part, json_t *saved, msec downtime,
			struct instant now, struct error *error);

/* For the editor, as a new reference; sources first, then variables as "var.NAME":
 * [{"name", "topic", "age": seconds or null, "stale": bool, "more": fields left out,
 *   "fields": [{"path": "t['DS18B20-1'].Temperature", "value": "13.3"}]}]. Its size is bounded. */
json_t *store_describe(const struct store *store, struct instant now);
