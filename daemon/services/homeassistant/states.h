/* Applies the events of `subscribe_entities`, which are in Home Assistant's compressed form:
 *   {"a": {ID: {"s": state, "a": attributes, "lc": changed, "lu": updated}},   whole entities
 *    "c": {ID: {"+": the same, as far as changed, "-": {"a": [names]}}},
 *    "r": [ID]}                                                                removed */
#ifndef LCDMUX_HOMEASSISTANT_STATES_H
#define LCDMUX_HOMEASSISTANT_STATES_H

#include "services/homeassistant/api.h"
#include "store/entities.h"

/* An attribute past one of these, or nested too deep, is left out. */
enum { MAX_ATTRIBUTE_BYTES = 256 * 1024, MAX_ATTRIBUTES = 1024 };

/* Skips the entities that are not wanted, without parsing them. Fails if the event is malformed or
 * the store is full. */
bool states_apply(struct entities *entities, const struct entity_set *wanted,
		  struct json_span event, struct instant now, struct error *error);

#endif
