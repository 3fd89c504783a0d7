/* What the display publishes: availability, state, discovery, replies, errors, buttons, actions. */
#ifndef LCDMUX_MQTT_OUTBOX_H
#define LCDMUX_MQTT_OUTBOX_H

#include "services/mqtt/outgoing/announcer.h"

struct outbox;

/* Borrows both. From here on it follows the hub by itself. */
struct outbox *outbox_new(struct hub *hub, struct broker *broker);
void outbox_free(struct outbox *outbox);

/* Owned by the outbox. */
struct announcer *outbox_announcer(const struct outbox *outbox);

/* On each connection, and once it has caught up. Only then is `state` published, because the next
 * connection takes it as proof that the broker has lost nothing since. */
void outbox_go_online(struct outbox *outbox);
void outbox_open(struct outbox *outbox);
void outbox_go_offline(struct outbox *outbox);

/* For the messages of discovery's subscriptions, and for any publication that is refused. */
void outbox_note_message(struct outbox *outbox, const struct mqtt_message *message, bool is_replay);
void outbox_note_refusal(struct outbox *outbox, int request);

void outbox_reply(struct outbox *outbox, const char *lines);
void outbox_complain(struct outbox *outbox, const char *topic, const struct error *error);

/* Answers REQUEST_PUBLISH. */
bool outbox_publish(struct outbox *outbox, const json_t *arguments, struct error *error);

#endif
