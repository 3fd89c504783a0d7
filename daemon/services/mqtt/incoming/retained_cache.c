#include "services/mqtt/incoming/retained_cache.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/hash.h"

enum { HASH_DIGITS = 16 };

static uint64_t hash_of(const char *bytes, size_t length)
{
	return hash_add(HASH_START, bytes, length);
}

static size_t memory_of(const char *topic)
{
	return sizeof(struct retained_entry) + (topic ? strlen(topic) + 1 : 0);
}

/* The index at which the key is, or would be inserted. */
static size_t index_of(const struct retained_cache *cache, uint64_t key)
{
	size_t low = 0, high = cache->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (cache->entries[middle].key < key)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

struct retained_entry *retained_cache_find(const struct retained_cache *cache, const char *topic)
{
	if (!cache->count)
		return NULL;

	uint64_t key = hash_of(topic, strlen(topic));
	size_t index = index_of(cache, key);

	return index < cache->count && cache->entries[index].key == key ? &cache->entries[index]
									: NULL;
}

/* Returns NULL if the key is there already, or the cache is full. */
static struct retained_entry *add(struct retained_cache *cache, uint64_t key, const char *topic)
{
	size_t index = index_of(cache, key);

	if (cache->count >= MAX_RETAINED_TOPICS ||
	    *cache->memory + memory_of(topic) > MAX_RETAINED_MEMORY ||
	    (index < cache->count && cache->entries[index].key == key))
		return NULL;
	*cache->memory += memory_of(topic);
	ARRAY_INSERT(cache->entries, cache->count, index,
		     { .key = key, .topic = xstrdup_or_null(topic) });
	return &cache->entries[index];
}

static void release(struct retained_cache *cache, const struct retained_entry *entry)
{
	*cache->memory -= memory_of(entry->topic);
	free(entry->topic);
}

static void drop(struct retained_cache *cache, struct retained_entry *entry)
{
	release(cache, entry);
	ARRAY_REMOVE(cache->entries, cache->count, (size_t)(entry - cache->entries));
}

void retained_cache_free(struct retained_cache *cache)
{
	for (size_t i = 0; i < cache->count; i++)
		release(cache, &cache->entries[i]);
	free(cache->entries);
	cache->entries = NULL;
	cache->count = 0;
}

static enum retained_change classify(const struct retained_entry *entry, enum received_as received,
				     uint64_t hash)
{
	bool is_replay = received == RECEIVED_REPLAY ||
			 (received == RECEIVED_DURING_REPLAY && (!entry || entry->awaited)) ||
			 (received == RECEIVED_AFTER_REPLAY && entry && entry->awaited);

	if (received == RECEIVED_RECHECK)
		return CHANGE_NONE;
	if (!is_replay)
		return CHANGE_LIVE;
	if (!entry || (hash != entry->stored && hash != entry->live))
		return CHANGE_MISSED;
	return entry->status == RETAINED_UNAPPLIED ? CHANGE_UNAPPLIED : CHANGE_NONE;
}

/* For a live message that may or may not have been retained. Most senders retain always or never,
 * so a topic on which a recheck has found nothing is not rechecked again, except after a deletion.
 */
static void note_live(const struct retained_cache *cache, struct retained_entry *entry,
		      uint64_t hash)
{
	if (hash == entry->stored && !entry->live)
		return;
	entry->needs_recheck |= cache->always_rechecks || entry->stored || !entry->live ||
				entry->live == hash_of("", 0);
	entry->live = hash;
}

enum retained_change retained_cache_receive(struct retained_cache *cache,
					    const struct mqtt_message *message,
					    enum received_as received)
{
	if (received == RECEIVED_UNRETAINED)
		return CHANGE_LIVE;

	struct retained_entry *entry = retained_cache_find(cache, message->topic);
	uint64_t hash = hash_of(message->payload, message->length);
	enum retained_change change = classify(entry, received, hash);

	if (!entry) {
		entry = add(cache, hash_of(message->topic, strlen(message->topic)), message->topic);
		if (!entry)
			return change;
		entry->awaited = received == RECEIVED_QUEUED;
	} else if (!entry->topic) {
		entry->topic = xstrdup(message->topic);
		*cache->memory += strlen(entry->topic) + 1;
	}
	if (change != CHANGE_NONE)
		entry->status = RETAINED_UNAPPLIED;
	else if (received == RECEIVED_RECHECK && hash != entry->live)
		entry->status = RETAINED_APPLIED; /* even if the live message was refused */
	if (received == RECEIVED_LIVE) {
		note_live(cache, entry, hash);
		return change;
	}
	entry->stored = message->length ? hash : 0;
	entry->live = 0;
	entry->may_vanish = message->expires;
	entry->needs_recheck = false;
	entry->awaited &= received == RECEIVED_QUEUED;
	if (!entry->stored && !entry->awaited)
		drop(cache, entry);
	return change;
}

void retained_cache_note_applied(struct retained_cache *cache, const struct mqtt_message *message)
{
	struct retained_entry *entry = retained_cache_find(cache, message->topic);

	if (entry && (message->retained || entry->status == RETAINED_UNAPPLIED))
		entry->status = RETAINED_APPLIED;
}

void retained_cache_await_replay(struct retained_cache *cache)
{
	for (size_t i = 0; i < cache->count; i++)
		cache->entries[i].awaited = true;
}

bool retained_cache_is_waiting(const struct retained_cache *cache)
{
	for (size_t i = 0; i < cache->count; i++)
		if (cache->entries[i].awaited && cache->entries[i].stored)
			return true;
	return false;
}

void retained_cache_begin_recheck(struct retained_cache *cache, json_t *topics)
{
	for (size_t i = 0; i < cache->count; i++) {
		struct retained_entry *entry = &cache->entries[i];

		if (entry->needs_recheck && entry->topic) {
			entry->awaited = true;
			json_object_set_new(topics, entry->topic, json_true());
		}
		entry->needs_recheck = false;
	}
}

bool retained_cache_finish_replay(struct retained_cache *cache, enum absence absence,
				  void (*deleted)(void *owner, const struct retained_entry *entry),
				  void *owner)
{
	bool any = false;
	size_t kept = 0;

	for (size_t i = 0; i < cache->count; i++) {
		struct retained_entry entry = cache->entries[i];

		any |= entry.awaited && entry.stored;
		if (entry.awaited && absence == ABSENCE_UNEXPLAINED) {
			entry.may_vanish = true;
		} else if (entry.awaited) {
			if (absence == ABSENCE_DELETED && entry.topic && entry.stored &&
			    !entry.live && !entry.may_vanish)
				deleted(owner, &entry);
			if (!entry.live || (cache->always_rechecks && !entry.needs_recheck)) {
				release(cache, &entry);
				continue;
			}
			entry.stored = 0;
			entry.awaited = false;
		}
		cache->entries[kept++] = entry;
	}
	cache->count = kept;
	return any;
}

static json_t *save_hash(uint64_t hash)
{
	return hash ? json_sprintf("%016" PRIx64, hash) : NULL;
}

static json_t *flag(bool is_set)
{
	return is_set ? json_true() : NULL;
}

/* An entry that still lacks its topic is saved as format version 1 had it. */
static json_t *save_entry(const struct retained_entry *entry, bool with_obsolete)
{
	if (!entry->topic)
		return json_sprintf("%016" PRIx64 "%016" PRIx64, entry->key, entry->stored);
	/* clang-format off */
	return json_pack("{ss so* so* sI so* so* so*}",
		"topic", entry->topic,
		"stored", save_hash(entry->stored),
		"live", save_hash(entry->live),
		"order", (json_int_t)entry->order,
		"owed", flag(entry->status == RETAINED_UNAPPLIED),
		"spent", flag(entry->status == RETAINED_OBSOLETE && with_obsolete),
		"may_vanish", flag(entry->may_vanish));
	/* clang-format on */
}

json_t *retained_cache_save(const struct retained_cache *cache, bool with_obsolete)
{
	json_t *saved = allocated(json_array());

	for (size_t i = 0; i < cache->count; i++)
		json_array_append_new(saved, save_entry(&cache->entries[i], with_obsolete));
	return saved;
}

/* Reads one hash from a string of hashes in hex. Returns 0 if the string is too short. */
static uint64_t read_hash(const json_t *digits, size_t index)
{
	char copy[HASH_DIGITS + 1] = { 0 };

	if (json_string_length(digits) < (index + 1) * HASH_DIGITS)
		return 0;
	memcpy(copy, json_string_value(digits) + index * HASH_DIGITS, HASH_DIGITS);
	return strtoull(copy, NULL, 16);
}

static void restore_entry(struct retained_cache *cache, const json_t *saved)
{
	const char *topic = json_string_value(json_object_get(saved, "topic"));
	uint64_t key = topic ? hash_of(topic, strlen(topic)) : read_hash(saved, 0);
	struct retained_entry *entry = key ? add(cache, key, topic) : NULL;

	if (!entry)
		return;
	entry->stored =
		topic ? read_hash(json_object_get(saved, "stored"), 0) : read_hash(saved, 1);
	entry->live = read_hash(json_object_get(saved, "live"), 0);
	entry->order =
		(uint64_t)json_integer_value(json_object_get(saved, "order")) & INT64_MAX / 2;
	entry->may_vanish = json_is_true(json_object_get(saved, "may_vanish"));
	if (json_is_true(json_object_get(saved, "owed")))
		entry->status = RETAINED_UNAPPLIED;
	if (json_is_true(json_object_get(saved, "spent")))
		entry->status = RETAINED_OBSOLETE;
}

void retained_cache_restore(struct retained_cache *cache, const json_t *saved)
{
	for (size_t i = 0; i < json_array_size(saved); i++)
		restore_entry(cache, json_array_get(saved, i));
}
