/* Home Assistant's entities as templates see them. The store keeps them. */
#pragma once

#include "proto/base/strbuf.h"
#include "template/entity_set.h"
#include "template/environment.h"

enum { NO_PRECISION = -1, MAX_PRECISION = 15 };

struct entity {
	char *state;			   /* has been through text_clean() */
	struct datum attributes;	   /* an object */
	double last_changed, last_updated; /* seconds since 1970 */
	int precision;			   /* the decimals that Home Assistant shows */

	/* The store's own. */
	uint64_t stamp;	       /* of its last change */
	bool is_outdated;      /* it is from before the last snapshot, which lacked it so far */
	struct entity *latest; /* while it is held at its last value: what it is now; else NULL */
	msec held_until;
	char id[];
};

struct entity_table {
	struct entity **items; /* in order of id */
	size_t count;
	/* What has been fetched. Of any other entity nothing is known, not even that it exists. */
	struct entity_set fetched;
	bool is_awaited;      /* what has not been fetched is on its way, and so is pending */
	bool uses_fahrenheit; /* for thermostats, whose states do not tell their unit */
	/* Appends a phrase on why an entity, or the entities of a pattern, are not here. To find a
	 * similar id it may look at every entity, if may_search is set. */
	void (*explain)(const struct entity_table *table, const char *id, bool may_search,
			struct strbuf *out);
};

/* Where the id is, or would go. */
size_t entity_place(const struct entity_table *table, const char *id);

/* NULL if it is not there. */
struct entity *entity_find(const struct entity_table *table, const char *id);

/* Records the id or pattern as a dependency, and returns the table that has it, or is to have it.
 * Sets *is_pending if it is on its way, and otherwise leaves that alone. */
const struct entity_table *entity_table_for(const struct evaluation *evaluation,
					    const char *pattern, bool *is_pending);

/* False for `unknown` and `unavailable`. */
bool entity_state_has_value(const char *state);

/* Whether it is known to exist, but is being held with no last value to show. */
bool entity_is_pending(const struct entity *entity);

/* Whether its forecast, events or items can be believed. Home Assistant sends an empty list for a
 * to-do list that it has not loaded, whose state is `unknown`. */
bool entity_has_lists(const struct entity *entity);

/* NULL unless that attribute is text. */
const char *entity_text_attribute(const struct entity *entity, const char *name);

/* What a template may read; lives as long as the template. */
const struct entity_set *template_entities(const struct template *template);

/* The id, if the expression of a spark is one entity's state with at most some arithmetic after it.
 * Else NULL. */
const char *template_state_shown(const struct template *expression);
