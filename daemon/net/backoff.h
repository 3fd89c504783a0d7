/* When a client tries its server again: soon at first, and then less and less often. No I/O. */
#pragma once

#include <stdbool.h>
#include <stdlib.h>

#include "proto/base/msec.h"

#define FIRST_RETRY (SECOND / 2)
#define LONGEST_RETRY (15 * SECOND)

/* A shorter connection counts as one more failure, so that a server which drops every client at
 * once is not hammered. */
#define SETTLED_AFTER (10 * SECOND)

/* Start with { 0 }. */
struct backoff {
	msec last_pause; /* without its jitter; 0 after a reset */
	bool connected;
	msec connected_at;
};

/* Makes the next pause the shortest again. */
static inline void backoff_reset(struct backoff *backoff)
{
	backoff->last_pause = 0;
}

/* Call when the server has accepted the login. */
static inline void backoff_note_connected(struct backoff *backoff, msec now)
{
	backoff->connected = true;
	backoff->connected_at = now;
}

/* Call when an attempt has failed or a connection is lost. Returns how long to wait. Up to a
 * quarter is added at random, so that many displays do not all return in the same instant. */
static inline msec backoff_next_pause(struct backoff *backoff, msec now)
{
	if (backoff->connected && now - backoff->connected_at >= SETTLED_AFTER)
		backoff_reset(backoff);
	backoff->connected = false;
	backoff->last_pause = latest(FIRST_RETRY, earliest(2 * backoff->last_pause, LONGEST_RETRY));
	return backoff->last_pause + arc4random_uniform((uint32_t)backoff->last_pause / 4);
}
