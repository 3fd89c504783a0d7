#include "services/mqtt/outgoing/publisher.h"

#include <stdlib.h>

#include "host/clock.h"
#include "host/timer.h"
#include "hub/request_queue.h"
#include "proto/base/alloc.h"

/* A broker answers at once. Past this time we hang up, which discards what has not reached it. */
#define ANSWER_TIMEOUT (5 * SECOND)

struct publisher {
	struct broker *broker;
	struct request_queue queue;
	struct timer *timer;
};

struct publication {
	char *topic, *payload;
	int qos;
	bool retain;
};

static request_id send_probe(void *owner)
{
	return broker_send_barrier(((struct publisher *)owner)->broker);
}

/* At QoS 0 nothing is acknowledged, but the answer to a barrier shows that the message has come. */
static request_id send_publication(void *owner, void *content, struct error *error)
{
	struct broker *broker = ((struct publisher *)owner)->broker;
	const struct publication *publication = content;
	int request = broker_publish(broker, publication->topic, publication->payload,
				     publication->qos, publication->retain);

	if (request && (publication->qos == 0 || broker_status(broker)->highest_qos == 0))
		request = broker_send_barrier(broker);
	if (request)
		broker_discard_on_close(broker, true);
	else
		error_format(error, ERROR_BAD_ARGUMENT,
			     "the message to %.200s could not be sent; see the log",
			     publication->topic);
	return request;
}

static void free_publication(void *content)
{
	struct publication *publication = content;

	free(publication->topic);
	free(publication->payload);
	free(publication);
}

static const struct request_transport transport = { "the MQTT broker", send_probe, send_publication,
						    free_publication };

static msec answer_deadline(const struct publisher *publisher)
{
	const struct queued_request *oldest = TAILQ_FIRST(&publisher->queue.sent);

	return oldest ? oldest->since + ANSWER_TIMEOUT : NEVER;
}

static void advance(void *owner)
{
	struct publisher *publisher = owner;
	msec now = clock_mono();

	if (now >= answer_deadline(publisher))
		broker_give_up(publisher->broker); /* leads to publisher_note_lost() */
	timer_set(publisher->timer, earliest(request_queue_expire(&publisher->queue, now),
					     answer_deadline(publisher)));
}

struct publisher *publisher_new(struct event_base *events, struct broker *broker)
{
	struct publisher *publisher = xcalloc(1, sizeof *publisher);

	publisher->broker = broker;
	publisher->timer = timer_new(events, advance, publisher);
	request_queue_init(&publisher->queue, &transport, publisher);
	return publisher;
}

void publisher_free(struct publisher *publisher)
{
	publisher_note_lost(publisher);
	timer_free(publisher->timer);
	free(publisher);
}

bool publisher_add(struct publisher *publisher, const struct publish_request *request,
		   struct completion completion, struct error *error)
{
	const struct broker_status *status = broker_status(publisher->broker);

	if (!status->connected)
		return refuse_as(
			error, ERROR_UNSUPPORTED,
			"the MQTT broker is not connected, so nothing was sent; see: status");
	if (status->is_stalled)
		return refuse_as(error, ERROR_FULL,
				 "the MQTT broker is not reading, so nothing was sent; try later");

	struct publication *publication = xcalloc(1, sizeof *publication);

	*publication = (struct publication){ xstrdup(request->topic), xstrdup(request->payload),
					     request->qos, request->retain };
	timer_set(publisher->timer, 0);
	return request_queue_add(&publisher->queue, publication, completion, clock_mono(), error);
}

static void explain_refusal(const struct publication *publication, const struct error *refusal,
			    struct error *error)
{
	if (refusal->code == ERROR_DENIED)
		error_format(
			error, refusal->code,
			"the MQTT broker refused it; add the access rule \"topic write %.200s\"",
			publication->topic);
	else
		error_format(error, refusal->code, "the MQTT broker refused it (%s); see its log",
			     refusal->text);
}

void publisher_note_answer(struct publisher *publisher, int request, const struct error *refusal)
{
	struct request_queue *queue = &publisher->queue;
	struct error error;

	if (!queue->count)
		return;

	struct queued_request *answered = request_queue_note_answer(queue, request, clock_mono());

	if (answered && refusal)
		explain_refusal(answered->content, refusal, &error);
	if (answered)
		request_queue_complete(queue, answered, refusal ? &error : NULL);
	if (TAILQ_EMPTY(&queue->sent))
		broker_discard_on_close(publisher->broker, false);
	timer_set(publisher->timer, 0);
}

/* At QoS 2 the broker holds a message in our session until we release it by its number. A later
 * connection numbers its messages anew, and would release it by chance. */
void publisher_note_lost(struct publisher *publisher)
{
	const struct queued_request *sent;

	TAILQ_FOREACH(sent, &publisher->queue.sent, link)
		if (((const struct publication *)sent->content)->qos == 2)
			broker_start_new_session(publisher->broker);
	request_queue_fail_all(&publisher->queue);
}
