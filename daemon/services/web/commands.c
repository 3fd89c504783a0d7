/* The paths that stand for commands: those under /v1/ for scripts, and the page's buttons. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/picture.h"
#include "hub/routes.h"
#include "net/line_batch.h"
#include "net/peers.h"
#include "net/time_slice.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "proto/picture.h"
#include "services/web/internal.h"

/* A request to /v1/cmd whose lines are still running. */
struct running_lines {
	struct http_request *request;
	struct line_batch batch;
	struct slice_queue *slices;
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

void serve_status(struct http_request *request)
{
	http_reply_json(request, ask(request->hub, VERB_STATUS, true));
}

void serve_screens(struct http_request *request)
{
	http_reply_json(request, ask(request->hub, VERB_LIST, true));
}

void serve_frame(struct http_request *request)
{
	json_t *rows = ask(request->hub, VERB_GET, false), *row;
	size_t i;

	/* The line protocol puts a bar at each end, so that blanks can be seen. */
	json_array_foreach(rows, i, row)
		json_string_setn(row, json_string_value(row) + 1, json_string_length(row) - 2);
	http_reply_json(request, allocated(json_pack("{so}", "rows", rows)));
}

void serve_frame_svg(struct http_request *request)
{
	struct strbuf pixels = { 0 }, svg = { 0 };
	struct frame frame;

	board_free_dry_run(board_dry_run(request->hub->board, clock_now(), &frame));
	report_rows(&frame, "", true, &pixels);
	svg_draw_panel(strbuf_text(&pixels), frame.light, &svg);
	http_reply(request, HTTP_OK, "image/svg+xml", strbuf_text(&svg), svg.length);
	strbuf_free(&pixels);
	strbuf_free(&svg);
}

void serve_topic(struct http_request *request)
{
	struct error error;

	hub_count_command(request->hub);
	if (hub_deliver(request->hub, request->rest, http_body_bytes(request),
			http_body_size(request), &error)) {
		http_reply_text(request, HTTP_OK, &(struct strbuf){ 0 });
		return;
	}
	hub_count_refusal(request->hub);
	http_refuse_for(request, &error);
}

static void free_lines(void *holder)
{
	struct running_lines *lines = holder;

	slice_queue_leave(lines->slices, &lines->waiter);
	line_batch_free(&lines->batch);
	free(lines);
}

static void run_slice(void *owner)
{
	struct running_lines *lines = owner;
	struct http_request *request = lines->request;
	struct line_batch *batch = &lines->batch;
	struct error error;
	bool ok = line_batch_run_slice(batch, request->hub, &error);

	if (batch->has_lines) {
		server_note_activity(request);
		slice_queue_join(lines->slices, &lines->waiter);
		return;
	}

	int status = ok ? HTTP_OK : http_status_for(error.code);

	if (!ok)
		hub_close_reply(request->hub, &error, &batch->reply);
	http_reply_text(request, batch->refused ? http_status_for(batch->first_refusal) : status,
			&batch->reply);
	free_lines(lines);
}

/* The lines run in time slices, so that many of them do not hold up the loop. */
void serve_lines(struct http_request *request)
{
	struct error error;
	char *text = route_decode(http_body_bytes(request), http_body_size(request), &error);

	if (!text) {
		http_refuse_for(request, &error);
		return;
	}

	struct running_lines *lines = xcalloc(1, sizeof *lines);

	lines->request = request;
	lines->slices = peer_pool_slices(request->web->context.peers);
	lines->batch.sender = SENDER_NETWORK;
	lines->waiter = (struct slice_waiter){ .run_slice = run_slice, .owner = lines };
	line_batch_add(&lines->batch, text, strlen(text));
	free(text);
	server_hold(request, free_lines, lines);
	slice_queue_join(lines->slices, &lines->waiter);
}

static bool read_key(const char *name, struct command *command, struct error *error)
{
	command->flag = true; /* a person has pressed it */
	for (command->key = 0; navigation_key_names[command->key]; command->key++)
		if (strcmp(name, navigation_key_names[command->key]) == 0)
			return true;
	return refuse(error, "there is no such key; use up, down, enter or back");
}

/* The body is the command's one argument, and is never parsed for options. */
static bool read_argument(const char *body, struct command *command, struct error *error)
{
	switch (command->verb) {
	case VERB_SAY:
		command->text = body;
		return *body || command_refuse_usage(command->verb, "missing", "TEXT", error);
	case VERB_SHOW:
		command->name = body;
		return check_name(body, error);
	case VERB_KEY:
		return read_key(body, command, error);
	default:
		return true;
	}
}

static void run_control(struct http_request *request, enum verb verb)
{
	struct command command = { .verb = verb };
	struct strbuf reply = { 0 };
	struct error error;
	char *body = http_body_text(request);
	bool ok = read_argument(body, &command, &error) &&
		  hub_run(request->hub, SENDER_NETWORK, &command, NULL, &error);

	hub_close_reply(request->hub, ok ? NULL : &error, &reply);
	http_reply_text(request, ok ? HTTP_OK : HTTP_BADREQUEST, &reply);
	strbuf_free(&reply);
	free(body);
}

void serve_control(struct http_request *request)
{
	static const enum verb verbs[] = { VERB_SAY,  VERB_SHOW, VERB_DISMISS, VERB_NEXT,
					   VERB_PREV, VERB_HOLD, VERB_RESUME,  VERB_KEY };

	for (size_t i = 0; i < ARRAY_LEN(verbs); i++) {
		if (strcmp(request->rest, command_specs[verbs[i]].name) == 0) {
			run_control(request, verbs[i]);
			return;
		}
	}
	http_refuse(request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
		    "the web view has no such control; post other commands to /v1/cmd");
}
