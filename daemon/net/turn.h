/* Time slices, which keep one client with many commands from holding up the loop.
 *
 * A client runs lines until its slice is over. If it has more, it joins a queue. Each pass of the
 * loop gives one slice to the client at the head of that queue. So other work waits for one slice
 * at most, however many clients are busy. */
#ifndef LCDMUX_NET_TURN_H
#define LCDMUX_NET_TURN_H

#include <stdbool.h>
#include <sys/queue.h>

#include "host/clock.h"

/* Long enough that lines which arrive together are drawn together. */
#define TURN_TIME ((msec)10)

struct event_base;
struct turn_queue;

struct turn {
	msec ends;
};

/* Starts a slice now. */
static inline struct turn turn_start(void)
{
	return (struct turn){ clock_mono() + TURN_TIME };
}

/* Call after each line. */
static inline bool turn_is_over(const struct turn *turn)
{
	return clock_mono() >= turn->ends;
}

/* A place in the queue. It lives inside its owner, who sets take_turn and owner. */
struct turn_waiter {
	void (*take_turn)(void *owner);
	void *owner;
	TAILQ_ENTRY(turn_waiter) entry;
	bool queued;
};

/* For turn_queue_free(), once it is empty. */
struct turn_queue *turn_queue_new(struct event_base *events);
void turn_queue_free(struct turn_queue *queue);

/* Asks for one call of take_turn(). A waiter that is in the queue keeps its place. */
void turn_queue_join(struct turn_queue *queue, struct turn_waiter *waiter);

/* Accepts a waiter that is not in the queue. */
void turn_queue_leave(struct turn_queue *queue, struct turn_waiter *waiter);

#endif
