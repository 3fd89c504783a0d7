/* What the files of the store share. */
#pragma once

#include "store/entities.h"
#include "store/extras.h"
#include "store/history.h"
#include "store/status.h"
#include "store/store.h"
#include "json/datum.h"

struct source {
	struct source_status status;
	/* While a payload lies unread, value has only its time: source_value() gives the rest. */
	struct datum value;
	char *unread;
	int unsorted_levels;	      /* that datum_update() has left for source_value() to sort */
	struct datum_size size;	      /* of value; for an unread payload, the most it can be */
	struct description announced; /* from store_announce() */
	uint64_t stamp;
	msec next_pruning;
	struct deferred_message *deferred, *last_deferred; /* a list, oldest first */
	uint64_t waits_since; /* the store's stamp when the oldest was last tried */
	bool is_pending;      /* from store_set_pending() */
	bool fields_read;     /* a template has taken it for JSON */
	bool bad_json_reported;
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

/* The history of one expression that a `spark` draws. */
struct recording {
	struct spark spark;
	size_t watchers;
	struct template *expression;	  /* while it has watchers */
	msec waits_until;		  /* while it has none */
	msec due;			  /* when the expression may change by itself, or NEVER */
	struct dependencies dependencies; /* of the last sample */
	bool is_behind;			  /* it is to be sampled as soon as the budget allows */
	bool had_backfill; /* on this connection to Home Assistant, or it can have none */
	unsigned unfinished_backfills;
	uint64_t stamp;
	bool has_its_past; /* the first backfill has ended, or is not waited for */
	struct history history;
};

struct store {
	struct environment env;
	const struct store *live;     /* from store_make_overlay(); or else itself */
	const struct store *previews; /* from store_set_preview_store(), or NULL */
	const struct charset *charset;
	size_t memory;		/* of all values */
	size_t template_memory; /* of those watched */
	/* The stamp of the last change: of anything, of the configuration, of any source, and of
	 * any variable. */
	uint64_t stamp, configured_stamp, sources_stamp, variables_stamp;

	struct source *sources; /* sorted by name */
	size_t source_count;
	struct removed_source *removed; /* oldest first */
	size_t removed_count;
	size_t deferred_memory; /* of the deferred messages of all sources */
	bool is_feeding;	/* the templates of a message are running */

	struct variable *variables; /* sorted by name */
	size_t variable_count;

	struct recording **recordings;
	size_t recording_count;
	size_t next_recording; /* where store_advance() reached its budget */
	int64_t sampling_debt; /* see may_sample_now() in histories.c */

