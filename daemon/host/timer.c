#include "host/timer.h"

#include <event2/event.h>
#include <stdlib.h>

#include "host/clock.h"
#include "proto/base/alloc.h"

struct timer {
	struct event *event;
	msec deadline;
	void (*expired)(void *owner);
	void *owner;
};

static void on_timeout(evutil_socket_t fd, short what, void *argument)
{
	struct timer *timer = argument;

	(void)fd, (void)what;
	if (clock_mono() < timer->deadline) {
		timer_set(timer, timer->deadline);
		return;
	}
	timer->deadline = NEVER;
	timer->expired(timer->owner);
}

struct timer *timer_new(struct event_base *events, void (*expired)(void *owner), void *owner)
{
	struct timer *timer = xcalloc(1, sizeof *timer);

	*timer = (struct timer){ allocated(evtimer_new(events, on_timeout, timer)), NEVER, expired,
				 owner };
	return timer;
}

void timer_free(struct timer *timer)
{
	if (!timer)
		return;
	event_free(timer->event);
	free(timer);
}

void timer_set(struct timer *timer, msec deadline)
{
	timer->deadline = deadline;
	if (deadline == NEVER) {
		event_del(timer->event);
		return;
	}

	/* A year at a time, so that a 32-bit time_t cannot overflow. */
	msec wait = earliest(latest(deadline - clock_mono(), 0), 365 * DAY);
	struct timeval timeout = { (time_t)(wait / SECOND), (suseconds_t)(wait % SECOND * 1000) };

	evtimer_add(timer->event, &timeout);
}

void timer_hasten(struct timer *timer, msec deadline)
{
	if (deadline < timer->deadline)
		timer_set(timer, deadline);
}
