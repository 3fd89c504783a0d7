/* Which of Home Assistant's entities someone means: single ids, whole domains, or all. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define ALL_ENTITIES "*"

enum { MAX_ENTITY_ID_LENGTH = 255 };

struct entity_pattern {
	char *text; /* "light.hall", "light.*" or ALL_ENTITIES */
	unsigned uses;
};

/* Start with { 0 }. It owns its texts, and keeps them in order. */
struct entity_set {
	struct entity_pattern *items;
	size_t count;
};

/* By Home Assistant's rule: a domain, a dot and a name, in a-z, 0-9 and single inner _. */
bool entity_id_is_valid(const char *id);

/* A pattern leaves once it has been removed as often as it was added. */
void entity_set_add(struct entity_set *set, const char *pattern);
void entity_set_remove(struct entity_set *set, const char *pattern);

/* Leaves it empty. */
void entity_set_free(struct entity_set *set);

/* Whether the set has that very pattern. */
bool entity_set_has(const struct entity_set *set, const char *pattern);

/* Whether the set has that pattern or a wider one. */
bool entity_set_covers(const struct entity_set *set, const char *pattern);
