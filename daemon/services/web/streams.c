#include "services/web/streams.h"

#include <event2/buffer.h>
#include <stdlib.h>

#include "host/clock.h"
#include "host/timer.h"
#include "hub/report.h"
#include "hub/why.h"
#include "proto/base/alloc.h"
#include "services/web/settings.h"
#include "store/status.h"

/* The state is sent even if nothing happens, so that both ends notice when the other has gone. */
#define HEARTBEAT (VISITOR_PATIENCE / 3)

/* It is dear to gather, so after each the next must wait, and longer after a large one. */
enum { STATE_REST = 250, STATE_BYTES_PER_MSEC = 100 };

enum topic { TOPIC_FRAME, TOPIC_STATE, TOPIC_COUNT };

struct stream {
	LIST_ENTRY(stream) link;
	struct streams *streams;
	struct visitor *visitor;
	struct evhttp_request *request;
	bool owes[TOPIC_COUNT];
	bool is_writing;
};

struct streams {
	struct hub *hub;
	LIST_HEAD(stream_list, stream) list;

	/* Only while there is a stream: */
	struct observer observer;
	struct strbuf newest[TOPIC_COUNT];
	struct timer *state_timer;
	msec state_not_before;
};

static void send_what_is_owed(struct stream *stream);

static void on_written(struct evhttp_connection *connection, void *argument)
{
	struct stream *stream = argument;

	(void)connection;
	stream->is_writing = false;
	visitor_note_activity(stream->visitor);
	send_what_is_owed(stream);
}

static void send_what_is_owed(struct stream *stream)
{
	if (stream->is_writing)
		return;

	struct evbuffer *chunk = allocated(evbuffer_new());

	for (enum topic topic = 0; topic < TOPIC_COUNT; topic++) {
		const struct strbuf *event = &stream->streams->newest[topic];

		if (stream->owes[topic])
			evbuffer_add(chunk, event->data, event->length);
		stream->is_writing |= stream->owes[topic];
		stream->owes[topic] = false;
	}
	if (stream->is_writing)
		evhttp_send_reply_chunk_with_cb(stream->request, chunk, on_written, stream);
	evbuffer_free(chunk);
}

/* Drops the reference. */
static void publish(struct streams *streams, enum topic topic, json_t *json)
{
	static const char *const names[] = { [TOPIC_FRAME] = "frame", [TOPIC_STATE] = "state" };
	struct strbuf *event = &streams->newest[topic];
	struct stream *stream;

	strbuf_clear(event);
	strbuf_printf(event, "event: %s\ndata: ", names[topic]);
	report_json(json, event);
	strbuf_puts(event, "\n\n");
	LIST_FOREACH(stream, &streams->list, link)
	{
		stream->owes[topic] = true;
		send_what_is_owed(stream);
	}
}

static void publish_frame(struct streams *streams)
{
	const struct hub *hub = streams->hub;

	publish(streams, TOPIC_FRAME, http_frame_json(&hub->frame, &hub->config->board.display));
}

static json_t *describe_values(const struct store *store, struct instant now)
{
	json_t *values = store_describe(store, now), *value;
	struct strbuf problem = { 0 };
	size_t i;

	json_array_foreach(values, i, value) {
		const struct source_status *status =
			store_source(store, json_string_value(json_object_get(value, "name")));

		strbuf_clear(&problem);
		if (status && source_problem(status, now.mono, &problem))
			json_object_set_new(value, "problem", json_string(problem.data));
	}
	strbuf_free(&problem);
	return values;
}

static json_t *missing_on_panel(const struct hub *hub, struct instant now)
{
	struct board_status status = board_status(hub->board);

	if (!status.current || status.message_showing || status.menu_open)
		return json_array();
	return why_missing(hub, board_store(hub->board), status.current, now);
}

static void publish_state(void *owner)
{
	struct streams *streams = owner;
	struct hub *hub = streams->hub;
	const struct config *config = hub->config;
	struct instant now = clock_now();

	/* clang-format off */
	publish(streams, TOPIC_STATE, allocated(json_pack("{so so so so so sb}",
		"status", report_status_json(hub),
		"screens", report_screens_json(hub),
		"values", describe_values(board_store(hub->board), now),
		"missing", missing_on_panel(hub, now),
		"pages", web_settings(config)->edit ? json_string(config->pages.tag.text) : json_null(),
		"keys", config->server.remote_actions)));
	/* clang-format on */

	msec rest = (msec)(streams->newest[TOPIC_STATE].length / STATE_BYTES_PER_MSEC);

	streams->state_not_before = now.mono + latest(rest, STATE_REST);
	timer_set(streams->state_timer, now.mono + HEARTBEAT);
}

static void on_notice(void *owner, const struct notice *notice)
{
	struct streams *streams = owner;

	if (notice->kind == NOTICE_FRAME)
		publish_frame(streams);
	else if (notice->kind == NOTICE_SETTLED)
		timer_set_if_sooner(streams->state_timer, streams->state_not_before);
}

static void wake(struct streams *streams)
{
	hub_add_observer(streams->hub, &streams->observer);
	publish_frame(streams);
	streams->state_not_before = 0;
}

static void on_lost(void *holder)
{
	struct stream *stream = holder;
	struct streams *streams = stream->streams;

	LIST_REMOVE(stream, link);
	free(stream);
	if (!LIST_EMPTY(&streams->list))
		return;
	hub_remove_observer(streams->hub, &streams->observer);
	timer_set(streams->state_timer, NEVER);
	for (enum topic topic = 0; topic < TOPIC_COUNT; topic++)
		strbuf_free(&streams->newest[topic]);
}

void streams_serve(const struct exchange *exchange)
{
	struct streams *streams = exchange->streams;
	struct evhttp_request *request = exchange->request;
	struct stream *stream = xcalloc(1, sizeof *stream);

	if (LIST_EMPTY(&streams->list))
		wake(streams);
	*stream = (struct stream){ .streams = streams,
				   .visitor = exchange->visitor,
				   .request = request,
				   .owes[TOPIC_FRAME] = true };
	LIST_INSERT_HEAD(&streams->list, stream, link);
	visitor_hold(exchange->visitor, request, on_lost, stream);
	http_prepare(request, "text/event-stream");
	http_add_header(request, "X-Accel-Buffering", "no"); /* for nginx in front */
	evhttp_send_reply_start(request, HTTP_OK, NULL);
	send_what_is_owed(stream);
	timer_set_if_sooner(streams->state_timer, streams->state_not_before);
}

struct streams *streams_new(struct hub *hub)
{
	struct streams *streams = xcalloc(1, sizeof *streams);

	streams->hub = hub;
	streams->observer = (struct observer){ .notify = on_notice, .owner = streams };
	streams->state_timer = timer_new(hub->events, publish_state, streams);
	LIST_INIT(&streams->list);
	return streams;
}

void streams_free(struct streams *streams)
{
	timer_free(streams->state_timer);
	free(streams);
}
