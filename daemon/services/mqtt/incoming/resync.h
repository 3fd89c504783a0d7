/* Subscribes after a connect or a reload, and finds the retained messages that were deleted
 * meanwhile. After the subscriptions it sends a barrier, a request that the broker answers only
 * after the replays. A cached topic that has not been replayed by then is no longer retained. */
#pragma once

#include "services/mqtt/incoming/inbox.h"
#include "services/mqtt/link/broker.h"

struct resync;

/* Borrows the inbox and the broker. done() is called when the resync after a connect has ended. */
struct resync *resync_new(struct inbox *inbox, struct broker *broker, void (*done)(void *owner),
			  void *owner);
void resync_free(struct resync *resync);

/* Pass on each event of the broker's listener; for a message, what inbox_receive() returned. */
void resync_note_connected(struct resync *resync);
void resync_note_lost(struct resync *resync);
void resync_note_answer(struct resync *resync, int request, bool refused);
void resync_note_message(struct resync *resync, struct inbox_result result);

/* Call after inbox_configure(), with what that returned. */
void resync_follow_reload(struct resync *resync, const struct subscriptions *old);

/* Call before disconnecting: the session outlives us, and the next run may have other sources. */
void resync_unsubscribe_sources(struct resync *resync, const struct subscriptions *subscriptions);
