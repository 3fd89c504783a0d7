/* Home Assistant's entities as templates see them. The store keeps them. */
#ifndef LCDMUX_TEMPLATE_ENTITY_H
#define LCDMUX_TEMPLATE_ENTITY_H

#include "proto/base/strbuf.h"
#include "template/entity_set.h"
#include "template/environment.h"

enum { NO_PRECISION = -1, MAX_PRECISION = 15 };

struct entity {
	char *state;			   /* clean */
	struct datum attributes;	   /* an object */
	double last_changed, last_updated; /* seconds since 1970 */
	int precision;			   /* the decimals that Home Assistant shows */
	bool is_outdated; /* it is from before the last snapshot, which lacked it */
	char id[];
};

struct entity_table {
	struct entity **items; /* in order of id */
	size_t count;
	/* What has been fetched. Of any other entity nothing is known, not even that it exists. */
	struct entity_set fetched;
	/* Appends a phrase on why an entity, or the entities of a pattern, are not here. */
	void (*explain)(const struct entity_table *table, const char *id, struct strbuf *out);
};

/* Where the id is, or would go. */
size_t entity_place(const struct entity_table *table, const char *id);

/* NULL if it is not there. */
struct entity *entity_find(const struct entity_table *table, const char *id);

/* NULL unless that attribute is text. */
const char *entity_text_attribute(const struct entity *entity, const char *name);

/* What a template may read; lives as long as the template. */
const struct entity_set *template_entities(const struct template *template);

#endif
