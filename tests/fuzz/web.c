/* The input is requests to the web view, with a form feed between them. Each is "METHOD URI", lines
 * of headers, a blank line and a body. libevent's own parsing is left out, and so is the disk. */
#include <event2/buffer.h>
#include <event2/event.h>
#include <event2/http.h>
#include <event2/http_struct.h>
#include <stdlib.h>
#include <string.h>

#include "host/job.h"
#include "net/peers.h"
#include "proto/base/alloc.h"
#include "services/web/editor/editor.h"
#include "tests/fuzz/stage.h"

extern const struct service web_service;

static const char config_text[] =
	"[server]\nstate_file = state\nremote_actions = yes\n"
	"[web]\nlisten = 127.0.0.1:4479\nedit = yes\nnames = lcd.home.arpa\n"
	"[mqtt]\nhost = broker\n[source a]\ntopic = a\n[screen fixed]\nrow1 = {{ a }}\n";

/* What has become of the current request. */
static struct outcome {
	int replies;
	void (*lost)(void *holder);
	void *holder;
} outcome;

/* These take the place of services/web/server.c and host/job.c. */

struct http_server *server_new(struct web *web)
{
	return (struct http_server *)web; /* anything but NULL */
}

void server_free(struct http_server *server)
{
	(void)server;
}

bool server_claim(struct http_server *server, const struct listen_settings *settings,
		  struct error *error)
{
	(void)server, (void)settings, (void)error;
	return true;
}

void server_recheck(struct http_server *server)
{
	(void)server;
}

void server_hold(struct http_request *request, void (*lost)(void *holder), void *holder)
{
	(void)request;
	outcome.lost = lost;
	outcome.holder = holder;
}

void server_postpone(struct http_request *request, msec until)
{
	(void)request, (void)until;
	stage_fail("with one request at a time, none has to wait", __FILE__, __LINE__);
}

void server_note_activity(struct http_request *request)
{
	(void)request;
}

void server_send_reply(struct http_request *request, int status)
{
	struct evbuffer *body = request->raw->output_buffer;
	size_t length = evbuffer_get_length(body);
	const char *bytes = length ? (const char *)evbuffer_pullup(body, -1) : "";
	const char *type = evhttp_find_header(request->raw->output_headers, "Content-Type");

	require(type && status >= HTTP_OK && status < HTTP_INTERNAL);
	if (length && strcmp(type, "application/json") == 0) {
		json_t *json = json_loadb(bytes, length, JSON_ALLOW_NUL, NULL);

		require(json && (status == HTTP_OK || string_member(json, "error")));
		json_decref(json);
	}
	outcome.replies++;
	outcome.lost = NULL;
}

struct job {
	void (*done)(void *data);
	void *data;
	struct job *next;
};

static struct job *jobs; /* each ends after the request, without having done its work */

struct job *job_start(struct event_base *events, void (*work)(void *data), void (*done)(void *data),
		      void *data, struct error *error)
{
	struct job *job = xcalloc(1, sizeof *job);

	(void)events, (void)work, (void)error;
	*job = (struct job){ done, data, jobs };
	return jobs = job;
}

static void end_jobs(void)
{
	while (jobs) {
		struct job job = *jobs;

		free(jobs);
		jobs = job.next;
		job.done(job.data);
	}
}

void job_interrupt(struct job *job)
{
	(void)job;
}

void job_finish(struct job *job)
{
	(void)job;
}

void job_abandon(struct job *job, void (*discard)(void *data))
{
	job->done = discard;
}

_Noreturn void job_exit(int status)
{
	exit(status);
}

/* Finds one value, whose payload and value template are the words that were searched for. */
static json_t *search_echo(void *self, const struct search_request *request, struct error *error)
{
	json_t *item = allocated(json_pack("{ss ss}", "topic", "t", "payload", request->words));

	(void)self, (void)error;
	if (request->kind == SEARCH_SENSORS) {
		json_object_set_new(item, "value_template", json_string(request->words));
		item = json_pack("{so}", "source", item);
	}
	return allocated(json_pack("{s[o] si}", "items", item, "more", 0));
}

