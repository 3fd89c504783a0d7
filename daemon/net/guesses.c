#include "net/guesses.h"

#include <stdlib.h>

#include "proto/base/alloc.h"

struct guesser {
	union address address; /* with port 0 */
	msec forgiven_at;
};

static union address without_port(const union address *address)
{
	union address host = *address;

	*(host.any.sa_family == AF_INET ? &host.v4.sin_port : &host.v6.sin6_port) = 0;
	return host;
}

/* The count, if it is not there. */
static size_t index_of(const struct guesses *guesses, const union address *address)
{
	union address host = without_port(address);
	size_t i = 0;

	while (i < guesses->count && !address_equal(&guesses->items[i].address, &host))
		i++;
	return i;
}

static struct guesser *find_place(struct guesses *guesses, msec now)
{
	struct guesser *mildest = guesses->items;

	for (size_t i = 0; i < guesses->count; i++)
		if (guesses->items[i].forgiven_at < mildest->forgiven_at)
			mildest = &guesses->items[i];
	if (guesses->count == MAX_GUESSERS || (mildest && mildest->forgiven_at <= now))
		return mildest;
	guesses->items = xreallocarray(guesses->items, guesses->count + 1, sizeof *guesses->items);
	return &guesses->items[guesses->count++];
}

msec guesses_next(const struct guesses *guesses, const union address *address)
{
	size_t i = index_of(guesses, address);

	if (i == guesses->count)
		return 0;
	return guesses->items[i].forgiven_at - (FREE_GUESSES - 1) * GUESS_INTERVAL;
}

void guesses_add(struct guesses *guesses, const union address *address, msec now)
{
	size_t i = index_of(guesses, address);
	bool is_known = i < guesses->count;
	struct guesser *guesser = is_known ? &guesses->items[i] : find_place(guesses, now);

	if (!is_known)
		*guesser = (struct guesser){ without_port(address), now };
	guesser->forgiven_at = latest(guesser->forgiven_at, now) + GUESS_INTERVAL;
}

void guesses_free(struct guesses *guesses)
{
	free(guesses->items);
	*guesses = (struct guesses){ 0 };
}