	struct entities entities;
	struct extras extras;
};

/* store.c */

struct evaluation store_evaluation(const struct store *store, struct instant now);

/* Fails if values of that size together are past the limit. */
bool check_memory(size_t memory, struct error *error);

/* Raises the store's stamp, for a change that is being made, and returns it. */
uint64_t store_next_stamp(struct store *store);

/* sources.c */

/* NULL for an unknown name. */
struct source *source_named(const struct store *store, const char *name);

/* As source_named(), and for an overlay then in the live store. */
struct source *source_named_or_live(const struct store *store, const char *name);

/* Takes over value. */
void source_put(struct store *store, struct source *source, struct datum value, struct instant now);

/* Copies a payload, for which json_fast_check() gave that memory, and puts off reading it. */
void source_put_unread(struct store *store, struct source *source, const struct arrival *arrival,
		       size_t memory, struct instant now);

/* First does what was put off: reading the payload, or sorting. */
const struct datum *source_value(struct source *source);

/* Call after a source's value has changed, and come to that size. */
void source_changed(struct store *store, struct source *source, struct datum_size size,
		    struct instant now);

/* Call after a change that templates can see, if source_changed() does not apply. */
void source_stamp(struct store *store, struct source *source, struct instant now);

/* Frees the removed sources whose time has ended by then. Returns when the next one's does. */
msec sources_expire_removed(struct store *store, msec now);
void sources_free(struct store *store);

/* "" for NULL. */
const char *text_of_template(const struct template *template);

/* feed.c */

/* As store_feed(), but gives FEED_PENDING where that defers the message. */
enum feed_result source_feed(struct store *store, struct source *source, const char *key,
			     struct arrival *arrival, struct instant now, struct error *error);

/* deferred.c */

/* Copies a message, to be fed later. Fails if there is no room. */
bool deferred_add(struct store *store, struct source *source, const char *key,
		  const struct arrival *arrival, struct instant now, struct error *error);

/* Feeds the messages that no longer have to wait. Returns when to call again, or NEVER. */
msec deferred_advance(struct store *store, struct instant now);
void deferred_clear(struct store *store, struct source *source);

/* status.c */

/* Puts a printable, bounded copy of text, or NULL, in a field of a status. */
void status_remember(char **field, const char *text);
void status_free(struct source_status *status);

/* describe.c */

/* A new reference to at most `room` of [{"path", "value"}]; *more counts the rest. */
json_t *describe_fields(const struct datum *datum, const char *path, size_t room, size_t *more);

/* variables.c */

/* NULL for one that is not set. */
struct variable *variable_named(const struct store *store, const char *name);

/* Takes over value. */
void variable_put(struct store *store, const char *name, struct datum value, struct instant now);
bool check_variable_count(size_t count, struct error *error);
void variables_free(struct store *store);

/* entities.c */

/* With an empty state and no attributes, for entity_free(). */
struct entity *entity_new(const char *id);
void entity_free(struct entity *entity);

void entities_init(struct entities *entities, struct store *store);
void entities_free(struct entities *entities);

/* Wants the entities and extras that a template may read, or takes that back. Accepts NULL. */
void entities_watch(struct entities *entities, const struct template *template, bool watched);

/* Ends the holds that are over. Returns when the next one is. */
msec entities_release_held(struct entities *entities, struct instant now);

/* entity_stamps.c */

/* Call after one entity has changed. entity is NULL if it has been removed. */
void entities_note_changed(struct entities *entities, const char *id, struct entity *entity,
			   struct instant now);
void entities_note_all_changed(struct entities *entities, struct instant now);

/* Stamps the domains whose changes have waited long enough. Returns when the next one has. */
msec entities_stamp_due_domains(struct entities *entities, struct instant now);

/* The stamp of the last change to the entities of a pattern; to any for NULL. */
uint64_t entities_stamp(const struct entities *entities, const char *pattern);

/* extras.c */

/* Their part of entities_watch() and store_advance(). */
void extras_watch(struct store *store, const struct template *template, bool watched);
msec extras_advance(struct store *store, msec now);

/* The stamp of the last change to the extra with that key; to any for NULL. */
uint64_t extras_stamp(const struct store *store, const char *key);

/* For struct environment. */
const struct extra *extras_read(const void *owner, const struct extra_request *request,
				const struct entity *entity, msec now);
void extras_free(struct store *store);

/* histories.c */

/* NULL if there is none. */
struct recording *recording_of(const struct store *store, const struct spark *spark);

/* NULL past MAX_HISTORIES. */
struct recording *recording_add(struct store *store, const struct spark *spark, msec now);

/* Their part of store_watch(), store_unwatch() and store_advance(). */
bool histories_watch(struct store *store, const struct template *template, struct instant now,
		     struct error *error);
void histories_unwatch(struct store *store, const struct template *template);
msec histories_advance(struct store *store, struct instant now);

/* Call after any change has been stamped: samples the histories whose dependencies it touched. */
void histories_follow(struct store *store, struct instant now);

/* The stamp of the last change to a history of that expression; to any for NULL. */
uint64_t histories_stamp(const struct store *store, const char *expression);

/* For struct environment. */
bool histories_read(const void *owner, const struct spark *spark, msec now, float *samples,
		    msec *until);
bool histories_is_pending(const void *owner, const struct spark *spark);
void histories_free(struct store *store);
