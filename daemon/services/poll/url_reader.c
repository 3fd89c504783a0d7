/* Fetches a URL, through its redirects. Only connecting takes a thread. */
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <event2/event.h>
#include <stdlib.h>
#include <strings.h>

#include "net/connect.h"
#include "proto/base/alloc.h"
#include "services/poll/http.h"
#include "services/poll/internal.h"

/* Short enough that a host's second address is tried in time. */
#define CONNECT_TIMEOUT (4 * SECOND)

enum { MAX_REDIRECTS = 5 };

struct fetch {
	struct event_base *events;
	struct read_listener listener;
	struct url url;
	char *ca_file;
	char *headers; /* NULL once it has left the first origin */
	int redirects;
	bool has_left_origin;

	struct connect_attempt *attempt; /* until it is connected */
	struct bufferevent *stream;	 /* from then on */
	bool in_tls_handshake;
	struct reply reply;
};

static void disconnect(struct fetch *fetch)
{
	connect_cancel(fetch->attempt);
	if (fetch->stream)
		bufferevent_free(fetch->stream);
	fetch->attempt = NULL;
	fetch->stream = NULL;
	reply_free(&fetch->reply);
}

static void cancel(void *argument)
{
	struct fetch *fetch = argument;

	disconnect(fetch);
	free(fetch->ca_file);
	free(fetch->headers);
	free(fetch);
}

/* Only the host is named, since the rest of a redirect may repeat the query. */
static void name_redirect(const struct fetch *fetch, struct error *error)
{
	if (fetch->has_left_origin)
		error_format(error, error->code, "after a redirect to %s://%s, %s",
			     fetch->url.tls ? "https" : "http", fetch->url.authority, error->text);
}

static void fail(struct fetch *fetch, struct error error)
{
	name_redirect(fetch, &error);
	fetch->listener.ended(fetch->listener.owner,
			      (struct read_result){ .failure = error.text,
						    .was_answered = fetch->reply.status != 0 });
	cancel(fetch);
}

static bool start_connecting(struct fetch *fetch, struct error *error);

static bool is_same_origin(const struct url *a, const struct url *b)
{
	return a->tls == b->tls && a->port == b->port && strcasecmp(a->host, b->host) == 0;
}

static bool follow_redirect(struct fetch *fetch, struct error *error)
{
	struct url next;

	if (++fetch->redirects > MAX_REDIRECTS)
		return refuse(error, "the server redirects more than %d times; check url",
			      MAX_REDIRECTS);
	if (!http_resolve(&fetch->url, fetch->reply.location, &next))
		return refuse(error, "the server redirects to something that is no http or https "
				     "URL; check url");
	if (!is_same_origin(&fetch->url, &next)) {
		fetch->has_left_origin = true;
		replace_text(&fetch->headers, NULL);
	}
	fetch->url = next;
	disconnect(fetch);
	return start_connecting(fetch, error);
}

static const char *advice_for_status(const struct fetch *fetch)
{
	enum { UNAUTHORIZED = 401, FORBIDDEN = 403, TOO_MANY_REQUESTS = 429, SERVER_ERROR = 500 };
	int status = fetch->reply.status;

	if (status == UNAUTHORIZED || status == FORBIDDEN)
		return fetch->has_left_origin
			       ? "the headers are not sent there, so give that as url"
		       : fetch->headers ? "check headers_file"
					: "if it needs a token, put that in headers_file";
	if (status == TOO_MANY_REQUESTS)
		return "raise every";
	return status >= SERVER_ERROR ? "see the server's log" : "check url";
}

static void take_reply(struct fetch *fetch)
{
	enum { SUCCESS = 2, REDIRECT = 3 };
	const struct reply *reply = &fetch->reply;
	struct error error;

	if (reply->status / 100 == SUCCESS) {
		fetch->listener.ended(fetch->listener.owner,
				      (struct read_result){ .payload = &reply->body });
		cancel(fetch);
	} else if (reply->status / 100 != REDIRECT || !reply->location) {
		error_format(&error, ERROR_NOT_FOUND, "the server answered with status %d; %s",
			     reply->status, advice_for_status(fetch));
		fail(fetch, error);
	} else if (!follow_redirect(fetch, &error)) {
		fail(fetch, error);
	}
}

