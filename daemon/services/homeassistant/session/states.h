/* Applies the events of `subscribe_entities`, which are in Home Assistant's compressed form:
 *   {"a": {ID: {"s": state, "a": attributes, "lc": changed, "lu": updated}},   whole entities
 *    "c": {ID: {"+": the same, as far as changed, "-": {"a": [names]}}},
 *    "r": [ID]}                                                                removed */
#pragma once

#include "services/homeassistant/connection/api.h"
#include "store/entities.h"

/* An attribute past one of these, or nested too deep, is left out. */
enum { MAX_ATTRIBUTE_BYTES = 256 * 1024, MAX_ATTRIBUTES = 1024 };

enum { MAX_UNSENDABLE_ENTITIES = 32 };

struct states_update {
	struct entities *entities;
	const struct entity_set *wanted; /* the others are skipped without being parsed */
	/* The entities that snapshots leave out, or NULL. An entity joins when a change of it comes
	 * though it is absent, and leaves when it comes whole or is removed. */
	struct entity_set *unsendable;
	struct instant now;
	bool needs_snapshot; /* is set if one of them has changed, and may now be whole again */
};

/* The table as one event that adds every entity, as a new reference. */
json_t *states_snapshot(const struct entity_table *table);

/* Fails if the event is malformed or the store is full. */
bool states_apply(struct states_update *update, struct json_span event, struct error *error);
