/* The paths of the web view. endpoints[] has the methods, access and body size of each, and the
 * function that answers. Those for files and commands are here; docs/http.md describes /v1/. */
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
#include "services/web/editor/editor.h"

#include "page.inc"

static void serve_file(struct http_request *request)
{
	const char *path = strcmp(request->path, "/") == 0 ? "/index.html" : request->path;

	for (const struct file *file = files; file < files + ARRAY_LEN(files); file++) {
		if (strcmp(file->path, path) == 0) {
			http_reply(request, HTTP_OK, file->type, contents + file->offset,
				   file->size);
			return;
		}
	}
	http_refuse(request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
		    "there is no such page; the web view is at /");
}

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

static void serve_status(struct http_request *request)
{
	http_reply_json(request, ask(request->hub, VERB_STATUS, true));
}

static void serve_screens(struct http_request *request)
{
	http_reply_json(request, ask(request->hub, VERB_LIST, true));
}

static void serve_frame(struct http_request *request)
{
	json_t *rows = ask(request->hub, VERB_GET, false), *row;
	size_t i;

	/* The line protocol puts a bar at each end, so that blanks can be seen. */
	json_array_foreach(rows, i, row)
		json_string_setn(row, json_string_value(row) + 1, json_string_length(row) - 2);
	http_reply_json(request, allocated(json_pack("{so}", "rows", rows)));
}

static void serve_frame_svg(struct http_request *request)
{
	AUTO(strbuf) pixels = { 0 }, svg = { 0 };
	struct frame frame;

	board_free_dry_run(board_dry_run(request->hub->board, clock_now(), &frame));
	report_rows(&frame, "", true, &pixels);
	svg_draw_panel(strbuf_text(&pixels), frame.light, &svg);
	http_reply(request, HTTP_OK, "image/svg+xml", strbuf_text(&svg), svg.length);
}

static void serve_topic(struct http_request *request)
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
static void serve_lines(struct http_request *request)
{
	struct error error;
	AUTO_FREE char *text =
		route_decode(http_body_bytes(request), http_body_size(request), &error);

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
	AUTO(strbuf) reply = { 0 };
	struct error error;
	AUTO_FREE char *body = http_body_text(request);
	bool ok = read_argument(body, &command, &error) &&
		  hub_run(request->hub, SENDER_NETWORK, &command, NULL, &error);

	hub_close_reply(request->hub, ok ? NULL : &error, &reply);
	http_reply_text(request, ok ? HTTP_OK : HTTP_BADREQUEST, &reply);
}

/* /api/COMMAND, for the page's buttons. */
static void serve_control(struct http_request *request)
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

enum {
	GET = EVHTTP_REQ_GET,
	READ = EVHTTP_REQ_GET | EVHTTP_REQ_HEAD,
	POST = EVHTTP_REQ_POST,
	PUT = EVHTTP_REQ_PUT,
};

/* The page's own files are open to all: they hold no data, and are needed to ask for the token. */
enum access { TO_ALL, WITH_TOKEN, WITH_EDIT };
enum { SMALL = 32 * 1024, LARGE = MAX_BODY_BYTES, ANY = MAX_READ_BYTES };

/* Earlier paths win, and a * matches any text. A path may have a row for each method. The paths
 * under /v1/ must keep working; those under /api/ serve only the page of the same release. */
/* clang-format off */
static const struct endpoint {
	const char *path;
	unsigned methods;
	enum access access;
	size_t max_body;
	void (*serve)(struct http_request *request);
} endpoints[] = {
	{ "/v1/status",    READ, WITH_TOKEN, SMALL, serve_status },
	{ "/v1/screens",   READ, WITH_TOKEN, SMALL, serve_screens },
	{ "/v1/frame",     READ, WITH_TOKEN, SMALL, serve_frame },
	{ "/v1/frame.svg", READ, WITH_TOKEN, SMALL, serve_frame_svg },
	{ "/v1/pages",     READ, WITH_EDIT,  SMALL, serve_get_pages },
	{ "/v1/pages",     PUT,  WITH_EDIT,  LARGE, serve_put_pages },
	{ "/v1/cmd",       POST, WITH_TOKEN, LARGE, serve_lines },
	{ "/v1/*",         POST, WITH_TOKEN, LARGE, serve_topic },
	{ "/api/events",   GET,  WITH_TOKEN, SMALL, serve_events },
	{ "/api/preview",  POST, WITH_TOKEN, SMALL, serve_preview },
	{ "/api/pages",    GET,  WITH_EDIT,  SMALL, serve_get_entries },
	{ "/api/pages",    PUT,  WITH_EDIT,  ANY,   serve_put_entries },
	{ "/api/split",    POST, WITH_EDIT,  LARGE, serve_split },
	{ "/api/ready",    GET,  WITH_EDIT,  SMALL, serve_ready_pages },
	{ "/api/search/*", POST, WITH_EDIT,  SMALL, serve_search },
	{ "/api/*",        POST, WITH_TOKEN, SMALL, serve_control },
	{ "*",             READ, TO_ALL,     SMALL, serve_file },
};
/* clang-format on */