static void on_readable(struct bufferevent *stream, void *argument)
{
	struct fetch *fetch = argument;
	struct error error;
	char bytes[4096];

	for (size_t length; (length = bufferevent_read(stream, bytes, sizeof bytes));) {
		if (!reply_read(&fetch->reply, bytes, length, &error)) {
			fail(fetch, error);
			return;
		}
	}
	if (fetch->reply.part == REPLY_COMPLETE)
		take_reply(fetch);
}

static void on_event(struct bufferevent *stream, short what, void *argument)
{
	struct fetch *fetch = argument;
	struct error error;

	if (what & BEV_EVENT_CONNECTED)
		fetch->in_tls_handshake = false;
	if (!(what & (BEV_EVENT_EOF | BEV_EVENT_ERROR)))
		return;
	if (what & BEV_EVENT_EOF && fetch->reply.part == REPLY_BODY_TO_CLOSE) {
		take_reply(fetch);
		return;
	}
	if (fetch->in_tls_handshake)
		connect_explain_tls(bufferevent_openssl_get_ssl(stream),
				    bufferevent_get_openssl_error(stream), &error);
	else
		error_format(&error, ERROR_NOT_FOUND, "the server closed the connection %s",
			     fetch->reply.status ? "before the end of its reply; see its log"
						 : "without a reply; check the port, and whether "
						   "url needs https://");
	fail(fetch, error);
}

/* Unless its callbacks are deferred, TLS can report the end before the bytes that came with it. */
static struct bufferevent *new_stream(struct event_base *events, int fd, SSL *tls)
{
	return allocated(tls ? bufferevent_openssl_socket_new(
				       events, fd, tls, BUFFEREVENT_SSL_CONNECTING,
				       BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS)
			     : bufferevent_socket_new(events, fd, BEV_OPT_CLOSE_ON_FREE));
}

static void on_connected(void *owner, int fd, SSL *tls)
{
	struct fetch *fetch = owner;
	AUTO(strbuf) request = { 0 };

	fetch->attempt = NULL;
	fetch->in_tls_handshake = tls;
	fetch->stream = new_stream(fetch->events, fd, tls);
	http_write_request(&fetch->url, fetch->headers, &request);
	bufferevent_write(fetch->stream, request.data, request.length);
	bufferevent_setcb(fetch->stream, on_readable, NULL, on_event, fetch);
	bufferevent_enable(fetch->stream, EV_READ | EV_WRITE);
}

static void on_not_connected(void *owner, const struct error *error)
{
	struct fetch *fetch = owner;

	fetch->attempt = NULL;
	fail(fetch, *error);
}

static bool start_connecting(struct fetch *fetch, struct error *error)
{
	struct connect_request request = { .url = &fetch->url,
					   .ca_file = fetch->ca_file,
					   .timeout = CONNECT_TIMEOUT,
					   .if_refused =
						   "check url, and that the server is running",
					   .connected = on_connected,
					   .failed = on_not_connected,
					   .owner = fetch };

	fetch->attempt = connect_start(fetch->events, request, error);
	return fetch->attempt;
}

static void *start(struct event_base *events, const struct source_settings *settings,
		   struct read_listener listener, struct error *error)
{
	struct fetch *fetch = xcalloc(1, sizeof *fetch);

	fetch->events = events;
	fetch->listener = listener;
	fetch->ca_file = xstrdup_or_null(settings->ca_file);
	fetch->headers = xstrdup_or_null(settings->headers);
	url_parse(settings->address, URL_HTTP, &fetch->url);
	if (start_connecting(fetch, error))
		return fetch;
	cancel(fetch);
	return NULL;
}

/* A name look-up cannot be stopped, so it is waited for: starting more would pile up threads. */
static bool time_out(void *argument, struct error *error)
{
	struct fetch *fetch = argument;

	if (fetch->attempt)
		error_format(error, ERROR_NOT_FOUND, CONNECT_NO_ANSWER);
	else
		error_format(error, ERROR_NOT_FOUND, "the server %s in %d s; check url",
			     fetch->reply.status ? "did not end its reply" : "gave no answer",
			     READ_TIMEOUT_SECONDS);
	name_redirect(fetch, error);
	if (fetch->attempt)
		return false;
	cancel(fetch);
	return true;
}

const struct reader url_reader = { start, time_out, cancel };
