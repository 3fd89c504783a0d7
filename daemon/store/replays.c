#include "store/replays.h"

#include <string.h>

#include "proto/base/alloc.h"

static uint64_t hash(const char *bytes, size_t length)
{
	uint64_t sum = 0xcbf29ce484222325;

	for (size_t i = 0; i < length; i++)
		sum = (sum ^ (unsigned char)bytes[i]) * 0x100000001b3;
	return sum;
}

struct fingerprint fingerprint_of(const struct publication *message)
{
	return (struct fingerprint){ hash(message->topic, strlen(message->topic)),
				     hash(message->payload, message->length) };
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

size_t replays_memory(const struct replays *replays)
{
	return replays->count * sizeof *replays->items;
}
