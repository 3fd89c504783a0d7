/* How long one sender may keep the loop, and the order in which the busy ones get it again.
 *
 * A turn lasts TURN_TIME, and the one line during which that ran out. A sender whose turn ran out
 * is busy. All the busy ones share one turn in each pass of the loop, in order. So everything else
 * waits for one of their turns however many they are, and each of them for one of every other. */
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

static inline struct turn turn_start(void)
{
	return (struct turn){ clock_mono() + TURN_TIME };
}

/* Call after each line. */
static inline bool turn_is_over(const struct turn *turn)
{
	return clock_mono() >= turn->ends;
}

/* Lives inside its owner, who fills in the first two members. */
struct turn_waiter {
	void (*take_turn)(void *owner);
	void *owner;
	TAILQ_ENTRY(turn_waiter) link;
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
