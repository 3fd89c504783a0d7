/* For --preview: applies messages as if a broker had sent them, with no broker and no loop. */
#ifndef LCDMUX_MQTT_REHEARSAL_H
#define LCDMUX_MQTT_REHEARSAL_H

#include "hub/hub.h"

struct rehearsal;

/* Borrows the hub. */
struct rehearsal *rehearsal_new(struct hub *hub);
void rehearsal_free(struct rehearsal *rehearsal);

/* Returns once all of a `cmd` has run. Fails with the first thing that was refused. */
bool rehearsal_publish(struct rehearsal *rehearsal, const char *topic, const char *payload,
		       struct error *error);

#endif
