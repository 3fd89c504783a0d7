#include "services/mqtt/incoming/ledger.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/hash.h"

enum { HASH_DIGITS = 16 };

static uint64_t hash_of(const char *bytes, size_t length)
{
	return hash_add(HASH_START, bytes, length);
}

static size_t memory_of(const char *topic)
{
	return sizeof(struct ledger_entry) + (topic ? strlen(topic) + 1 : 0);
}

/* Where the key is, or would go. */
static size_t place_of(const struct ledger *ledger, uint64_t key)
{
	size_t low = 0, high = ledger->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (ledger->entries[middle].key < key)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

struct ledger_entry *ledger_find(const struct ledger *ledger, const char *topic)
{
	if (!ledger->count)
		return NULL;

	uint64_t key = hash_of(topic, strlen(topic));
	size_t place = place_of(ledger, key);

	return place < ledger->count && ledger->entries[place].key == key ? &ledger->entries[place]
									  : NULL;
}

/* NULL if it is there already, or there is no room. */
static struct ledger_entry *add(struct ledger *ledger, uint64_t key, const char *topic)
{
	size_t place = place_of(ledger, key);

	if (ledger->count >= MAX_LEDGER_TOPICS ||
	    *ledger->memory + memory_of(topic) > MAX_LEDGER_MEMORY ||
	    (place < ledger->count && ledger->entries[place].key == key))
		return NULL;
	*ledger->memory += memory_of(topic);
	ledger->entries =
		xreallocarray(ledger->entries, ledger->count + 1, sizeof *ledger->entries);

	struct ledger_entry *entry = &ledger->entries[place];

	memmove(entry + 1, entry, (ledger->count++ - place) * sizeof *entry);
	*entry = (struct ledger_entry){ .key = key, .topic = topic ? xstrdup(topic) : NULL };
	return entry;
}

static void release(struct ledger *ledger, const struct ledger_entry *entry)
{
	*ledger->memory -= memory_of(entry->topic);
	free(entry->topic);
}

static void drop(struct ledger *ledger, struct ledger_entry *entry)
{
	release(ledger, entry);
	memmove(entry, entry + 1,
		(--ledger->count - (size_t)(entry - ledger->entries)) * sizeof *entry);
}

void ledger_free(struct ledger *ledger)
{
	for (size_t i = 0; i < ledger->count; i++)
		release(ledger, &ledger->entries[i]);
	free(ledger->entries);
	ledger->entries = NULL;
	ledger->count = 0;
}

static enum news judge(const struct ledger_entry *entry, enum retention retention, uint64_t hash)
{
	bool is_replay = retention == RETENTION_REPLAY ||
			 (retention == RETENTION_DURING && (!entry || entry->awaited)) ||
			 (retention == RETENTION_AFTER && entry && entry->awaited);

	if (retention == RETENTION_ANSWER)
		return NEWS_NONE;
	if (!is_replay)
		return NEWS_LIVE;
	if (!entry || (hash != entry->stored && hash != entry->live))
		return NEWS_MISSED;
	return entry->standing == STANDING_OWED ? NEWS_OWED : NEWS_NONE;
}

/* Most senders retain always or never, so a topic found empty is not asked about again. */
static void note_unknown(const struct ledger *ledger, struct ledger_entry *entry, uint64_t hash)
{
	if (hash == entry->stored && !entry->live)
		return;
	entry->unsure |= ledger->is_thorough || entry->stored || !entry->live;
	entry->live = hash;
}

enum news ledger_hear(struct ledger *ledger, const struct mqtt_message *message,
		      enum retention retention)
{
	if (retention == RETENTION_NONE)
		return NEWS_LIVE;

	struct ledger_entry *entry = ledger_find(ledger, message->topic);
	uint64_t hash = hash_of(message->payload, message->length);
	enum news news = judge(entry, retention, hash);

	if (!entry) {
		entry = add(ledger, hash_of(message->topic, strlen(message->topic)),
			    message->topic);
		if (!entry)
			return news;
		entry->awaited = retention == RETENTION_BEFORE;
	} else if (!entry->topic) {
		entry->topic = xstrdup(message->topic);
		*ledger->memory += strlen(entry->topic) + 1;
	}
	if (news != NEWS_NONE)
		entry->standing = STANDING_OWED;
	else if (retention == RETENTION_ANSWER && hash != entry->live)
		entry->standing = STANDING_APPLIED; /* whatever became of the live one */
	if (retention == RETENTION_UNKNOWN) {
		note_unknown(ledger, entry, hash);
		return news;
	}
	entry->stored = message->length ? hash : 0;
	entry->live = 0;
	entry->may_vanish = message->expires;
	entry->unsure = false;
	entry->awaited &= retention == RETENTION_BEFORE;
	if (!entry->stored && !entry->awaited)
		drop(ledger, entry);
	return news;
}

void ledger_note_applied(struct ledger *ledger, const struct mqtt_message *message)
{
	struct ledger_entry *entry = ledger_find(ledger, message->topic);

	if (entry && (message->retained || entry->standing == STANDING_OWED))
		entry->standing = STANDING_APPLIED;
}

void ledger_await(struct ledger *ledger)
{
	for (size_t i = 0; i < ledger->count; i++)
		ledger->entries[i].awaited = true;
}

bool ledger_is_waiting(const struct ledger *ledger)
{
	for (size_t i = 0; i < ledger->count; i++)
		if (ledger->entries[i].awaited && ledger->entries[i].stored)
			return true;
	return false;
}

void ledger_ask(struct ledger *ledger, json_t *topics)
{
	for (size_t i = 0; i < ledger->count; i++) {
		struct ledger_entry *entry = &ledger->entries[i];

		if (entry->unsure && entry->topic) {
			entry->awaited = true;
			json_object_set_new(topics, entry->topic, json_true());
		}
		entry->unsure = false;
	}
}

bool ledger_settle(struct ledger *ledger, enum absence absence,
		   void (*deleted)(void *owner, const struct ledger_entry *entry), void *owner)
{
	bool any = false;
	size_t kept = 0;

	for (size_t i = 0; i < ledger->count; i++) {
		struct ledger_entry entry = ledger->entries[i];

		any |= entry.awaited && entry.stored;
		if (entry.awaited && absence == ABSENCE_UNEXPLAINED) {
			entry.may_vanish = true;
		} else if (entry.awaited) {
			if (absence == ABSENCE_DELETED && entry.topic && entry.stored &&
			    !entry.live && !entry.may_vanish)
				deleted(owner, &entry);
			if (!entry.live || (ledger->is_thorough && !entry.unsure)) {
				release(ledger, &entry);
				continue;
			}
			entry.stored = 0;
			entry.awaited = false;
		}
		ledger->entries[kept++] = entry;
	}
	ledger->count = kept;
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

static json_t *save_entry(const struct ledger_entry *entry, bool with_spent)
{
	if (!entry->topic)
		return json_sprintf("%016" PRIx64 "%016" PRIx64, entry->key, entry->stored);
	/* clang-format off */
	return json_pack("{ss so* so* sI so* so* so*}",
		"topic", entry->topic,
		"stored", save_hash(entry->stored),
		"live", save_hash(entry->live),
		"order", (json_int_t)entry->order,
		"owed", flag(entry->standing == STANDING_OWED),
		"spent", flag(entry->standing == STANDING_SPENT && with_spent),
		"may_vanish", flag(entry->may_vanish));
	/* clang-format on */
}

json_t *ledger_save(const struct ledger *ledger, bool with_spent)
{
	json_t *saved = allocated(json_array());

	for (size_t i = 0; i < ledger->count; i++)
		json_array_append_new(saved, save_entry(&ledger->entries[i], with_spent));
	return saved;
}

/* The hash at this index of a string of them, or 0. */
static uint64_t read_hash(const json_t *digits, size_t index)
{
	char copy[HASH_DIGITS + 1] = { 0 };

	if (json_string_length(digits) < (index + 1) * HASH_DIGITS)
		return 0;
	memcpy(copy, json_string_value(digits) + index * HASH_DIGITS, HASH_DIGITS);
	return strtoull(copy, NULL, 16);
}

static void restore_entry(struct ledger *ledger, const json_t *saved)
{
	const char *topic = json_string_value(json_object_get(saved, "topic"));
	uint64_t key = topic ? hash_of(topic, strlen(topic)) : read_hash(saved, 0);
	struct ledger_entry *entry = key ? add(ledger, key, topic) : NULL;

	if (!entry)
		return;
	entry->stored =
		topic ? read_hash(json_object_get(saved, "stored"), 0) : read_hash(saved, 1);
	entry->live = read_hash(json_object_get(saved, "live"), 0);
	entry->order =
		(uint64_t)json_integer_value(json_object_get(saved, "order")) & INT64_MAX / 2;
	entry->may_vanish = json_is_true(json_object_get(saved, "may_vanish"));
	if (json_is_true(json_object_get(saved, "owed")))
		entry->standing = STANDING_OWED;
	if (json_is_true(json_object_get(saved, "spent")))
		entry->standing = STANDING_SPENT;
}

void ledger_restore(struct ledger *ledger, const json_t *saved)
{
	for (size_t i = 0; i < json_array_size(saved); i++)
		restore_entry(ledger, json_array_get(saved, i));
}
