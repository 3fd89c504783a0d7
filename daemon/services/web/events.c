/* Keeps each open page current, with server-sent events:
 *
 *   frame   what the panel shows
 *   state   the status, screens, values, causes of missing values, the tag of the saved pages, and
 *           whether keys are allowed
 *   clock   the monotonic time in milliseconds. It follows every other event, and comes at least
 *           once a second. The page tells by it that its picture is current, and sets deadlines.
 *   poll    ends a reply that is not kept open; the page then asks again
 *
 * An event replaces the last of its kind, so a slow reader simply misses some. */
#include <event2/buffer.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/timer.h"
#include "hub/report.h"
#include "proto/base/alloc.h"
#include "services/web/internal.h"
#include "store/status.h"

#define HEARTBEAT SECOND

/* Ages and counters change without a notice, so the state is sent at least this often. */
#define STATE_REFRESH (10 * SECOND)

/* A browser opens at most six connections to a host, for all its windows together. Some must stay
 * free for keys and previews, so further windows poll. */
enum { MAX_STREAMS_PER_BROWSER = 3 };

/* The state is costly to gather, so there is a pause after each, which grows with its size. */
enum { MIN_STATE_PAUSE = 250, STATE_BYTES_PER_MSEC = 100 };

enum event_kind { EVENT_FRAME, EVENT_STATE, EVENT_COUNT };

struct stream {
	TAILQ_ENTRY(stream) link;
	struct http_request *request;
	bool unsent[EVENT_COUNT];
	bool is_writing;
};

/* What the open streams share. The first one makes it and the last one frees it, so the daemon does
 * no work for a page that nobody looks at. */
struct event_streams {
	struct hub *hub;
	TAILQ_HEAD(stream_list, stream) list;
	struct observer observer;
	struct strbuf newest[EVENT_COUNT];
	struct timer *state_timer, *heartbeat;
	msec state_not_before;
};

static void add_clock(struct evbuffer *out)
{
	evbuffer_add_printf(out, "event: clock\ndata: %lld\n\n", (long long)clock_mono());
}

static void on_written(struct evhttp_connection *connection, void *argument);

/* Sends the events that the stream has not had yet, and the clock. */
static void send_unsent(struct stream *stream)
{
	if (stream->is_writing)
		return;

	struct evbuffer *chunk = allocated(evbuffer_new());

	for (enum event_kind kind = 0; kind < EVENT_COUNT; kind++) {
		const struct strbuf *event = &stream->request->web->streams->newest[kind];

		if (stream->unsent[kind])
			evbuffer_add(chunk, event->data, event->length);
		stream->unsent[kind] = false;
	}
	add_clock(chunk);
	stream->is_writing = true;
	evhttp_send_reply_chunk_with_cb(stream->request->raw, chunk, on_written, stream);
	evbuffer_free(chunk);
}

static void on_written(struct evhttp_connection *connection, void *argument)
{
	struct stream *stream = argument;

	(void)connection;
	stream->is_writing = false;
	server_note_activity(stream->request);
	if (stream->unsent[EVENT_FRAME] || stream->unsent[EVENT_STATE])
		send_unsent(stream);
}

static void on_heartbeat(void *owner)
{
	struct event_streams *streams = owner;
	struct stream *stream;

	TAILQ_FOREACH(stream, &streams->list, link)
		send_unsent(stream);
	timer_set(streams->heartbeat, clock_mono() + HEARTBEAT);
}

/* Sends the event to every stream, and drops the reference. */
static void publish(struct event_streams *streams, enum event_kind kind, json_t *json)
{
	static const char *const names[] = { [EVENT_FRAME] = "frame", [EVENT_STATE] = "state" };
	struct strbuf *event = &streams->newest[kind];
	struct stream *stream;

	strbuf_clear(event);
	strbuf_printf(event, "event: %s\ndata: ", names[kind]);
	report_json(json, event);
	strbuf_puts(event, "\n\n");
	TAILQ_FOREACH(stream, &streams->list, link) {
		stream->unsent[kind] = true;
		send_unsent(stream);
	}
}

json_t *frame_as_json(const struct frame *frame, const struct capabilities *display)
{
	static const char *const cursors[] = {
		[CURSOR_OFF] = "off", [CURSOR_UNDERLINE] = "underline", [CURSOR_BLOCK] = "block"
	};
	AUTO(strbuf) text = { 0 }, pixels = { 0 };

	report_rows(frame, "", false, &text);
	report_rows(frame, "", true, &pixels);

	/* clang-format off */
	return allocated(json_pack("{si si si si sb so so ss ss s{ss si si}}",
		"cols", frame->cols,
		"rows", frame->rows,
		"width", frame->width,
		"height", frame->height,
		"light", frame_is_lit(frame),
		"brightness", display->can_dim ? json_integer(frame->brightness) : json_null(),
		"color", display->has_color ? json_sprintf("#%06x", frame->color) : json_null(),
		"text", strbuf_text(&text),
		"pixels", strbuf_text(&pixels),
		"cursor", "style", cursors[frame->cursor.style],
			  "row", frame->cursor.row, "col", frame->cursor.col));
	/* clang-format on */
}

static void publish_frame(struct event_streams *streams)
{
	const struct hub *hub = streams->hub;

	publish(streams, EVENT_FRAME, frame_as_json(&hub->frame, &hub->config->board.display));
}

