/* Brings the inbox's ledgers up to date with the broker. A census subscribes, and then asks for a
 * receipt, which comes after the replays; what has not been replayed by then is no longer there. */
#ifndef LCDMUX_MQTT_CENSUS_H
#define LCDMUX_MQTT_CENSUS_H

#include "services/mqtt/incoming/subscriber.h"

struct census;

/* Borrows all but the callback, which tells that the display has caught up after connecting. */
struct census *census_new(struct inbox *inbox, struct broker *broker, void (*done)(void *owner),
			  void *owner);
void census_free(struct census *census);

/* The broker's events. */
void census_note_connected(struct census *census);
void census_note_lost(struct census *census);
void census_note_answer(struct census *census, int request, bool refused);
void census_note_message(struct census *census, struct sorting sorting);

/* After inbox_configure(), with what that returned. */
void census_follow_reload(struct census *census, const struct subscriptions *old);

#endif
