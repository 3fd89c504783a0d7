/* A message whose `match` or `value_template` reads a pending value waits here until that has come,
 * and so do the later messages of its source. Meanwhile the source is pending itself. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "store/internal.h"

enum { MAX_DEFERRED_MEMORY = 4 * 1024 * 1024, STEPS_FOR_A_MESSAGE = 100 };

struct deferred_message {
	struct deferred_message *next;
	char *key, *topic; /* or NULL */
	msec heard;
	size_t memory, length;
	char bytes[];
};

static void drop_oldest(struct store *store, struct source *source)
{
	struct deferred_message *oldest = source->deferred;

	source->deferred = oldest->next;
	store->deferred_memory -= oldest->memory;
	free(oldest->key);
	free(oldest->topic);
	free(oldest);
}

void deferred_clear(struct store *store, struct source *source)
{
	while (source->deferred)
		drop_oldest(store, source);
}

bool deferred_add(struct store *store, struct source *source, const char *key,
		  const struct arrival *arrival, struct instant now, struct error *error)
{
	size_t size = sizeof(struct deferred_message) + arrival->length + 1;
	size_t memory = size + 2 * (arrival->topic ? strlen(arrival->topic) : 0);

	while (source->deferred && store->deferred_memory + memory > MAX_DEFERRED_MEMORY)
		drop_oldest(store, source);
	if (store->deferred_memory + memory > MAX_DEFERRED_MEMORY)
		return refuse_as(error, ERROR_FULL,
				 "source %s reads a value that has not come yet, and the messages "
				 "that wait have reached the limit of %d MiB; see: status",
				 source->status.settings->name,
				 MAX_DEFERRED_MEMORY / (1024 * 1024));

	struct deferred_message *message = xcalloc(1, size);

	message->key = xstrdup_or_null(key);
	message->topic = xstrdup_or_null(arrival->topic);
	message->heard = now.mono;
	message->memory = memory;
	message->length = arrival->length;
	memcpy(message->bytes, arrival->bytes, arrival->length);
	store->deferred_memory += memory;
	*(source->deferred ? &source->last_deferred->next : &source->deferred) = message;
	source->last_deferred = message;
	if (source->deferred == message)
		source_stamp(store, source, now);
	return true;
}

/* Adds to *work. False if the message still has to wait. */
static bool feed_oldest(struct store *store, struct source *source, size_t *work,
			struct instant now)
{
	const struct deferred_message *oldest = source->deferred;
	struct arrival arrival = { oldest->topic, oldest->bytes, .length = oldest->length };
	/* The wall clock may have been set since, as after a boot. */
	struct instant heard = instant_at(oldest->heard, now);
	struct error shown_by_why;
	enum feed_result result =
		source_feed(store, source, oldest->key, &arrival, heard, &shown_by_why);

	*work += STEPS_FOR_A_MESSAGE + oldest->length + arrival.work;
	arrival_end(&arrival);
	if (result == FEED_PENDING)
		return false;
	drop_oldest(store, source);
	if (!source->deferred)
		source_stamp(store, source, now);
	return true;
}

msec deferred_advance(struct store *store, struct instant now)
{
	size_t work = 0;

	for (size_t i = 0; store->deferred_memory && i < store->source_count; i++) {
		struct source *source = &store->sources[i];

		while (source->deferred && source->waits_since != store->stamp) {
			if (work >= MAX_RUN_STEPS)
				return now.mono + 1;
			if (!feed_oldest(store, source, &work, now))
				source->waits_since = store->stamp;
		}
	}
	return NEVER;
}

void store_note_sampled(struct store *store)
{
	if (store->deferred_memory)
		store_next_stamp(store);
}

bool store_has_deferred(const struct store *store, const char *name)
{
	const struct source *source = source_named(store, name);

	return source && source->deferred;
}
