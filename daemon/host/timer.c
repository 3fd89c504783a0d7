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

static void arm(const struct timer *timer, msec now)
{
	/* A year at a time, so that a 32-bit time_t cannot overflow. */
	msec wait = earliest(latest(timer->deadline - now, 0), 365 * DAY);
	struct timeval timeout = { (time_t)(wait / SECOND), (suseconds_t)(wait % SECOND * 1000) };

	evtimer_add(timer->event, &timeout);
}

static void on_timeout(evutil_socket_t fd, short what, void *argument)
{
	struct timer *timer = argument;
	msec now = clock_mono();

	(void)fd, (void)what;
	if (now < timer->deadline) {
		arm(timer, now);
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
	msec now = clock_mono();
	/* Arming cancels an expiry that is queued, so busy input could put it off for ever. */
	bool stays_due = timer->deadline <= now && deadline <= now;

	timer->deadline = deadline;
	if (deadline == NEVER)
		event_del(timer->event);
	else if (!stays_due)
		arm(timer, now);
}

void timer_set_if_sooner(struct timer *timer, msec deadline)
{
	if (deadline < timer->deadline)
		timer_set(timer, deadline);
}
