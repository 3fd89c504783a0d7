#include "services/web/scripts.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/picture.h"
#include "hub/routes.h"
#include "net/line_batch.h"
#include "net/peers.h"
#include "net/time_slice.h"
#include "proto/base/alloc.h"
#include "proto/picture.h"

/* A request to /v1/cmd whose lines are still running. */
struct running_lines {
	struct exchange exchange;
	struct line_batch batch;
	struct slice_waiter waiter;
};

/* A new reference. None of the questions that are asked here can fail. */
static json_t *ask(struct hub *hub, enum verb verb, bool flag)
{
	struct error impossible;
	json_t *answer;

	hub_run(hub, SENDER_NETWORK, &(struct command){ .verb = verb, .flag = flag }, &answer,
		&impossible);
	return allocated(answer);
}

void scripts_serve_status(const struct exchange *exchange)
{
	http_reply_json(exchange->request, ask(exchange->hub, VERB_STATUS, true));
}

void scripts_serve_screens(const struct exchange *exchange)
{
	http_reply_json(exchange->request, ask(exchange->hub, VERB_LIST, true));
}

void scripts_serve_frame(const struct exchange *exchange)
{
	json_t *rows = ask(exchange->hub, VERB_GET, false), *row;
	size_t i;

	/* The line protocol puts a bar at each end, so that blanks can be seen. */
	json_array_foreach(rows, i, row)
		json_string_setn(row, json_string_value(row) + 1, json_string_length(row) - 2);
	http_reply_json(exchange->request, allocated(json_pack("{so}", "rows", rows)));
}

void scripts_serve_picture(const struct exchange *exchange)
{
	struct strbuf pixels = { 0 }, svg = { 0 };
	struct frame frame;

	board_free_dry_run(board_dry_run(exchange->hub->board, clock_now(), &frame));
	report_rows(&frame, "", true, &pixels);
	svg_draw_panel(strbuf_text(&pixels), frame.light, &svg);
	http_reply(exchange->request, HTTP_OK, "image/svg+xml", strbuf_text(&svg), svg.length);
	strbuf_free(&pixels);
	strbuf_free(&svg);
}

void scripts_serve_topic(const struct exchange *exchange)
{
	struct evhttp_request *request = exchange->request;
	struct error error;

	hub_count_command(exchange->hub);
	if (hub_deliver(exchange->hub, exchange->rest, http_body_bytes(request),
			http_body_size(request), &error)) {
		http_reply(request, HTTP_OK, PLAIN_TEXT, "", 0);
		return;
	}
	hub_count_refusal(exchange->hub);
	http_refuse_for(request, &error);
}

static void free_lines(void *holder)
{
	struct running_lines *lines = holder;

	slice_queue_leave(peer_pool_slices(lines->exchange.peers), &lines->waiter);
	line_batch_free(&lines->batch);
	free(lines);
}

static void run_slice(void *owner)
{
	struct running_lines *lines = owner;
	const struct exchange *exchange = &lines->exchange;
	struct line_batch *batch = &lines->batch;
	struct error error;
	bool ok = line_batch_run_slice(batch, exchange->hub, &error);

	if (batch->has_lines) {
		visitor_note_activity(exchange->visitor);
		slice_queue_join(peer_pool_slices(exchange->peers), &lines->waiter);
		return;
	}

	int status = ok ? HTTP_OK : http_status_for(error.code);

	if (!ok)
		hub_close_reply(exchange->hub, &error, &batch->reply);
	visitor_stop_holding(exchange->visitor);
	http_reply(exchange->request,
		   batch->refused ? http_status_for(batch->first_refusal) : status, PLAIN_TEXT,
		   strbuf_text(&batch->reply), batch->reply.length);
	free_lines(lines);
}

void scripts_serve_lines(const struct exchange *exchange)
{
	struct evhttp_request *request = exchange->request;
	struct error error;
	char *text = route_decode(http_body_bytes(request), http_body_size(request), &error);

	if (!text) {
		http_refuse_for(request, &error);
		return;
	}

	struct running_lines *lines = xcalloc(1, sizeof *lines);

	lines->exchange = *exchange;
	lines->batch.sender = SENDER_NETWORK;
	lines->waiter = (struct slice_waiter){ .run_slice = run_slice, .owner = lines };
	line_batch_add(&lines->batch, text, strlen(text));
	free(text);
	visitor_hold(exchange->visitor, request, free_lines, lines);
	slice_queue_join(peer_pool_slices(exchange->peers), &lines->waiter);
}
