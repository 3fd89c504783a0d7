/* Why an entity that a template names is missing, for `why`, `status` and the log. What has been
 * found out outlasts a connection, so that each is reported once. */
#pragma once

#include "store/entities.h"

enum { MAX_UNKNOWN_ENTITIES = 32 };

struct unknown_entity {
	char *id;
	char *similar_id; /* or NULL */
	bool is_disabled;
	bool is_looked_up;
};

/* Start with { 0 }. It owns its texts. */
struct unknown_entities {
	struct unknown_entity items[MAX_UNKNOWN_ENTITIES];
	size_t count;
	json_t *new_ids; /* from each named id that was changed in Home Assistant to its new one */
	bool is_quiet;	 /* nothing is logged */
};

/* Appends why the entity is absent from entities that have been fetched. See explain() of
 * struct entity_table. */
void unknown_entities_explain(const struct unknown_entities *unknown,
			      const struct entities *entities, const char *id, bool may_search,
			      struct strbuf *out);

/* All of them as one line, for free(). */
char *unknown_entities_list(const struct unknown_entities *unknown);

/* Leaves it empty. */
void unknown_entities_free(struct unknown_entities *unknown);
