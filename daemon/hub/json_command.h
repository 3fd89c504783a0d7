/* The JSON forms of the `say` and `screen` payloads. */
#ifndef LCDMUX_HUB_JSON_COMMAND_H
#define LCDMUX_HUB_JSON_COMMAND_H

#include "board/settings.h"

/* Returns a new reference if the UTF-8 is a JSON object, and NULL if it is just text. */
json_t *payload_as_object(const char *payload);

/* *text is for free(), also after a failure. */
bool payload_read_message(json_t *object, char **text, struct options *options,
			  struct error *error);

/* The spec is for screen_spec_free(), also after a failure. */
bool payload_read_screen(json_t *object, struct screen_spec *spec, struct error *error);

#endif
