/* What the display publishes: availability, state, discovery, replies, errors and buttons. */
#ifndef LCDMUX_MQTT_OUTBOX_H
#define LCDMUX_MQTT_OUTBOX_H

#include "services/mqtt/broker.h"

struct outbox;

/* Borrows both. From here on it follows the hub by itself. outbox_free() accepts NULL. */
struct outbox *outbox_new(struct hub *hub, struct broker *broker);
void outbox_free(struct outbox *outbox);

/* On each connection, once the subscriptions are made. */
void outbox_greet(struct outbox *outbox);

/* Before leaving the topics of `left` for good; withdraw also removes the device. */
void outbox_go_offline(struct outbox *outbox, const struct mqtt_settings *left, bool withdraw);

/* Looks for Home Assistant's return, and for what an earlier run has announced. */
void outbox_note_message(struct outbox *outbox, const struct publication *message);

/* Takes the lines out of the buffer. */
void outbox_reply(struct outbox *outbox, struct strbuf *lines);
void outbox_complain(struct outbox *outbox, const char *topic, const struct error *error);

#endif
