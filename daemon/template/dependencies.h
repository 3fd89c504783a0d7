/* What runs of templates have read, and which of it had been asked for but had not come yet.
 *
 * It answers two questions. Can the result have changed? Only if one of the dependencies has, which
 * store_dependencies_changed() tells. What must be fetched? The dependencies that are pending. */
#pragma once

#include <stddef.h>

#include "proto/base/machine.h"

/* Past this many, a further dependency is recorded as "any of its kind". */
enum { MAX_NAMED_DEPENDENCIES = 64 };

enum dependency_kind {
	DEPENDS_ON_SOURCE,
	DEPENDS_ON_VARIABLE,
	DEPENDS_ON_ENTITY,
	DEPENDS_ON_EXTRA,
	DEPENDS_ON_HISTORY,
	DEPENDS_ON_MACHINE
};

struct dependency {
	enum dependency_kind kind;
	/* Owned: a name, an entity's id or pattern, an extra's key, a spark's expression, or a
	 * disk's path. NULL means any. */
	char *name;
	bool is_pending;
	enum machine_fact fact; /* for DEPENDS_ON_MACHINE */
	uint64_t hash;		/* of the name, or of what the fact was */
};

/* Start with { 0 }, and put it in a struct evaluation. No two items are the same. */
struct dependencies {
	struct dependency *items;
	size_t count;
	uint64_t stamp; /* the store's, when they were read */
};

/* Copies the name. */
void dependencies_add(struct dependencies *dependencies, enum dependency_kind kind,
		      const char *name, bool is_pending);
void dependencies_add_fact(struct dependencies *dependencies, enum machine_fact which,
			   const char *path, const struct fact *fact);

/* Whether a fact is what it was when the dependency was recorded. */
bool dependency_is_same_fact(const struct dependency *dependency, const struct fact *fact);

/* Leaves the list empty and usable. */
void dependencies_free(struct dependencies *dependencies);
