/* What the files of the store share. */
#ifndef LCDMUX_STORE_INTERNAL_H
#define LCDMUX_STORE_INTERNAL_H

#include "store/datum.h"
#include "store/replays.h"
#include "store/store.h"
#include "store/topics.h"

struct source {
	const struct source_settings *settings;
	struct datum value;
	struct replays replays;
	bool recorded; /* a history may read it */
};

struct variable {
	char *name;
	struct datum value;
};

struct store {
	struct world world;
	const struct charset *charset;
	size_t memory; /* of all values and replays */

	struct source *sources; /* sorted by name */
	struct subscription *subscriptions;
	void **hearers; /* scratch: the sources of one message */
	size_t source_count;

	struct variable *variables; /* sorted by name */
	size_t variable_count;

	struct recording **recordings;
	size_t recording_count;
};

/* In store.c. */
struct evaluation store_evaluation(const struct store *store, struct instant now);
bool check_memory(size_t memory, struct error *error);

/* Takes over value, frees the one in *place, and keeps count of the memory. */
void store_replace(struct store *store, struct datum *place, struct datum value);

/* In sources.c. The first gives NULL for an unknown name. */
struct source *source_named(const struct store *store, const char *name);
const char *source_match_text(const struct source *source);
void source_note(struct store *store, struct source *source, struct fingerprint message);
void sources_free(struct store *store);

/* In variables.c. The first gives NULL for an unset one; the second takes over value. */
struct variable *variable_named(const struct store *store, const char *name);
void variable_put(struct store *store, const char *name, struct datum value);
bool check_variable_count(size_t count, struct error *error);
void variables_free(struct store *store);

/* In histories.c: after one value has changed, and after any may have. */
void histories_follow(struct store *store, enum value_origin origin, const char *name,
		      struct instant now);
void histories_refresh(struct store *store, struct instant now);

/* For struct world. */
bool histories_read(const void *owner, const struct spark *spark, msec now, float *samples,
		    msec *until);

#endif
