#include "services/mqtt/intake.h"

#include <stdlib.h>
#include <sys/queue.h>

#include "host/timer.h"
#include "proto/base/alloc.h"
#include "services/mqtt/inbox.h"

/* Under TLS, the library hands over all the messages of a record at once, paused or not. */
struct waiting {
	STAILQ_ENTRY(waiting) link;
	char *topic;
	struct strbuf payload;
	bool retained, for_sources_only;
};

struct intake {
	struct hub *hub;
	struct broker *broker;
	struct outbox *outbox;
	struct timer *next_turn;
	struct batch batch;
	char *batch_topic; /* for a complaint about it */
	STAILQ_HEAD(waiting_list, waiting) queue;
};

static bool is_busy(const struct intake *intake)
{
	return intake->batch.has_lines || !STAILQ_EMPTY(&intake->queue);
}

static void end_batch(struct intake *intake)
{
	batch_free(&intake->batch);
	free(intake->batch_topic);
	intake->batch_topic = NULL;
}

static void continue_batch(struct intake *intake)
{
	struct error error;

	if (!batch_run_turn(&intake->batch, intake->hub, &error))
		outbox_complain(intake->outbox, intake->batch_topic, &error);
	if (intake->batch.has_lines)
		return;
	outbox_reply(intake->outbox, &intake->batch.reply);
	end_batch(intake);
}

static void deliver(struct intake *intake, const struct publication *message, bool for_sources_only)
{
	struct error error;

	if (!inbox_deliver(intake->hub, message, for_sources_only, &intake->batch, &error))
		outbox_complain(intake->outbox, message->topic, &error);
	if (!for_sources_only)
		outbox_note_message(intake->outbox, message);
	if (intake->batch.has_lines) {
		intake->batch_topic = xstrdup(message->topic);
		continue_batch(intake);
	}
}

static void drop_first(struct intake *intake)
{
	struct waiting *first = STAILQ_FIRST(&intake->queue);

	STAILQ_REMOVE_HEAD(&intake->queue, link);
	strbuf_free(&first->payload);
	free(first->topic);
	free(first);
}

static void deliver_first(struct intake *intake)
{
	const struct waiting *first = STAILQ_FIRST(&intake->queue);
	struct publication message = { first->topic, strbuf_text(&first->payload),
				       first->payload.length, first->retained };

	deliver(intake, &message, first->for_sources_only);
	drop_first(intake);
}

static void plan_next_turn(struct intake *intake)
{
	broker_pause(intake->broker, is_busy(intake));
	if (is_busy(intake))
		timer_set(intake->next_turn, 0);
}

static void take_turn(void *owner)
{
	struct intake *intake = owner;

	if (intake->batch.has_lines)
		continue_batch(intake);
	else
		deliver_first(intake);
	plan_next_turn(intake);
}

void intake_take(struct intake *intake, const struct publication *message, bool for_sources_only)
{
	if (!is_busy(intake)) {
		deliver(intake, message, for_sources_only);
		plan_next_turn(intake);
		return;
	}

	struct waiting *waiting = xcalloc(1, sizeof *waiting);

	*waiting = (struct waiting){ .topic = xstrdup(message->topic),
				     .retained = message->retained,
				     .for_sources_only = for_sources_only };
	strbuf_add(&waiting->payload, message->payload, message->length);
	STAILQ_INSERT_TAIL(&intake->queue, waiting, link);
}

struct intake *intake_new(struct hub *hub, struct broker *broker, struct outbox *outbox)
{
	struct intake *intake = xcalloc(1, sizeof *intake);

	*intake = (struct intake){ .hub = hub,
				   .broker = broker,
				   .outbox = outbox,
				   .next_turn = timer_new(hub->events, take_turn, intake) };
	STAILQ_INIT(&intake->queue);
	return intake;
}

void intake_free(struct intake *intake)
{
	if (!intake)
		return;
	while (!STAILQ_EMPTY(&intake->queue))
		drop_first(intake);
	end_batch(intake);
	timer_free(intake->next_turn);
	free(intake);
}
