/* Values to and from JSON. */
#ifndef LCDMUX_TEMPLATE_JSON_H
#define LCDMUX_TEMPLATE_JSON_H

#include <jansson.h>

#include "template/value.h"

/* A new reference. What was heard goes back as it came; any other missing value is null, and counts
 * as shown. */
json_t *value_to_json(struct run *run, const struct value *value);

/* Missing if the text is not JSON. */
struct value value_from_json(struct run *run, const char *text);

#endif
