#include "template/dependencies.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/hash.h"

static struct dependency *find(const struct dependencies *dependencies, enum dependency_kind kind,
			       const char *name, uint64_t hash)
{
	for (size_t i = 0; i < dependencies->count; i++) {
		struct dependency *dependency = &dependencies->items[i];

		if (dependency->kind == kind &&
		    (!dependency->name ||
		     (dependency->hash == hash && strcmp(dependency->name, name) == 0)))
			return dependency;
	}
	return NULL;
}

void dependencies_add(struct dependencies *dependencies, enum dependency_kind kind,
		      const char *name, bool is_pending)
{
	uint64_t hash = hash_add(HASH_START, name, strlen(name));
	struct dependency *dependency = find(dependencies, kind, name, hash);

	if (dependency) {
		dependency->is_pending |= is_pending;
		return;
	}

	char *copy = dependencies->count < MAX_NAMED_DEPENDENCIES ? xstrdup(name) : NULL;

	ARRAY_APPEND(dependencies->items, dependencies->count,
		     { kind, copy, is_pending, .hash = hash });
}

static uint64_t hash_of(const struct fact *fact)
{
	if (!fact->known)
		return fact->is_pending;

	uint64_t hash = hash_add(HASH_START, &fact->number, sizeof fact->number);

	hash = hash_add(hash, &fact->bytes, sizeof fact->bytes);
	return hash_add(hash, fact->text, strnlen(fact->text, sizeof fact->text));
}

void dependencies_add_fact(struct dependencies *dependencies, enum machine_fact which,
			   const char *path, const struct fact *fact)
{
	for (size_t i = 0; i < dependencies->count; i++) {
		const struct dependency *other = &dependencies->items[i];

		if (other->kind == DEPENDS_ON_MACHINE && other->fact == which &&
		    (!path || strcmp(other->name, path) == 0))
			return;
	}
	ARRAY_APPEND(dependencies->items, dependencies->count,
		     { DEPENDS_ON_MACHINE, xstrdup_or_null(path), .fact = which,
		       .hash = hash_of(fact) });
}

bool dependency_is_same_fact(const struct dependency *dependency, const struct fact *fact)
{
	return dependency->hash == hash_of(fact);
}

void dependencies_free(struct dependencies *dependencies)
{
	for (size_t i = 0; i < dependencies->count; i++)
		free(dependencies->items[i].name);
	free(dependencies->items);
	*dependencies = (struct dependencies){ 0 };
}
