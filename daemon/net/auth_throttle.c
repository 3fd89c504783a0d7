#include "net/auth_throttle.h"

#include <stdlib.h>

#include "proto/base/array.h"

struct penalty {
	union address address; /* with port 0 */
	msec ends;
};

static union address without_port(const union address *address)
{
	union address host = *address;

	*(host.any.sa_family == AF_INET ? &host.v4.sin_port : &host.v6.sin6_port) = 0;
	return host;
}

/* Returns `count` for an address that has no penalty. */
static size_t index_of(const struct auth_throttle *throttle, const union address *address)
{
	union address host = without_port(address);
	size_t i = 0;

	while (i < throttle->count && !address_equal(&throttle->items[i].address, &host))
		i++;
	return i;
}

/* Reuses a penalty that has ended, or at the limit the one that ends first. Otherwise adds one. */
static struct penalty *find_place(struct auth_throttle *throttle, msec now)
{
	struct penalty *shortest = throttle->items;

	for (size_t i = 0; i < throttle->count; i++)
		if (throttle->items[i].ends < shortest->ends)
			shortest = &throttle->items[i];
	if (throttle->count == MAX_THROTTLED_ADDRESSES || (shortest && shortest->ends <= now))
		return shortest;
	ARRAY_APPEND(throttle->items, throttle->count, { 0 });
	return &throttle->items[throttle->count - 1];
}

msec auth_throttle_next(const struct auth_throttle *throttle, const union address *address)
{
	size_t i = index_of(throttle, address);

	if (i == throttle->count)
		return 0;
	return throttle->items[i].ends - (AUTH_BURST - 1) * AUTH_INTERVAL;
}

void auth_throttle_add(struct auth_throttle *throttle, const union address *address, msec now)
{
	size_t i = index_of(throttle, address);
	bool is_known = i < throttle->count;
	struct penalty *penalty = is_known ? &throttle->items[i] : find_place(throttle, now);

	if (!is_known)
		*penalty = (struct penalty){ without_port(address), now };
	penalty->ends = latest(penalty->ends, now) + AUTH_INTERVAL;
}

void auth_throttle_free(struct auth_throttle *throttle)
{
	free(throttle->items);
	*throttle = (struct auth_throttle){ 0 };
}
