/* An entity's state in words, as Home Assistant's own pages show it: "Open" for a door that is on.
 *
 * Home Assistant's words are an object with four kinds of member:
 *   "cover": true                            the words of this domain have been fetched
 *   "binary_sensor/door": {"on": "Offen"}    those of a device class; "_" stands for any other
 *   "climate/_.state_attributes.fan_mode"    the same for an attribute
 *   "climate.attic": {"auto": "Zeitplan"}    those that an integration gives one entity */
#pragma once

#include "template/entity.h"
#include "template/vocabulary.h"

/* Whether the words for this entity have been fetched. */
bool state_words_cover(const struct datum *words, const struct entity *entity);

/* The words for the entity's state, borrowed from `words`; NULL if the state shows as it is. */
const char *state_words_find(const struct datum *words, const struct entity *entity);

/* What state_translated() gives, for free(); NULL if that is missing or pending. */
char *entity_words(struct evaluation *evaluation, const struct entity *entity);

/* Home Assistant's words for the text of an attribute, or else that text; borrowed. Empty while
 * they are pending. */
const char *attribute_words(struct evaluation *evaluation, const struct entity *entity,
			    const char *attribute, const char *text);

/* Appends our own words for a state, for when there is no Home Assistant to ask: the English ones,
 * or what the vocabulary has in their place. A state that is free text, as a sensor's is, stays as
 * it is. device_class and vocabulary may be NULL. Returns whether the vocabulary gave them. */
bool state_in_own_words(const char *domain, const char *device_class, const char *state,
			const struct vocabulary *vocabulary, struct strbuf *out);
