/* Slows down the guessing of tokens, for each address by itself. No clock or I/O. */
#pragma once

#include "config/address.h"
#include "proto/base/msec.h"

/* An address may send this many wrong tokens at once, and then one in each AUTH_INTERVAL. */
enum { AUTH_BURST = 5 };
#define AUTH_INTERVAL SECOND

/* Beyond this, the address with the shortest penalty is forgotten. So an address that has sent no
 * wrong token never waits, however many others have. */
enum { MAX_THROTTLED_ADDRESSES = 256 };

/* Start with { 0 }; end with auth_throttle_free(). */
struct auth_throttle {
	struct penalty *items;
	size_t count;
};

/* The earliest time at which a token from that address, on any port, may be checked. */
msec auth_throttle_next(const struct auth_throttle *throttle, const union address *address);

/* Counts one wrong token. */
void auth_throttle_add(struct auth_throttle *throttle, const union address *address, msec now);

void auth_throttle_free(struct auth_throttle *throttle);
