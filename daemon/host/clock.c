#include "host/clock.h"

#include <time.h>

static msec read_clock(clockid_t clock)
{
	struct timespec time;

	clock_gettime(clock, &time);
	return time.tv_sec * SECOND + time.tv_nsec / 1000000;
}

msec clock_mono(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

struct instant clock_now(void)
{
	return (struct instant){ .mono = clock_mono(), .wall = read_clock(CLOCK_REALTIME) };
}
