/* Keeps the display's announcement for Home Assistant on the broker up to date. */
#pragma once

#include "hub/hub.h"
#include "services/mqtt/link/broker.h"

struct announcer;

/* Borrows all three. The object `topics` has, under each broker's HOST:PORT, the topic last
 * announced there. The caller keeps it across reloads and restarts, so that an outdated one can be
 * withdrawn. */
struct announcer *announcer_new(struct hub *hub, struct broker *broker, json_t *topics);
void announcer_free(struct announcer *announcer);

/* Publishes what is due, and returns when to call again, or NEVER. */
msec announcer_update(struct announcer *announcer, msec now);

/* The next update publishes the announcement if it has changed. */
void announcer_note_reload(struct announcer *announcer);

/* The next update publishes the announcement in any case. Call it on each connection too. */
void announcer_repeat(struct announcer *announcer);

/* Each takes any event of its kind from the broker, and ignores those that are for others. */
void announcer_note_message(struct announcer *announcer, const struct mqtt_message *message,
			    bool is_replay);
void announcer_note_answer(struct announcer *announcer, int request);
void announcer_note_refusal(struct announcer *announcer, int request);

/* Deletes the announcement, which makes Home Assistant remove the device. */
void announcer_withdraw(struct announcer *announcer);

/* Why the announcement does not arrive, borrowed; or NULL. */
const char *announcer_problem(const struct announcer *announcer);
