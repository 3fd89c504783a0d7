/* The local copy of Home Assistant's entities, and which of them the loaded templates want. No
 * clock, no I/O. */
#pragma once

#include <jansson.h>

#include "template/entity.h"

#define ENTITY_NOT_ALLOWED "it is not among the entities that [homeassistant] allows"

enum { MAX_ENTITIES = 32768, MAX_ENTITY_MEMORY = 32 * 1024 * 1024 };

/* While an integration starts or is reloaded, its entities are `unavailable` with the attribute
 * `restored`, and then often `unknown`. That says nothing about the house, so for this long an
 * entity is held at its last value, or is pending if it has none. */
#define HOLD_RESTORED (30 * SECOND)
/* A new connection may come just after `restored` has gone, and see only the `unknown`. */
#define HOLD_AFTER_SNAPSHOT (3 * SECOND)

struct store;

/* As explain() of struct entity_table. */
typedef void entity_explainer(const void *owner, const char *id, bool may_search,
			      struct strbuf *out);

/* For others to read. But for longest_hold, only the functions below change it. */
struct entities {
	struct entity_table table; /* first, so that table.explain() finds the rest */
	struct store *store;
	size_t memory;
	struct entity_set wanted;
	/* Each rises when its set changes: the wanted patterns, and the ids in the table. */
	uint64_t wanted_changes, table_changes;
	char *const *allowed;
	size_t allowed_count;
	json_t *precisions;	   /* see entities_set_precisions() */
	entity_explainer *explain; /* or NULL */
	const void *explain_owner;
	msec longest_hold; /* the service sets this, and no hold lasts longer */
	msec next_release; /* of an entity that is held, or NEVER */

	/* The store's stamp at the last change: of any entity, of all at once, and by a removal. */
	uint64_t any_stamp, all_stamp, removal_stamp;
	struct domain_stamp *domains; /* the first is for all entities together */
	size_t domain_count;
};

/* Lives as long as the store. */
struct entities *store_entities(struct store *store);

/* Adds a pattern to the wanted ones, or takes it back. */
void entities_want(struct entities *entities, const char *pattern, bool wanted);

/* Says whether what has not been fetched is on its way. If so, templates take it as pending. */
void entities_set_awaited(struct entities *entities, bool is_awaited, struct instant now);

/* Borrows patterns for fnmatch() until the next call; with none, all ids are allowed. It holds for
 * later changes, so forget the entities if the patterns differ. */
void entities_allow(struct entities *entities, char *const *patterns, size_t count);
bool entities_allows(const struct entities *entities, const char *id);

/* What differs from before. An absent attribute is removed. */
struct entity_change {
	char *state;			   /* or NULL */
	struct datum attributes;	   /* an object */
	double last_changed, last_updated; /* or NAN */
	bool is_whole;			   /* it has a state, and replaces or creates the entity */
};

/* Frees what the change holds. One for an entity that is absent or not allowed is ignored. Fails
 * past the limits, and has then forgotten all. */
bool entities_change(struct entities *entities, const char *id, struct entity_change *change,
		     struct instant now, struct error *error);
void entities_remove(struct entities *entities, const char *id, struct instant now);

/* Makes an entity that is not here pending, until a whole change of it comes or it is removed. */
void entities_expect(struct entities *entities, const char *id, struct instant now);

/* Makes every entity missing. */
void entities_forget(struct entities *entities, struct instant now);

/* A snapshot is entities_begin_snapshot(), a whole change for each entity, and
 * entities_end_snapshot(); histories see only the outcome. entities_begin_snapshot() removes the
 * entities outside `fetched`, and marks the others as outdated until their change comes. */
void entities_begin_snapshot(struct entities *entities, const struct entity_set *fetched);
void entities_end_snapshot(struct entities *entities, const struct entity_set *fetched,
			   struct instant now);

/* Marks these entities as outdated until a whole change of each comes. */
void entities_mark_outdated(struct entities *entities, const struct entity_set *ids);

/* Removes the entities that are still outdated, except those in `spared`. */
void entities_remove_outdated(struct entities *entities, const struct entity_set *spared,
			      struct instant now);

/* Takes over an object from the id of each registered entity to its decimals, or to NO_PRECISION.
 * It also holds for the entities that come later. */
void entities_set_precisions(struct entities *entities, json_t *by_id, struct instant now);

/* Sets who answers `why` for entities. owner is borrowed until the next call. */
void entities_set_explainer(struct entities *entities, entity_explainer *explain,
			    const void *owner);
