/* The wrong tokens of each address, and when it may present the next. No clock or I/O. */
#ifndef LCDMUX_NET_GUESSES_H
#define LCDMUX_NET_GUESSES_H

#include "config/address.h"
#include "proto/base/msec.h"

/* An address may be wrong so often at once, and after that once in each GUESS_INTERVAL. */
enum { FREE_GUESSES = 5 };
#define GUESS_INTERVAL SECOND

/* Past this, the address that is nearest to being forgiven is forgotten, so that those who have
 * done nothing wrong never wait. */
enum { MAX_GUESSERS = 256 };

/* Start with { 0 }; end with guesses_free(). */
struct guesses {
	struct guesser *items;
	size_t count;
};

/* The earliest time at which a token from that address, on any port, may be looked at. */
msec guesses_next(const struct guesses *guesses, const union address *address);

void guesses_add(struct guesses *guesses, const union address *address, msec now);
void guesses_free(struct guesses *guesses);

#endif
