/* What the files of the store share. */
#ifndef LCDMUX_STORE_INTERNAL_H
#define LCDMUX_STORE_INTERNAL_H

#include "store/entities.h"
#include "store/history.h"
#include "store/status.h"
#include "store/store.h"
#include "json/datum.h"

struct source {
	struct source_status status;
	/* While a payload lies unread, value has only its time: source_value() gives the rest. */
	struct datum value;
	char *unread;
	int unsorted_levels;
	struct datum_size
		weight; /* of value; for a payload that was left unread, the most it can be */
	uint64_t stamp;
	msec next_pruning;
	bool recorded;	  /* a history may read it */
	bool fields_read; /* a template has taken it for JSON */
	bool doubt_reported;
};

/* What store_replace_sources() keeps of a source that has gone. */
struct removed_source {
	struct source source; /* without its settings */
	uint64_t identity;
	msec kept_until;
};

struct variable {
	char *name;
	struct datum value;
	uint64_t stamp;
};

struct recording {
	struct spark spark;
	size_t watchers;
	struct template *expression; /* while it has watchers */
	msec waits_until;	     /* while it has none */
	msec due;		     /* when the expression may change by itself, or NEVER */
	struct history history;
};

struct store {
	struct environment env;
	const struct store *behind; /* from store_lean_on(), or NULL */
	const struct charset *charset;
	size_t memory;		/* of all values */
	size_t template_memory; /* of those watched */
	/* The stamp of the last change: of anything, of the sources as a set, of any variable, and
	 * of whatever else a template can read. */
	uint64_t stamp, configured_stamp, variables_stamp, others_stamp;

	struct source *sources; /* sorted by name */
	size_t source_count;
	struct removed_source *removed; /* oldest first */
	size_t removed_count;

	struct variable *variables; /* sorted by name */
	size_t variable_count;

	struct recording **recordings;
	size_t recording_count;

	struct entities entities;
};

/* In store.c. */
struct evaluation store_evaluation(const struct store *store, struct instant now);
bool check_memory(size_t memory, struct error *error);

/* After each change of a value: stamps it, and samples the histories that read it. */
void store_changed(struct store *store, enum value_origin origin, const char *name,
		   struct instant now);

/* In sources.c. The first gives NULL for an unknown name; the second takes over value. */
struct source *source_named(const struct store *store, const char *name);
void source_put(struct store *store, struct source *source, struct datum value, struct instant now);
void sources_free(struct store *store);

/* Frees the removed sources whose time has ended by then. Returns when the next one's does. */
msec sources_expire_removed(struct store *store, msec now);

/* Copies a payload, for which json_fast_check() gave that memory, and puts off reading it. */
void source_put_unread(struct store *store, struct source *source, const struct arrival *arrival,
		       size_t memory, struct instant now);

/* As datum_update(), and leaves the sorting to source_value(). */
void source_update(struct source *source, const struct datum *update, int depth);

/* First does what was put off: reading the payload, or sorting. */
const struct datum *source_value(struct source *source);

/* As source_named(), and then in the store behind. */
struct source *source_in_sight(const struct store *store, const char *name);

/* After a source's value has changed, and come to that weight. */
void source_changed(struct store *store, struct source *source, struct datum_size weight,
		    struct instant now);

/* "" for NULL. */
const char *text_of_template(const struct template *template);

/* In status.c. The first puts a printable, bounded copy of text, or NULL, in a status's field. */
void status_remember(char **field, const char *text);
void status_free(struct source_status *status);

/* In describe.c. A new reference to at most room of [{"path", "value"}]; *more counts the rest. */
json_t *describe_fields(const struct datum *datum, const char *path, size_t room, size_t *more);

/* In variables.c. The first gives NULL for an unset one; the second takes over value. */
struct variable *variable_named(const struct store *store, const char *name);
void variable_put(struct store *store, const char *name, struct datum value, struct instant now);
bool check_variable_count(size_t count, struct error *error);
void variables_free(struct store *store);

/* In histories.c. NULL if there is none; NULL past MAX_HISTORIES. */
struct recording *recording_of(const struct store *store, const struct spark *spark);
struct recording *recording_add(struct store *store, const struct spark *spark, msec now);
void histories_free(struct store *store);

/* Their part of store_watch() and store_unwatch(). */
bool histories_watch(struct store *store, const struct template *template, struct instant now,
		     struct error *error);
void histories_unwatch(struct store *store, const struct template *template);

/* After one value has changed, and after any may have. */
void histories_follow(struct store *store, enum value_origin origin, const char *name,
		      struct instant now);
void histories_refresh(struct store *store, struct instant now);

/* For struct environment. */
bool histories_read(const void *owner, const struct spark *spark, msec now, float *samples,
		    msec *until);

#endif
