#include "hw/pause.h"

#include <errno.h>
#include <time.h>

/* Going to sleep and waking up takes about this long by itself. */
enum { SPIN_BELOW_NS = 120000 };

static int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

void pause_ns(int32_t duration)
{
	struct timespec left = { duration / NS_PER_SECOND, duration % NS_PER_SECOND };

	if (duration < SPIN_BELOW_NS) {
		for (int64_t until = now_ns() + duration; now_ns() < until;)
			continue;
		return;
	}
	while (clock_nanosleep(CLOCK_MONOTONIC, 0, &left, &left) == EINTR)
		continue;
}
