/* Changes a datum in place. The work follows the size of the update, not of what it changes; only
 * a removed key moves the members after it. */
#pragma once

#include "json/datum.h"

/* Down to depth levels, an object updates only the fields that it carries. Anything else, and
 * anything deeper, replaces what was there. Copies from update. Returns the number of levels,
 * mostly none, that need datum_sort_levels() before a template may read them. */
int datum_update(struct datum *datum, const struct datum *update, int depth);

/* Sorts the objects again, down to so many levels. */
void datum_sort_levels(struct datum *datum, int levels);

/* The size that a tree of size `whole` would have after datum_update() of one of its parts. */
struct datum_size datum_size_after_update(struct datum_size whole, const struct datum *datum,
					  const struct datum *update, int depth);

/* Frees a member that datum_find() gave. */
void datum_remove(struct datum *object, struct datum *member);

/* Removes the fields, at any depth, that have not been heard after since. */
void datum_prune(struct datum *datum, msec since);
