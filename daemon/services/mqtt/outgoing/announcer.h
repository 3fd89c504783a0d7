/* Keeps the display's description for Home Assistant on the broker up to date. */
#ifndef LCDMUX_MQTT_ANNOUNCER_H
#define LCDMUX_MQTT_ANNOUNCER_H

#include "hub/hub.h"
#include "services/mqtt/link/broker.h"

struct announcer;

/* Borrows both. Its topic is that of the configuration at this moment. */
struct announcer *announcer_new(struct hub *hub, struct broker *broker);
void announcer_free(struct announcer *announcer);

/* Publishes what is due, and returns when to call again, or NEVER. */
msec announcer_update(struct announcer *announcer, msec now);

/* The next update publishes the description: if it has changed, and in any case. */
void announcer_note_reload(struct announcer *announcer);
void announcer_repeat(struct announcer *announcer);

/* For a message on any topic, and for any publication that the broker refuses. */
void announcer_note_message(struct announcer *announcer, const struct mqtt_message *message,
			    bool is_replay);
void announcer_note_refusal(struct announcer *announcer, int request);

/* Removes the device. */
void announcer_withdraw(struct announcer *announcer);

/* Why the description does not arrive, borrowed; or NULL. */
const char *announcer_problem(const struct announcer *announcer);

#endif
