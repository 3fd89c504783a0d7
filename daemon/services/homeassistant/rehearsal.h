/* For --preview: values from a file of messages, in place of Home Assistant. */
#ifndef LCDMUX_HOMEASSISTANT_REHEARSAL_H
#define LCDMUX_HOMEASSISTANT_REHEARSAL_H

#include "hub/hub.h"

/* If name is an entity's id, the payload is its state, or {"state": …, "attributes": {…}}; from
 * then on, the entities that were given are all there are. If it is a source with a `template`,
 * the payload is the result. Any other name is ignored. */
bool homeassistant_rehearse(struct hub *hub, const char *name, const char *payload,
			    struct instant now, struct error *error);

/* Logs each entity that a template names and the file lacks. */
void homeassistant_name_unrehearsed(struct hub *hub, const char *path);

#endif
