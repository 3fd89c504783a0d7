/* Finds entities for the page's editor. */
#ifndef LCDMUX_HOMEASSISTANT_SEARCH_H
#define LCDMUX_HOMEASSISTANT_SEARCH_H

#include "store/entities.h"

/* The question and the answer, a new reference, are those of hub/finder.h. */
json_t *entity_search(const struct entity_table *table, const json_t *question);

#endif
