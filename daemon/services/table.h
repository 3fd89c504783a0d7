/* The services of this build. */
#pragma once

#include "hub/service.h"

/* Counts in the order in which they start, and returns NULL past the last. */
const struct service *service_at(size_t index);

/* Makes their sections, kinds of source and steps of the set-up known. Call it once, before reading
 * a configuration. */
void services_register(void);
