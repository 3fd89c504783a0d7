#include "net/turn.h"

#include <stdlib.h>

#include "host/timer.h"
#include "proto/base/alloc.h"

struct turn_queue {
	TAILQ_HEAD(turn_waiter_list, turn_waiter) waiters;
	struct timer *timer;
};

static void give_turn(void *owner)
{
	struct turn_queue *queue = owner;
	struct turn_waiter *first = TAILQ_FIRST(&queue->waiters);

	turn_queue_leave(queue, first);
	first->take_turn(first->owner);
}

struct turn_queue *turn_queue_new(struct event_base *events)
{
	struct turn_queue *queue = xcalloc(1, sizeof *queue);

	TAILQ_INIT(&queue->waiters);
	queue->timer = timer_new(events, give_turn, queue);
	return queue;
}

void turn_queue_free(struct turn_queue *queue)
{
	timer_free(queue->timer);
	free(queue);
}

void turn_queue_join(struct turn_queue *queue, struct turn_waiter *waiter)
{
	if (waiter->queued)
		return;
	waiter->queued = true;
	TAILQ_INSERT_TAIL(&queue->waiters, waiter, entry);
	timer_hasten(queue->timer, 0);
}

void turn_queue_leave(struct turn_queue *queue, struct turn_waiter *waiter)
{
	if (!waiter->queued)
		return;
	waiter->queued = false;
	TAILQ_REMOVE(&queue->waiters, waiter, entry);
	timer_set(queue->timer, TAILQ_EMPTY(&queue->waiters) ? NEVER : 0);
}
