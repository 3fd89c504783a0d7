/* What the broker retains on the topics that one reader follows, as far as we know. Against it, a
 * replay is told to be old or new, and one that stays away to be a deletion. No I/O. */
#ifndef LCDMUX_MQTT_LEDGER_H
#define LCDMUX_MQTT_LEDGER_H

#include <jansson.h>

#include "services/mqtt/link/message.h"

/* Of a topic past either, every replay counts as new. The second is for ledgers that share. */
enum { MAX_LEDGER_TOPICS = 4096, MAX_LEDGER_MEMORY = 4 * 1024 * 1024 };

/* What the way in which a message came says about it. */
enum retention {
	/* Where the broker flags live messages too, the first one of a topic is its replay. */
	RETENTION_NONE,	  /* live, and not retained */
	RETENTION_BEFORE, /* live, and sent before we subscribed: a replay is to follow */
	RETENTION_DURING, /* while the replays come */
	RETENTION_AFTER,  /* live, unless its replay is late */
	/* Where it flags only replays. */
	RETENTION_UNKNOWN, /* live */
	RETENTION_REPLAY,
	RETENTION_ANSWER, /* a replay, asked for after a live message that was heard already */
};

enum news {
	NEWS_NONE,
	NEWS_LIVE,
	NEWS_MISSED, /* published while we were away */
	NEWS_OWED,   /* heard before, but refused, or lost in a restart */
};

enum standing {
	STANDING_APPLIED,
	STANDING_OWED,
	STANDING_SPENT, /* what it made has been deleted since, so no restart brings it back */
};

/* The hashes are FNV-1a. They are saved, so that cannot change. */
struct ledger_entry {
	uint64_t key;
	char *topic;	 /* NULL if it comes from a version 1 file, until it is heard */
	uint64_t stored; /* the hash of the retained payload, or 0 */
	uint64_t live;	 /* of the last live payload, which may have replaced it; or 0 */
	uint64_t order;	 /* the owner's */
	enum standing standing;
	bool awaited;	 /* its replay is due */
	bool may_vanish; /* without having been deleted */
	bool unsure;	 /* worth asking the broker about */
};

/* Start with memory set, and perhaps is_thorough; end with ledger_free(). */
struct ledger {
	struct ledger_entry *entries; /* sorted by key */
	size_t count;
	size_t *memory;	  /* borrowed: the bytes of all ledgers that share it */
	bool is_thorough; /* unsure even of a topic on which nothing was retained last time */
};

void ledger_free(struct ledger *ledger);

/* NULL if there is none. Valid until the ledger next changes. */
struct ledger_entry *ledger_find(const struct ledger *ledger, const char *topic);

/* A message that is news stays owed until it is noted as applied. */
enum news ledger_hear(struct ledger *ledger, const struct mqtt_message *message,
		      enum retention retention);
void ledger_note_applied(struct ledger *ledger, const struct mqtt_message *message);

/* Call when subscribing: a replay is due for every entry. */
void ledger_await(struct ledger *ledger);
bool ledger_is_waiting(const struct ledger *ledger);

/* What it means that an awaited replay has stayed away. */
enum absence { ABSENCE_DELETED, ABSENCE_LOST, ABSENCE_UNEXPLAINED };

/* Ends the waiting. deleted() must not change the ledger. Returns whether any entry was absent. */
bool ledger_settle(struct ledger *ledger, enum absence absence,
		   void (*deleted)(void *owner, const struct ledger_entry *entry), void *owner);

/* Awaits the unsure entries, and sets their topics as keys of the object. */
void ledger_ask(struct ledger *ledger, json_t *topics);

/* An array for the state file, as a new reference; and the same taken back, untrusted. */
json_t *ledger_save(const struct ledger *ledger, bool with_spent);
void ledger_restore(struct ledger *ledger, const json_t *saved);

#endif
