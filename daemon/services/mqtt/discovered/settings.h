/* The keys `discovery` and `component` of [source]. */
#pragma once

#include "config/section.h"

extern const struct source_kind discovery_source_kind;
extern const struct source_key discovery_source_key;
extern const struct key further_discovery_keys[];
