/* The requests that actions have made of a server, from being asked for until they complete.
 *
 * Bytes that the kernel has taken cannot be called back. A server that hangs would find them when
 * it wakes, and open a door long after the user has gone. So a request first waits here until the
 * server has answered a probe, and is dropped if that takes too long. It then succeeds only with
 * the server's answer to it. Nothing is ever sent twice, or on a later connection.
 *
 * The queue has no clock and no socket. A completion must not make a new request. */
#pragma once

#include "hub/request.h"

/* Of a message to the server, and of its answer; 0 stands for none. */
typedef int64_t request_id;

/* How a queue reaches its server. */
struct request_transport {
	const char *server; /* as a sentence names it, such as "the MQTT broker" */
	/* Sends something harmless that the server answers at once. */
	request_id (*send_probe)(void *owner);
	/* Returns the id of the answer that will tell the outcome; or 0, and sets the error. */
	request_id (*send)(void *owner, void *content, struct error *error);
	void (*free_content)(void *content);
};

struct queued_request {
	TAILQ_ENTRY(queued_request) link;
	void *content; /* the transport's own description of the request */
	struct completion completion;
	msec since;    /* when it began to wait, or when it was sent */
	request_id id; /* once it has been sent */
};

/* For others to read. Each list has its oldest request first. */
struct request_queue {
	const struct request_transport *transport;
	void *owner;
	TAILQ_HEAD(queued_requests, queued_request) waiting, sent;
	size_t count;	  /* in the two lists together */
	request_id probe; /* whose answer the waiting requests wait for */
};

/* Borrows the transport, whose functions get owner. The queue must not be moved afterwards. */
void request_queue_init(struct request_queue *queue, const struct request_transport *transport,
			void *owner);

/* Takes over the content, even if it refuses the request because the queue is full. */
bool request_queue_add(struct request_queue *queue, void *content, struct completion completion,
		       msec now, struct error *error);

/* Call for each answer of the server. That to the probe sends the waiting requests. Returns the
 * request that it answers, for request_queue_complete(); or NULL. */
struct queued_request *request_queue_note_answer(struct request_queue *queue, request_id id,
						 msec now);

/* Tells the outcome of a request that was sent, and frees it. error is NULL for a success. */
void request_queue_complete(struct request_queue *queue, struct queued_request *request,
			    const struct error *error);

/* Fails the requests that have waited too long. Returns when to call it again, or NEVER. */
msec request_queue_expire(struct request_queue *queue, msec now);

/* Call when the connection ends. Fails every request, and so frees all that the queue holds. */
void request_queue_fail_all(struct request_queue *queue);
