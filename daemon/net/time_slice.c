#include "net/time_slice.h"

#include <stdlib.h>

#include "host/timer.h"
#include "proto/base/alloc.h"

struct slice_queue {
	TAILQ_HEAD(slice_waiter_list, slice_waiter) waiters;
	struct timer *timer;
};

static void give_slice(void *owner)
{
	struct slice_queue *queue = owner;
	struct slice_waiter *first = TAILQ_FIRST(&queue->waiters);

	slice_queue_leave(queue, first);
	first->run_slice(first->owner);
}

struct slice_queue *slice_queue_new(struct event_base *events)
{
	struct slice_queue *queue = xcalloc(1, sizeof *queue);

	TAILQ_INIT(&queue->waiters);
	queue->timer = timer_new(events, give_slice, queue);
	return queue;
}

void slice_queue_free(struct slice_queue *queue)
{
	timer_free(queue->timer);
	free(queue);
}

void slice_queue_join(struct slice_queue *queue, struct slice_waiter *waiter)
{
	if (waiter->queued)
		return;
	waiter->queued = true;
	TAILQ_INSERT_TAIL(&queue->waiters, waiter, entry);
	timer_set_if_sooner(queue->timer, 0);
}

void slice_queue_leave(struct slice_queue *queue, struct slice_waiter *waiter)
{
	if (!waiter->queued)
		return;
	waiter->queued = false;
	TAILQ_REMOVE(&queue->waiters, waiter, entry);
	timer_set(queue->timer, TAILQ_EMPTY(&queue->waiters) ? NEVER : 0);
}