static void *create_echo(struct service_context context)
{
	(void)context;
	return NULL;
}

static const struct service echo_service = {
	.name = "echo",
	.create = create_echo,
	.destroy = free,
	.requests.search = { [SEARCH_TOPICS] = search_echo, [SEARCH_SENSORS] = search_echo },
};

/* For evhttp_request_free(); NULL if libevent would refuse the URI. */
static struct evhttp_request *parse_request(const char *bytes, size_t length)
{
	const char *blank = memmem(bytes, length, "\n\n", 2);
	size_t head_length = blank ? (size_t)(blank - bytes) : length;
	char *head = xstrndup(bytes, head_length), *lines = head, *uri = strsep(&lines, "\n");
	const char *method = strsep(&uri, " ");
	struct evhttp_request *raw = allocated(evhttp_request_new(NULL, NULL));

	raw->type = strcmp(method, "POST") == 0	  ? EVHTTP_REQ_POST
		    : strcmp(method, "PUT") == 0  ? EVHTTP_REQ_PUT
		    : strcmp(method, "HEAD") == 0 ? EVHTTP_REQ_HEAD
						  : EVHTTP_REQ_GET;
	raw->uri_elems = evhttp_uri_parse_with_flags(uri ? uri : "", EVHTTP_URI_NONCONFORMANT);
	while (lines) {
		char *value = strsep(&lines, "\n");
		const char *name = strsep(&value, ":");

		if (value)
			evhttp_add_header(raw->input_headers, name, value + strspn(value, " "));
	}
	evhttp_add_header(raw->input_headers, "Host", "localhost"); /* an earlier one wins */
	if (blank)
		evbuffer_add(raw->input_buffer, blank + 2, length - head_length - 2);
	free(head);
	if (raw->uri_elems)
		return raw;
	evhttp_request_free(raw);
	return NULL;
}

/* Every request gets exactly one reply, but for a stream, which is held until its client leaves. */
static void serve(struct http_request *request)
{
	const char *path = evhttp_uri_get_path(request->raw->uri_elems);

	outcome = (struct outcome){ 0 };
	request->path = path ? path : "";
	endpoints_serve(request);
	end_jobs();
	event_base_loop(request->hub->events, EVLOOP_NONBLOCK);
	require(outcome.replies == !outcome.lost);
	if (outcome.lost) {
		require(strcmp(request->path, "/api/events") == 0);
		outcome.lost(outcome.holder);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct peer_kind kind = { .quota = QUOTA_WEB };
	struct config_text text = { "web", config_text, sizeof config_text - 1 };
	struct config *config = allocated(config_parse(&text, 1, NULL, &(struct mistakes){ 0 }));
	struct hub *hub = stage_open(config);
	struct service_context context = { hub, peer_pool_new(hub) };
	union address loopback = { .v4 = { .sin_family = AF_INET,
					   .sin_addr.s_addr = htonl(INADDR_LOOPBACK) } };
	struct http_request request = {
		.hub = hub,
		.web = web_service.create(context),
		.peer = peer_admit(context.peers, &kind, -1, &loopback, NULL),
	};

	config->pages.path = xstrdup("pages.conf"); /* as config_load() would set it */
	hub_start_service(context, &echo_service);
	web_service.claim(request.web, config, NULL);
	config_free(config);
	for (size_t at = 0, length; at < size; at += length + 1) {
		const uint8_t *end = memchr(data + at, '\f', size - at);

		length = end ? (size_t)(end - data) - at : size - at;
		request.raw = parse_request((const char *)data + at, length);
		if (request.raw) {
			serve(&request);
			evhttp_request_free(request.raw);
		}
	}
	stage_run(hub, 3);
	web_service.destroy(request.web);
	hub_stop_services(hub);
	peer_free(request.peer);
	peer_pool_free(context.peers);
	stage_close(hub);
	end_jobs();
	return 0;
}
