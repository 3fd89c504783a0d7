/* What an incoming MQTT message does: to the sources, and under `base` or a group. No I/O. */
#ifndef LCDMUX_MQTT_INBOX_H
#define LCDMUX_MQTT_INBOX_H

#include "hub/hub.h"
#include "services/mqtt/batch.h"

/* The filters to subscribe to under `base` and each group; NULL past the last. */
const char *inbox_filter(size_t index);

/* The lines of a `cmd` are only added to the batch, for the caller to run. */
bool inbox_deliver(struct hub *hub, const struct publication *message, bool for_sources_only,
		   struct batch *batch, struct error *error);

#endif