static const struct endpoint *find(const char *path)
{
	for (const struct endpoint *endpoint = endpoints;; endpoint++) {
		size_t length = strcspn(endpoint->path, "*");

		if (strncmp(path, endpoint->path, length + !endpoint->path[length]) == 0)
			return endpoint;
	}
}

static void refuse_method(struct http_request *request, unsigned methods)
{
	static const struct {
		unsigned method;
		char name[5];
	} names[] = {
		{ GET, "GET" }, { EVHTTP_REQ_HEAD, "HEAD" }, { POST, "POST" }, { PUT, "PUT" }
	};
	AUTO(strbuf) allowed = { 0 };

	for (size_t i = 0; i < ARRAY_LEN(names); i++)
		if (methods & names[i].method)
			strbuf_printf(&allowed, "%s%s", allowed.length ? ", " : "", names[i].name);
	http_add_header(request, "Allow", allowed.data);
	http_refuse(request, HTTP_BADMETHOD, ERROR_UNSUPPORTED,
		    "this method does not apply here; use %s", allowed.data);
}

/* The page gives each change a deadline, on the clock of events.c. A request can wait in a broken
 * link for minutes, and must not switch a light when the link comes back. */
static bool is_late(const struct http_request *request)
{
	const char *deadline = http_header(request, "Lcdmux-Deadline");

	return deadline && clock_mono() > strtoll(deadline, NULL, 10);
}

/* Whether it is like POST /v1/var/t?22. The query was meant as the value, and the empty body would
 * remove the variable. */
static bool has_query_for_body(const struct http_request *request)
{
	const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(request->raw));

	return evhttp_request_get_command(request->raw) & (POST | PUT) && query && *query &&
	       !http_body_size(request);
}

static void serve(const struct endpoint *endpoint, struct http_request *request)
{
	request->rest = request->path + strcspn(endpoint->path, "*");
	if (endpoint->access == WITH_EDIT && !web_settings(request->hub->config)->edit)
		http_refuse(request, STATUS_FORBIDDEN, ERROR_DENIED,
			    "editing is off; add edit = yes under [web]");
	else if (http_body_size(request) > endpoint->max_body)
		http_refuse(request, HTTP_ENTITYTOOLARGE, ERROR_TOO_LONG,
			    "the body is past the limit of %zu KiB; send less",
			    endpoint->max_body / 1024);
	else if (has_query_for_body(request))
		http_refuse(request, HTTP_BADREQUEST, ERROR_BAD_ARGUMENT,
			    "a query is not read; send the value as the body, as in: curl -d 22 "
			    "http://HOST:4479/v1/var/t");
	else if (is_late(request))
		http_refuse(request, STATUS_CONFLICT, ERROR_DENIED,
			    "this reached the daemon too late, so it was not done; try again");
	else
		endpoint->serve(request);
}

void endpoints_serve(struct http_request *request)
{
	const struct endpoint *first = find(request->path);
	unsigned methods = 0;

	if (!access_check(request, first->access == TO_ALL))
		return;
	if (first->serve == serve_topic && !route_find(request->path + strlen("/v1/"))) {
		http_refuse(request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
			    "there is no such path; try POST /v1/say, /v1/screen/NAME or "
			    "/v1/var/NAME, or GET /v1/status");
		return;
	}
	for (const struct endpoint *row = first;
	     row < endpoints + ARRAY_LEN(endpoints) && strcmp(row->path, first->path) == 0; row++) {
		if (row->methods & evhttp_request_get_command(request->raw)) {
			serve(row, request);
			return;
		}
		methods |= row->methods;
	}
	refuse_method(request, methods);
}
