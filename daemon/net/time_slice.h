/* Time slices, which keep one client with many commands from holding up the loop.
 *
 * A client runs lines until its slice is over. If it has more, it joins a queue. Each pass of the
 * loop gives one slice to the client at the head of that queue. So other work waits for one slice
 * at most, however many clients are busy. */
#pragma once

#include <stdbool.h>
#include <sys/queue.h>

#include "host/clock.h"

/* Long enough that lines which arrive together are drawn together. */
#define TIME_SLICE ((msec)10)

struct event_base;
struct slice_queue;

/* A place in the queue. It lives inside its owner, who sets run_slice and owner. */
struct slice_waiter {
	void (*run_slice)(void *owner);
	void *owner;
	TAILQ_ENTRY(slice_waiter) entry;
	bool queued;
};

/* For slice_queue_free(), once it is empty. */
struct slice_queue *slice_queue_new(struct event_base *events);
void slice_queue_free(struct slice_queue *queue);

/* Asks for one call of run_slice(). A waiter that is in the queue keeps its place. */
void slice_queue_join(struct slice_queue *queue, struct slice_waiter *waiter);

/* Accepts a waiter that is not in the queue. */
void slice_queue_leave(struct slice_queue *queue, struct slice_waiter *waiter);
