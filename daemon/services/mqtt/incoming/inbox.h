/* Takes each message to those who read its topic: sources, and the display's own topics. No I/O. */
#ifndef LCDMUX_MQTT_INBOX_H
#define LCDMUX_MQTT_INBOX_H

#include "services/mqtt/incoming/intake.h"
#include "services/mqtt/incoming/subscriptions.h"

struct inbox {
	struct hub *hub;
	struct intake_listener listener;
	struct subscriptions subscriptions;
	struct feeds feeds;
	struct recall recall;
	struct intake *intake;
	bool is_asking; /* a replay now answers ledger_ask() */
};

/* Follows hub->config, whether or not that names a broker. inbox_free() accepts NULL. */
struct inbox *inbox_new(struct hub *hub, struct intake_listener listener);
void inbox_free(struct inbox *inbox);

/* After a reload. Returns the subscriptions as they were, to be freed; their feeds are gone. */
struct subscriptions inbox_configure(struct inbox *inbox);

/* What a message turned out to be. */
struct sorting {
	bool was_wanted;
	bool is_replay; /* or at least may be */
	bool is_witness, is_for_discovery;
};

struct sorting inbox_take(struct inbox *inbox, const struct mqtt_message *message);

/* Gives the sources that the last reload has added a message that was heard before it. */
void inbox_catch_up(struct inbox *inbox, const struct mqtt_message *message, struct instant heard);

/* Ends the waiting of every ledger, and applies the deletions. */
void inbox_settle(struct inbox *inbox, enum absence absence);

/* Its part of the state file. Restoring comes after that of the board, and trusts nothing. */
json_t *inbox_save(const struct inbox *inbox, bool stopping);
void inbox_restore(struct inbox *inbox, const json_t *saved, msec downtime);

/* Each ledger in turn; NULL past the last. */
struct ledger *inbox_ledger(struct inbox *inbox, size_t index);

#endif
