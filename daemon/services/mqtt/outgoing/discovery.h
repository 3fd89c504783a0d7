/* Builds the announcement for Home Assistant's discovery: one device with its entities. No I/O. */
#pragma once

#include <jansson.h>

#include "hub/request.h"
#include "services/mqtt/settings.h"

/* Where Home Assistant says that it is back. Its discovery prefix does not move this. */
#define DISCOVERY_BIRTH_TOPIC "homeassistant/status"

/* The topic of the announcement, for free(). */
char *discovery_topic(const struct mqtt_settings *mqtt);

/* A new reference. The keys of `screens` are the names that the select offers. */
json_t *discovery_announcement(const struct hub *hub, json_t *screens);

/* Home Assistant removes an entity only when it is announced with nothing but its platform.
 * Returns a new reference to `current` with such stubs for the entities that only `earlier` has,
 * or NULL if there are none. `earlier` may be anything. */
json_t *discovery_with_removals(const json_t *current, const json_t *earlier);
