#include "store/replays.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/hash.h"

enum { HASH_DIGITS = 16 };

struct fingerprint fingerprint_of(const struct publication *message)
{
	return (struct fingerprint){ hash_add(HASH_START, message->topic, strlen(message->topic)),
				     hash_add(HASH_START, message->payload, message->length) };
}

/* Where the topic is, or would go. */
static size_t place_of(const struct replays *replays, uint64_t topic)
{
	size_t low = 0, high = replays->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (replays->items[middle].topic < topic)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

bool replays_repeat(const struct replays *replays, struct fingerprint message)
{
	size_t place = place_of(replays, message.topic);

	return place < replays->count && replays->items[place].topic == message.topic &&
	       replays->items[place].payload == message.payload;
}

void replays_note(struct replays *replays, struct fingerprint message, bool may_grow)
{
	size_t place = place_of(replays, message.topic);
	bool known = place < replays->count && replays->items[place].topic == message.topic;

	if (!known && may_grow && replays->count < MAX_REPLAY_TOPICS) {
		replays->items = xreallocarray(replays->items, replays->count + 1, sizeof message);
		memmove(&replays->items[place + 1], &replays->items[place],
			(replays->count - place) * sizeof message);
		replays->count++;
	}
	if (replays->count)
		replays->items[place < replays->count ? place : place - 1] = message;
}

void replays_forget(struct replays *replays, uint64_t topic)
{
	size_t place = place_of(replays, topic);

	if (place == replays->count || replays->items[place].topic != topic)
		return;
	replays->count--;
	memmove(&replays->items[place], &replays->items[place + 1],
		(replays->count - place) * sizeof *replays->items);
}

size_t replays_memory(const struct replays *replays)
{
	return replays->count * sizeof *replays->items;
}

json_t *replays_save(const struct replays *replays)
{
	json_t *saved = allocated(json_array());

	for (size_t i = 0; i < replays->count; i++)
		json_array_append_new(saved, json_sprintf("%016" PRIx64 "%016" PRIx64,
							  replays->items[i].topic,
							  replays->items[i].payload));
	return saved;
}

static uint64_t read_hash(const char *digits)
{
	char copy[HASH_DIGITS + 1] = { 0 };

	return strtoull(memcpy(copy, digits, HASH_DIGITS), NULL, 16);
}

bool fingerprint_read(const json_t *json, struct fingerprint *out)
{
	const char *digits = json_string_value(json);
	size_t length = json_string_length(json);

	if (length != 2 * (size_t)HASH_DIGITS || strspn(digits, "0123456789abcdef") != length)
		return false;
	*out = (struct fingerprint){ read_hash(digits), read_hash(digits + HASH_DIGITS) };
	return true;
}
