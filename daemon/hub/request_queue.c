#include "hub/request_queue.h"

#include <stdlib.h>

#include "proto/base/alloc.h"

/* Enough for a busy server; a user at the panel has given up by then. */
#define LONGEST_WAIT (5 * SECOND)

enum { MAX_QUEUED_REQUESTS = 1024 };

void request_queue_init(struct request_queue *queue, const struct request_transport *transport,
			void *owner)
{
	*queue = (struct request_queue){ .transport = transport, .owner = owner };
	TAILQ_INIT(&queue->waiting);
	TAILQ_INIT(&queue->sent);
}

/* The request must have left its list. */
static void finish(struct request_queue *queue, struct queued_request *request,
		   const struct error *error)
{
	struct completion completion = request->completion;

	queue->count--;
	queue->transport->free_content(request->content);
	free(request);
	completion.done(completion.owner, error);
}

bool request_queue_add(struct request_queue *queue, void *content, struct completion completion,
		       msec now, struct error *error)
{
	if (queue->count == MAX_QUEUED_REQUESTS) {
		queue->transport->free_content(content);
		return refuse_as(
			error, ERROR_FULL,
			"%s has not answered the last %d actions, so nothing was sent; try "
			"later",
			queue->transport->server, MAX_QUEUED_REQUESTS);
	}

	struct queued_request *request = xcalloc(1, sizeof *request);

	*request = (struct queued_request){ .content = content,
					    .completion = completion,
					    .since = now };
	if (TAILQ_EMPTY(&queue->waiting))
		queue->probe = queue->transport->send_probe(queue->owner);
	TAILQ_INSERT_TAIL(&queue->waiting, request, link);
	queue->count++;
	return true;
}

msec request_queue_expire(struct request_queue *queue, msec now)
{
	for (struct queued_request *each = TAILQ_FIRST(&queue->waiting), *next; each; each = next) {
		struct error error;

		next = TAILQ_NEXT(each, link);
		if (now < each->since + LONGEST_WAIT)
			return each->since + LONGEST_WAIT;
		error_format(&error, ERROR_NOT_FOUND, "no answer came from %s, so nothing was sent",
			     queue->transport->server);
		TAILQ_REMOVE(&queue->waiting, each, link);
		finish(queue, each, &error);
	}
	return NEVER;
}

static void send_waiting(struct request_queue *queue, msec now)
{
	queue->probe = 0;
	request_queue_expire(queue, now); /* after a stall, an answer can overtake the timer */
	for (struct queued_request *each = TAILQ_FIRST(&queue->waiting), *next; each; each = next) {
		struct error error;

		next = TAILQ_NEXT(each, link);
		TAILQ_REMOVE(&queue->waiting, each, link);
		each->id = queue->transport->send(queue->owner, each->content, &error);
		each->since = now;
		if (each->id)
			TAILQ_INSERT_TAIL(&queue->sent, each, link);
		else
			finish(queue, each, &error);
	}
}

struct queued_request *request_queue_note_answer(struct request_queue *queue, request_id id,
						 msec now)
{
	struct queued_request *request;

	if (queue->probe && id == queue->probe) {
		send_waiting(queue, now);
		return NULL;
	}
	TAILQ_FOREACH(request, &queue->sent, link)
		if (request->id == id)
			return request;
	return NULL;
}

void request_queue_complete(struct request_queue *queue, struct queued_request *request,
			    const struct error *error)
{
	TAILQ_REMOVE(&queue->sent, request, link);
	finish(queue, request, error);
}

void request_queue_fail_all(struct request_queue *queue)
{
	struct error error;

	error_format(&error, ERROR_NOT_FOUND,
		     "no answer came from %s before the connection ended, so it is not known "
		     "whether it was done",
		     queue->transport->server);
	for (struct queued_request *each = TAILQ_FIRST(&queue->sent), *next; each; each = next) {
		next = TAILQ_NEXT(each, link);
		request_queue_complete(queue, each, &error);
	}
	request_queue_expire(queue, NEVER);
	queue->probe = 0;
}
