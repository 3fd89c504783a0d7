/* Remembers a hash of the message that the broker retains on each topic. At every subscription the
 * broker sends its retained messages again, which is called the replay. The cache tells which of
 * them are new, and which have been deleted since. No I/O. */
#pragma once

#include <jansson.h>

#include "services/mqtt/link/broker.h"

/* Topics beyond these limits are not cached, so their retained messages always count as new. */
enum { MAX_RETAINED_TOPICS = 4096, MAX_RETAINED_MEMORY = 4 * 1024 * 1024 };

/* How a message reached us, which tells whether it can be a replay. */
enum received_as {
	/* Under MQTT 5, where a live message keeps its retain flag. */
	RECEIVED_UNRETAINED,
	RECEIVED_QUEUED,	/* retained, and sent before we subscribed: a replay will follow */
	RECEIVED_DURING_REPLAY, /* retained: a replay, unless this topic has had its replay */
	RECEIVED_AFTER_REPLAY,	/* retained: live, unless this topic's replay is still awaited */
	/* Under MQTT 3.1.1, where only replays have the flag. */
	RECEIVED_LIVE, /* it may or may not have been retained */
	RECEIVED_REPLAY,
	RECEIVED_RECHECK, /* a replay that we asked for, to learn if a live message was retained */
};

/* Whether a message is to be applied, and why. */
enum retained_change {
	CHANGE_NONE, /* a replay of what is known: ignore it */
	CHANGE_LIVE,
	CHANGE_MISSED,	  /* published while we were away */
	CHANGE_UNAPPLIED, /* known, but it was refused, or a restart has undone it */
};

enum retained_status {
	RETAINED_APPLIED,
	RETAINED_UNAPPLIED,
	RETAINED_OBSOLETE, /* its screen has been deleted since, and no restart may bring it back */
};

/* The hashes are FNV-1a. They are in the state file, so the function cannot change. */
struct retained_entry {
	uint64_t key;	 /* the hash of the topic */
	char *topic;	 /* NULL if restored from format version 1, until its next message */
	uint64_t stored; /* the hash of the retained payload, or 0 */
	uint64_t live;	 /* the hash of a later payload that may have been retained, or 0 */
	uint64_t order;	 /* set by own_topics.c; the cache only saves it */
	enum retained_status status;
	bool awaited;	 /* its replay has not come yet */
	bool may_vanish; /* a missing replay proves no deletion, as for a message that expires */
	bool needs_recheck;
};

/* Start with `memory` set, and perhaps always_rechecks; end with retained_cache_free(). */
struct retained_cache {
	struct retained_entry *entries; /* sorted by key */
	size_t count;
	size_t *memory;	      /* borrowed: counts the bytes of all caches that share the limit */
	bool always_rechecks; /* even a topic on which the last recheck found nothing */
};

void retained_cache_free(struct retained_cache *cache);

/* Returns NULL if the topic is not cached. The entry is valid until the cache next changes. */
struct retained_entry *retained_cache_find(const struct retained_cache *cache, const char *topic);

/* Records a message, and tells whether it is to be applied. */
enum retained_change retained_cache_receive(struct retained_cache *cache,
					    const struct mqtt_message *message,
					    enum received_as received);

/* Until this is called for a message, each replay of it is CHANGE_UNAPPLIED. */
void retained_cache_note_applied(struct retained_cache *cache, const struct mqtt_message *message);

/* Call when subscribing: from now on a replay is awaited for every entry. */
void retained_cache_await_replay(struct retained_cache *cache);

/* Awaits a replay for each entry that needs a recheck, and adds its topic as a key to `topics`. */
void retained_cache_begin_recheck(struct retained_cache *cache, json_t *topics);

/* Whether the replay of any retained message is still awaited. */
bool retained_cache_is_waiting(const struct retained_cache *cache);

/* Why an awaited replay has not come. */
enum absence {
	ABSENCE_DELETED,     /* someone has deleted the message */
	ABSENCE_LOST,	     /* the broker has lost it: forget the entry, but keep what it set */
	ABSENCE_UNEXPLAINED, /* the replay may be incomplete: keep the entry */
};

/* Stops waiting, and calls deleted() for each deletion; that must not change the cache. Returns
 * whether any replay was missing. */
bool retained_cache_finish_replay(struct retained_cache *cache, enum absence absence,
				  void (*deleted)(void *owner, const struct retained_entry *entry),
				  void *owner);

/* Returns a new array for the state file. Without with_obsolete, such entries count as applied. */
json_t *retained_cache_save(const struct retained_cache *cache, bool with_obsolete);

/* Adds the entries of a saved array, which may be damaged or NULL. */
void retained_cache_restore(struct retained_cache *cache, const json_t *saved);
