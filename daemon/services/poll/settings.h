/* The keys of [source] that make and tune a source which is read at intervals. */
#pragma once

#include "config/section.h"

extern const struct source_kind file_source_kind, url_source_kind;
extern const struct source_key file_source_key, url_source_key;
extern const struct key poll_keys[];
