/* Durations and points in time. The core is given the time, and never reads a clock. */
#pragma once

#include <stdint.h>

/* Milliseconds: a duration, or a point on the monotonic clock. */
typedef int64_t msec;

#define SECOND ((msec)1000)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
/* A deadline that does not come, or a duration that does not end. */
#define NEVER INT64_MAX

struct instant {
	msec mono; /* for every duration and deadline */
	msec wall; /* since 1970, for showing the time only: it may jump */
};

/* Another moment on the monotonic clock, with the wall time that it has as seen from now. */
static inline struct instant instant_at(msec mono, struct instant now)
{
	return (struct instant){ mono, now.wall - (now.mono - mono) };
}

static inline msec earliest(msec a, msec b)
{
	return a < b ? a : b;
}

static inline msec latest(msec a, msec b)
{
	return a > b ? a : b;
}

static inline msec after(msec start, msec duration)
{
	return duration == NEVER || start == NEVER ? NEVER : start + duration;
}
