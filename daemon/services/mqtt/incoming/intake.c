#include "services/mqtt/incoming/intake.h"

#include <stdlib.h>
#include <string.h>

#include "host/timer.h"
#include "net/line_batch.h"
#include "net/turn.h"
#include "proto/base/alloc.h"

struct waiting {
	TAILQ_ENTRY(waiting) link;
	uint64_t order;
	size_t size;
	struct mqtt_message message;
	char bytes[]; /* its topic and payload */
};

struct intake {
	struct recall *recall;
	struct intake_listener listener;
	struct timer *next_turn;
	TAILQ_HEAD(waiting_list, waiting) queue; /* by order */
	size_t queue_size;
	bool is_held, is_congested;

	struct line_batch batch;
	char *batch_topic; /* for a complaint about it */
};

static void continue_batch(struct intake *intake)
{
	const struct intake_listener *listener = &intake->listener;
	struct strbuf *reply = &intake->batch.reply;
	struct error error;

	if (!line_batch_run_turn(&intake->batch, intake->recall->hub, &error))
		listener->refused(listener->owner, intake->batch_topic, &error);
	if (intake->batch.has_lines)
		return;
	if (reply->length && listener->replied) {
		reply->data[reply->length - 1] = '\0'; /* the last line break */
		listener->replied(listener->owner, reply->data);
	}
	line_batch_free(&intake->batch);
	free(intake->batch_topic);
	intake->batch_topic = NULL;
}

static bool start_batch(struct intake *intake, const struct mqtt_message *message,
			struct error *error)
{
	char *lines = route_decode(message->payload, message->length, error);

	if (!lines)
		return false;
	line_batch_add(&intake->batch, lines, strlen(lines));
	free(lines);
	intake->batch_topic = xstrdup(message->topic);
	continue_batch(intake);
	return true;
}

/* A reload may have taken the topic away while its message waited. */
static void apply(struct intake *intake, const struct mqtt_message *message)
{
	const struct mqtt_settings *settings = &intake->recall->hub->config->mqtt;
	const struct route *route = destination_of(settings, message->topic).route;
	struct error error;

	if (route &&
	    !(route->effect == EFFECT_LINES ? start_batch(intake, message, &error)
					    : recall_apply(intake->recall, message, &error)))
		intake->listener.refused(intake->listener.owner, message->topic, &error);
}

static bool has_work(const struct intake *intake)
{
	return intake->batch.has_lines || (!intake->is_held && !TAILQ_EMPTY(&intake->queue));
}

static void plan_next_turn(struct intake *intake)
{
	bool is_congested = intake->queue_size > MAX_WAITING_BYTES;

	if (is_congested)
		intake->is_held = false; /* the end of the replays could not be read */
	if (is_congested != intake->is_congested && intake->listener.congested)
		intake->listener.congested(intake->listener.owner, is_congested);
	intake->is_congested = is_congested;
	if (has_work(intake))
		timer_set(intake->next_turn, 0);
}

static void work_until(struct intake *intake, msec deadline)
{
	while (has_work(intake) && clock_mono() < deadline) {
		struct waiting *first = TAILQ_FIRST(&intake->queue);

		if (intake->batch.has_lines) {
			continue_batch(intake);
			continue;
		}
		TAILQ_REMOVE(&intake->queue, first, link);
		intake->queue_size -= first->size;
		apply(intake, &first->message);
		free(first);
	}
	plan_next_turn(intake);
}

static void take_turn(void *owner)
{
	work_until(owner, turn_start().ends);
}

void intake_defer(struct intake *intake, const struct mqtt_message *message, uint64_t order)
{
	size_t topic_size = strlen(message->topic) + 1;
	size_t size = sizeof(struct waiting) + topic_size + message->length;
	struct waiting *waiting = xcalloc(1, size), *before;

	*waiting = (struct waiting){ .order = order, .size = size, .message = *message };
	waiting->message.topic = memcpy(waiting->bytes, message->topic, topic_size);
	waiting->message.payload =
		memcpy(waiting->bytes + topic_size, message->payload, message->length);
	intake->queue_size += size;
	TAILQ_FOREACH_REVERSE(before, &intake->queue, waiting_list, link)
		if (before->order <= order)
			break;
	if (before)
		TAILQ_INSERT_AFTER(&intake->queue, before, waiting, link);
	else
		TAILQ_INSERT_HEAD(&intake->queue, waiting, link);
	plan_next_turn(intake);
}

void intake_take(struct intake *intake, const struct mqtt_message *message, uint64_t order)
{
	if (intake->is_held || has_work(intake)) {
		intake_defer(intake, message, order);
		return;
	}
	apply(intake, message);
	plan_next_turn(intake);
}

void intake_hold(struct intake *intake)
{
	intake->is_held = !intake->is_congested;
}

void intake_release(struct intake *intake)
{
	intake->is_held = false;
	plan_next_turn(intake);
}

void intake_finish(struct intake *intake, msec deadline)
{
	intake->is_held = false;
	work_until(intake, deadline);
}

struct intake *intake_new(struct recall *recall, struct intake_listener listener)
{
	struct intake *intake = xcalloc(1, sizeof *intake);

	*intake = (struct intake){ .recall = recall,
				   .listener = listener,
				   .next_turn = timer_new(recall->hub->events, take_turn, intake),
				   .batch.sender = SENDER_BROKER };
	TAILQ_INIT(&intake->queue);
	return intake;
}

void intake_free(struct intake *intake)
{
	for (struct waiting *waiting = TAILQ_FIRST(&intake->queue), *next; waiting;
	     waiting = next) {
		next = TAILQ_NEXT(waiting, link);
		free(waiting);
	}
	line_batch_free(&intake->batch);
	free(intake->batch_topic);
	timer_free(intake->next_turn);
	free(intake);
}
