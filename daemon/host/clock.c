#include "host/clock.h"

#include <sys/timerfd.h>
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

msec clock_uptime(void)
{
	return read_clock(CLOCK_BOOTTIME);
}

int clock_open_jump_fd(void)
{
	int fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);

	clock_rearm_jump_fd(fd);
	return fd;
}

/* The timer is there to be cancelled; its expiry, a century on, does not matter. */
void clock_rearm_jump_fd(int fd)
{
	struct itimerspec far = { .it_value.tv_sec = (clock_now().wall + 36500 * DAY) / SECOND };

	timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &far, NULL);
}

bool clock_parse_wall(const char *text, msec *out)
{
	struct tm local = { .tm_isdst = -1 };
	const char *rest = strptime(text, "%Y-%m-%dT%H:%M", &local);

	if (rest && *rest)
		rest = strptime(rest, ":%S", &local);
	if (!rest || *rest)
		return false;
	*out = mktime(&local) * SECOND;
	return true;
}
