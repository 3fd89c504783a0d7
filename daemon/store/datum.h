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

/* Where the key is among sorted members, or would go. */
size_t datum_place(const struct datum *members, size_t count, const char *key);

/* While an object is being updated, its last count % DATUM_RUN members are sorted only among
 * themselves, so that a new key need not move all the others. A sorted object fits that too. */
enum { DATUM_RUN = 64 };

/* NULL if there is no such member, or this is no object. */
struct datum *datum_find(const struct datum *object, const char *key);

/* Leaves it absent. */
void datum_free(struct datum *datum);

bool datum_has_members(const struct datum *datum);

/* A container weighs a constant and the sum of its members, so a change can be weighed alone. */
struct weight {
	size_t memory; /* bytes of heap, with the allocator's own overhead */
	size_t length; /* about how long it would be as compact JSON */
};

/* The second includes the member's key and its place in the container. */
struct weight datum_weigh(const struct datum *datum);
struct weight datum_weigh_member(const struct datum *member);
size_t datum_memory(const struct datum *datum);

static inline struct weight weight_add(struct weight a, struct weight b)
{
	return (struct weight){ a.memory + b.memory, a.length + b.length };
}

static inline struct weight weight_subtract(struct weight a, struct weight b)
{
	return (struct weight){ a.memory - b.memory, a.length - b.length };
}

#endif
