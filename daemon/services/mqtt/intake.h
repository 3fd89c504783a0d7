/* Takes the broker's messages to the inbox in order, and their outcome to the outbox. While a long
 * `cmd` takes its turns, later messages wait, and the broker is not read. */
#ifndef LCDMUX_MQTT_INTAKE_H
#define LCDMUX_MQTT_INTAKE_H

#include "services/mqtt/broker.h"
#include "services/mqtt/outbox.h"

struct intake;

/* Borrows all three. intake_free() drops what is waiting, and accepts NULL. */
struct intake *intake_new(struct hub *hub, struct broker *broker, struct outbox *outbox);
void intake_free(struct intake *intake);

/* Copies the message if it has to wait. */
void intake_take(struct intake *intake, const struct publication *message, bool for_sources_only);

#endif