static json_t *describe_values(const struct store *store, struct instant now)
{
	json_t *values = store_describe(store, now), *value;
	size_t i;

	json_array_foreach(values, i, value) {
		const struct source_status *status =
			store_source(store, json_string_value(json_object_get(value, "name")));
		AUTO(strbuf) problem = { 0 };

		if (status && source_problem(status, now.mono, &problem))
			json_object_set_new(value, "problem", json_string(problem.data));
	}
	return values;
}

static json_t *missing_on_panel(const struct hub *hub, struct instant now)
{
	struct board_status status = board_status(hub->board);

	if (status.menu_open)
		return why_missing_in_menu(hub);
	if (!status.current || status.message_showing)
		return json_array();
	return why_missing(hub, board_store(hub->board), status.current, now);
}

static void publish_state(void *owner)
{
	struct event_streams *streams = owner;
	struct hub *hub = streams->hub;
	const struct config *config = hub->config;
	struct instant now = clock_now();

	/* clang-format off */
	publish(streams, EVENT_STATE, allocated(json_pack("{so so so so so sb}",
		"status", report_status_json(hub),
		"screens", report_screens_json(hub),
		"values", describe_values(board_store(hub->board), now),
		"missing", missing_on_panel(hub, now),
		"pages", web_settings(config)->edit ? json_string(config->pages.tag.text) : json_null(),
		"keys", config->server.remote_actions)));
	/* clang-format on */

	msec pause = (msec)(streams->newest[EVENT_STATE].length / STATE_BYTES_PER_MSEC);

	streams->state_not_before = now.mono + latest(pause, MIN_STATE_PAUSE);
	timer_set(streams->state_timer, now.mono + STATE_REFRESH);
}

static void on_notice(void *owner, const struct notice *notice)
{
	struct event_streams *streams = owner;

	if (notice->kind == NOTICE_FRAME)
		publish_frame(streams);
	else if (notice->kind == NOTICE_COMPOSED)
		timer_set_if_sooner(streams->state_timer, streams->state_not_before);
}

static struct event_streams *event_streams_new(struct hub *hub)
{
	struct event_streams *streams = xcalloc(1, sizeof *streams);

	streams->hub = hub;
	streams->observer = (struct observer){ .notify = on_notice, .owner = streams };
	streams->state_timer = timer_new(hub->events, publish_state, streams);
	streams->heartbeat = timer_new(hub->events, on_heartbeat, streams);
	TAILQ_INIT(&streams->list);
	hub_add_observer(hub, &streams->observer);
	publish_frame(streams);
	timer_set(streams->heartbeat, clock_mono() + HEARTBEAT);
	return streams;
}

static void event_streams_free(struct event_streams *streams)
{
	hub_remove_observer(streams->hub, &streams->observer);
	timer_free(streams->state_timer);
	timer_free(streams->heartbeat);
	for (enum event_kind kind = 0; kind < EVENT_COUNT; kind++)
		strbuf_free(&streams->newest[kind]);
	free(streams);
}

static void on_lost(void *holder)
{
	struct stream *stream = holder;
	struct web *web = stream->request->web;

	TAILQ_REMOVE(&web->streams->list, stream, link);
	free(stream);
	if (TAILQ_EMPTY(&web->streams->list)) {
		event_streams_free(web->streams);
		web->streams = NULL;
	}
}

/* The windows of one browser send the same random text in this header. */
static int count_streams_of_browser(const struct http_request *request)
{
	const char *browser = http_header(request, "Lcdmux-Browser");
	const struct stream *stream;
	int count = 0;

	TAILQ_FOREACH(stream, &request->web->streams->list, link) {
		const char *other = http_header(stream->request, "Lcdmux-Browser");

		count += browser && other && strcmp(browser, other) == 0;
	}
	return count;
}

/* Other streams are open, so the newest events are current. */
static void answer_poll(struct http_request *request)
{
	const struct strbuf *newest = request->web->streams->newest;
	struct evbuffer *body = evhttp_request_get_output_buffer(request->raw);

	for (enum event_kind kind = 0; kind < EVENT_COUNT; kind++)
		evbuffer_add(body, strbuf_text(&newest[kind]), newest[kind].length);
	add_clock(body);
	evbuffer_add_printf(body, "event: poll\ndata: true\n\n");
	server_send_reply(request, HTTP_OK);
}

static void open_stream(struct http_request *request)
{
	struct event_streams *streams = request->web->streams;
	struct stream *stream = xcalloc(1, sizeof *stream);

	*stream = (struct stream){ .request = request, .unsent[EVENT_FRAME] = true };
	TAILQ_INSERT_HEAD(&streams->list, stream, link);
	server_hold(request, on_lost, stream);
	http_add_header(request, "X-Accel-Buffering", "no"); /* for nginx in front */
	evhttp_send_reply_start(request->raw, HTTP_OK, NULL);
	send_unsent(stream);
	timer_set_if_sooner(streams->state_timer, streams->state_not_before);
}

void serve_events(struct http_request *request)
{
	if (!request->web->streams)
		request->web->streams = event_streams_new(request->hub);
	http_add_common_headers(request, "text/event-stream");
	if (count_streams_of_browser(request) < MAX_STREAMS_PER_BROWSER)
		open_stream(request);
	else
		answer_poll(request);
}
