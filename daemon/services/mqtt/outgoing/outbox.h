/* What the display publishes: availability, state, discovery, replies, errors and buttons. */
#pragma once

#include "hub/hub.h"
#include "services/mqtt/outgoing/discovery.h"

struct outbox;

/* Borrows all three. It then follows the hub by itself, and updates the announcer. */
struct outbox *outbox_new(struct hub *hub, struct broker *broker, struct announcer *announcer);

/* Publishes that the display is offline, so the broker must still exist. */
void outbox_free(struct outbox *outbox);

/* Call on each connection. Publishes only the availability. */
void outbox_go_online(struct outbox *outbox);

/* Call when the resync has ended. `state` must wait until then, because the next connection takes
 * it as proof that the broker has lost nothing since. */
void outbox_start_publishing(struct outbox *outbox);

/* For each message of discovery's subscriptions. */
void outbox_note_message(struct outbox *outbox, const struct mqtt_message *message, bool is_replay);

/* Publishes the replies to a `cmd`. */
void outbox_reply(struct outbox *outbox, const char *lines);

/* Counts a refused payload. Logs and publishes why, at a limited rate. */
void outbox_report_error(struct outbox *outbox, const char *topic, const struct error *error);
