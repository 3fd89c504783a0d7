/* What the rest of the language needs of entities, besides the table of their filters. */
#ifndef LCDMUX_TEMPLATE_FILTER_ENTITY_H
#define LCDMUX_TEMPLATE_FILTER_ENTITY_H

#include "template/filters.h"

/* What `states`, `states.a` and `states.a.b` become. No template can call it by name. */
extern const struct filter entity_selection;

/* A field such as "state" or "attributes". */
struct value entity_field(struct run *run, const struct entity *entity, const char *name);

#endif
