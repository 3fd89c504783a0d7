/* The ledger of the display's own topics and its groups'. Several topics can set one thing, so it
 * also knows the order of their messages, and which of them a restart has undone. No I/O. */
#ifndef LCDMUX_MQTT_RECALL_H
#define LCDMUX_MQTT_RECALL_H

#include "hub/routes.h"
#include "services/mqtt/incoming/ledger.h"

/* Where an incoming topic leads. */
struct destination {
	const struct route *route; /* NULL if nowhere */
	const char *path;	   /* the topic from after the base on */
	bool is_group;
};

struct destination destination_of(const struct mqtt_settings *settings, const char *topic);

struct recall {
	struct hub *hub;
	struct ledger ledger;
	size_t ledger_memory;
	uint64_t next_order;
	uint64_t outage; /* the first order set aside for what was missed, or 0 */
};

/* Do not move it afterwards; end by freeing its ledger. */
void recall_init(struct recall *recall, struct hub *hub);

/* In between, what was missed is put before what the broker has queued for us. */
void recall_begin_outage(struct recall *recall);
void recall_end_outage(struct recall *recall);

/* Returns whether the message is to be applied, and if so gives its place among the others. */
bool recall_hear(struct recall *recall, const struct mqtt_message *message,
		 enum retention retention, uint64_t *order);
uint64_t recall_order_of_deletion(struct recall *recall, const struct ledger_entry *entry);

/* Does what the message says. Not for EFFECT_LINES. */
bool recall_apply(struct recall *recall, const struct mqtt_message *message, struct error *error);

/* Restoring comes after the board's, and trusts nothing. */
json_t *recall_save(const struct recall *recall, bool stopping);
void recall_restore(struct recall *recall, const json_t *saved);

#endif
