/* The entities as the state file keeps them, so that an alarm outlasts a restart of the daemon
 * while Home Assistant is away. */
#pragma once

#include "store/entities.h"

/* Sets the members "fetched", "states" and "precisions", unless the entities are too large. */
void entities_save(const struct entities *entities, json_t *saved);

/* Takes back those members, as far as they are sound and allowed. */
void entities_restore(struct entities *entities, const json_t *saved, struct instant now);
