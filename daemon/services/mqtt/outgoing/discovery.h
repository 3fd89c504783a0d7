/* The display's announcement for Home Assistant's discovery: one device with its entities.
 * discovery.c builds it, without I/O, and announcer.c keeps it up to date on the broker. */
#pragma once

#include "hub/request.h"
#include "services/mqtt/link/broker.h"

/* Where Home Assistant says that it is back. Its discovery prefix does not move this. */
#define DISCOVERY_BIRTH_TOPIC "homeassistant/status"

/* The topic of the announcement, for free(). */
char *discovery_topic(const struct mqtt_settings *mqtt);

/* A new reference. The keys of `screens` are the names that the select offers. */
json_t *discovery_announcement(const struct hub *hub, json_t *screens);

/* Home Assistant removes an entity only when it is announced with nothing but its platform.
 * Returns a new reference to `current` with such stubs for the entities that only `earlier` has,
 * or NULL if there are none. `earlier` may be anything. */
json_t *discovery_with_removals(const json_t *current, const json_t *earlier);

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
