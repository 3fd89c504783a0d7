/* A JSON value as the daemon stores it: a tree that is much smaller than Jansson's, and in which
 * every field has the time at which it was received. A datum owns its key, text and members. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "proto/base/msec.h"

enum datum_kind {
	DATUM_ABSENT, /* never received */
	DATUM_NULL,
	DATUM_BOOL,
	DATUM_NUMBER,
	DATUM_TEXT,
	DATUM_LIST,
	DATUM_OBJECT,
};

struct datum {
	enum datum_kind kind;
	uint32_t count; /* of members */
	char *key;	/* in an object, whose members are sorted by it; otherwise NULL */
	msec heard;	/* when it was received; never earlier than any of its members */
	union {
		double number; /* also for BOOL: 0 or 1 */
		char *text;    /* has been through text_clean() */
		struct datum *members;
	};
};

/* Fails only if json is nested more than depth deep, and then leaves *out absent. */
bool datum_from_json(json_t *json, msec heard, int depth, struct datum *out);
/* A new reference, without the times. */
json_t *datum_to_json(const struct datum *datum);
/* Starts a list or object with space for capacity members, which the caller adds and counts. */
struct datum datum_container(enum datum_kind kind, size_t capacity, msec heard);
/* A deep copy, for datum_free(). */
struct datum datum_copy(const struct datum *datum);
/* Frees what it owns, and leaves it absent. */
void datum_free(struct datum *datum);
/* Whether it is a list or an object. */
bool datum_has_members(const struct datum *datum);

/* Sorts an object's members by key, as look-ups need, and drops repeated keys. */
void datum_sort(struct datum *object);
/* The index of the key among sorted members, or the index at which to insert it. */
size_t datum_index(const struct datum *members, size_t count, const char *key);
/* While an object is being updated, its last count % DATUM_SORT_BLOCK members are sorted apart
 * from the rest, so that inserting a key moves only a few. A fully sorted object is valid too. */
enum { DATUM_SORT_BLOCK = 64 };
/* NULL if there is no such member, or this is no object. */
struct datum *datum_find(const struct datum *object, const char *key);
/* That member's text, borrowed; NULL if it is absent or no text, or if object is NULL. */
const char *datum_find_text(const struct datum *object, const char *key);

/* A container's size is a constant plus the sizes of its members, so an update can adjust a total
 * without measuring the whole tree again. */
struct datum_size {
	size_t memory; /* bytes of heap, with the allocator's own overhead */
	size_t length; /* about how long it would be as compact JSON */
};

/* The size of the value alone. */
struct datum_size datum_measure(const struct datum *datum);
/* The size of the value, its key, and its slot in the container. */
struct datum_size datum_measure_member(const struct datum *member);
/* Short for datum_measure().memory. */
size_t datum_memory(const struct datum *datum);

static inline struct datum_size datum_size_add(struct datum_size a, struct datum_size b)
{
	return (struct datum_size){ a.memory + b.memory, a.length + b.length };
}

static inline struct datum_size datum_size_subtract(struct datum_size a, struct datum_size b)
{
	return (struct datum_size){ a.memory - b.memory, a.length - b.length };
}
