/* Remembers the last payload of each topic heard, to recognise the broker's replay of it. */
#ifndef LCDMUX_STORE_REPLAYS_H
#define LCDMUX_STORE_REPLAYS_H

#include "store/store.h"

enum { MAX_REPLAY_TOPICS = 4096 };

/* 64-bit FNV-1a hashes. They are saved, so the function cannot change. */
struct fingerprint {
	uint64_t topic, payload;
};

/* Start with { 0 }; end by freeing items. */
struct replays {
	struct fingerprint *items; /* sorted by topic */
	size_t count;
};

struct fingerprint fingerprint_of(const struct publication *message);

bool replays_repeat(const struct replays *replays, struct fingerprint message);

/* Past MAX_REPLAY_TOPICS, or unless it may grow, a new topic takes the place of another. */
void replays_note(struct replays *replays, struct fingerprint message, bool may_grow);

void replays_forget(struct replays *replays, uint64_t topic);

size_t replays_memory(const struct replays *replays);

/* A new reference to an array, whose items fingerprint_read() takes back. */
json_t *replays_save(const struct replays *replays);
bool fingerprint_read(const json_t *json, struct fingerprint *out);

#endif
