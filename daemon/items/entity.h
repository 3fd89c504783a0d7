/* What Home Assistant's tiles show of an entity: its name, and its value in words.
 *
 * The caller has found the entity, and has recorded it as a dependency. Whatever else a function
 * here reads, it records in the evaluation: its dependencies, its next_change, and is_pending for
 * what has been asked for and has not come. */
#pragma once

#include "template/description.h"
#include "template/entity.h"

/* A value as a tile shows it. Start with { 0 }. */
struct item_value {
	char *text;	  /* owned, one line, with the decimal mark in use; NULL if it is missing */
	char *unit;	  /* owned, without a space before it; or NULL */
	bool is_number;	  /* the text is just that number */
	double number;	  /* if is_number */
	const char *icon; /* the name of a built-in icon, as a static string; or NULL */
};

/* Leaves it empty. */
void item_value_free(struct item_value *value);

/* Fills an empty description. With an attribute, which may be NULL, the name is still the entity's,
 * and the unit, class and precision are the attribute's. */
void entity_describe(struct evaluation *evaluation, const struct entity *entity,
		     const char *attribute, struct description *out);

/* Fills an empty value with that of the entity, or of its attribute unless that is NULL. A value
 * that is missing may still have an icon. */
void entity_value(struct evaluation *evaluation, const struct entity *entity, const char *attribute,
		  struct item_value *out);

/* As entity_value(), for a bare state, such as a source's: it shows as an entity of that
 * description would. state is NULL if it is missing. */
void state_value(struct evaluation *evaluation, const struct description *description,
		 const char *state, struct item_value *out);

/* Whether the user has hidden the entity, so that a pattern leaves it out. True also while that
 * is pending. */
bool entity_is_hidden(struct evaluation *evaluation, const struct entity *entity);

/* What it points to is borrowed until the store changes. */
struct area {
	const char *name;
	/* An object whose keys are the ids of the entities that are neither hidden nor diagnostic.
	 * They are fetched for as long as the area is read. */
	const struct datum *entities;
	const char *problem; /* why there is neither; or NULL */
};

/* written is an id or a name, as the user wrote it. */
struct area area_read(struct evaluation *evaluation, const char *written);
