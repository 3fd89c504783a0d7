/* Payloads as they are kept: a compact tree in which every field knows when it was heard. A datum
 * owns its key, text and members. */
#ifndef LCDMUX_STORE_DATUM_H
#define LCDMUX_STORE_DATUM_H

#include <jansson.h>

#include "template/world.h"

/* Fails only if json is nested more than depth deep, and then leaves *out absent. */
bool datum_from_json(json_t *json, msec heard, int depth, struct datum *out);

/* A new reference, without the times. */
json_t *datum_to_json(const struct datum *datum);

/* Starts a list or object with room for so many members, which the caller adds and counts. */
struct datum datum_container(enum datum_kind kind, size_t room, msec heard);

/* Puts an object's members in the order that look-ups need, and drops repeated keys. */
void datum_sort(struct datum *object);

struct datum datum_copy(const struct datum *datum);

/* A copy of update that keeps the fields of old which it lacks, if they were heard after since. */
struct datum datum_merge(const struct datum *old, const struct datum *update, msec since);

/* Leaves it absent. */
void datum_free(struct datum *datum);

bool datum_has_members(const struct datum *datum);

/* The bytes of heap that it holds, with the allocator's own overhead. */
size_t datum_memory(const struct datum *datum);

/* About how long it would be as compact JSON. */
size_t datum_json_length(const struct datum *datum);

#endif
