/* Limits how often something is reported: ten at once, and then one a second. Start with { 0 }. */
#pragma once

#include <stdbool.h>

#include "proto/base/msec.h"

struct throttle {
	msec busy_until;
};

static inline bool throttle_allows(struct throttle *throttle, msec now)
{
	enum { BURST = 10 };

	if (throttle->busy_until > now + (BURST - 1) * SECOND)
		return false;
	throttle->busy_until = latest(throttle->busy_until, now) + SECOND;
	return true;
}
