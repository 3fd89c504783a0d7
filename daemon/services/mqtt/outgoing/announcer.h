/* Keeps the display's announcement for Home Assistant on the broker up to date. */
#ifndef LCDMUX_MQTT_ANNOUNCER_H
#define LCDMUX_MQTT_ANNOUNCER_H

#include "hub/hub.h"
#include "services/mqtt/link/broker.h"

struct announcer;

/* Borrows the hub and the broker. Its topic is that of the configuration at this moment. */
struct announcer *announcer_new(struct hub *hub, struct broker *broker);
void announcer_free(struct announcer *announcer);

/* Publishes what is due, and returns when to call again, or NEVER. */
msec announcer_update(struct announcer *announcer, msec now);

/* The next update publishes the announcement if it has changed. */
void announcer_note_reload(struct announcer *announcer);

/* The next update publishes the announcement in any case. */
void announcer_repeat(struct announcer *announcer);

/* Each takes any event of its kind from the broker, and ignores those that are for others. */
void announcer_note_message(struct announcer *announcer, const struct mqtt_message *message,
			    bool is_replay);
void announcer_note_refusal(struct announcer *announcer, int request);

/* Deletes the announcement, which makes Home Assistant remove the device. */
void announcer_withdraw(struct announcer *announcer);

/* Why the announcement does not arrive, borrowed; or NULL. */
const char *announcer_problem(const struct announcer *announcer);

#endif
