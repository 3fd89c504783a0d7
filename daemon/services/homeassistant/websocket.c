#include "services/homeassistant/websocket.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <event2/event.h>
#include <malloc.h>
#include <openssl/err.h>
#include <stdlib.h>
#include <string.h>
#include <wslay/wslay.h>

#include "host/clock.h"
#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "services/homeassistant/upgrade.h"

#define CLOSED "it closed the connection"

enum { LARGE_MESSAGE_BYTES = 16 * 1024 };

struct websocket {
	struct websocket_listener listener;
	struct bufferevent *stream;
	bool in_tls_handshake;
	struct upgrade upgrade;
	wslay_event_context_ptr framing; /* NULL until the upgrade is through */
	msec last_heard;

	/* Collected here, since wslay would hold a long message twice. */
	struct strbuf message;
	bool in_control_frame;
	struct error failure; /* found inside wslay, and told once that has returned */
};

static ssize_t read_bytes(wslay_event_context_ptr framing, uint8_t *bytes, size_t room, int flags,
			  void *argument)
{
	struct websocket *websocket = argument;
	size_t length = bufferevent_read(websocket->stream, bytes, room);

	(void)flags;
	if (length)
		return (ssize_t)length;
	wslay_event_set_error(framing, WSLAY_ERR_WOULDBLOCK);
	return -1;
}

static ssize_t write_bytes(wslay_event_context_ptr framing, const uint8_t *bytes, size_t length,
			   int flags, void *argument)
{
	struct websocket *websocket = argument;

	(void)framing, (void)flags;
	return bufferevent_write(websocket->stream, bytes, length) == 0 ? (ssize_t)length : -1;
}

static int make_mask(wslay_event_context_ptr framing, uint8_t *mask, size_t length, void *argument)
{
	(void)framing, (void)argument;
	arc4random_buf(mask, length);
	return 0;
}

static void on_frame(wslay_event_context_ptr framing,
		     const struct wslay_event_on_frame_recv_start_arg *frame, void *argument)
{
	struct websocket *websocket = argument;

	/* Noted here, since wslay takes a newer code, such as 1012 for a restart, for a fault. */
	if (frame->opcode == WSLAY_CONNECTION_CLOSE)
		error_format(&websocket->failure, ERROR_NOT_FOUND, CLOSED);
	websocket->in_control_frame = wslay_is_ctrl_frame(frame->opcode);
	if (websocket->in_control_frame ||
	    frame->payload_length <= MAX_WEBSOCKET_MESSAGE_BYTES - websocket->message.length)
		return;
	error_format(&websocket->failure, ERROR_TOO_LONG,
		     "it sent a message over the limit of %d MiB; name entities in quotes, so "
		     "that not all are fetched",
		     MAX_WEBSOCKET_MESSAGE_BYTES / (1024 * 1024));
	wslay_event_shutdown_read(framing);
}

static void on_chunk(wslay_event_context_ptr framing,
		     const struct wslay_event_on_frame_recv_chunk_arg *chunk, void *argument)
{
	struct websocket *websocket = argument;

	(void)framing;
	if (!websocket->in_control_frame && chunk->data_length)
		strbuf_add(&websocket->message, (const char *)chunk->data, chunk->data_length);
}

static void on_message(wslay_event_context_ptr framing,
		       const struct wslay_event_on_msg_recv_arg *message, void *argument)
{
	struct websocket *websocket = argument;
	struct strbuf *text = &websocket->message;

	if (wslay_is_ctrl_frame(message->opcode) || *websocket->failure.text)
		return;
	if (message->opcode != WSLAY_TEXT_FRAME ||
	    !websocket->listener.message(websocket->listener.owner, strbuf_text(text), text->length,
					 &websocket->failure))
		wslay_event_shutdown_read(framing);
	strbuf_clear(text);
	if (text->room > LARGE_MESSAGE_BYTES) {
		strbuf_free(text);
		malloc_trim(0);
	}
}

static bool read_upgrade(struct websocket *websocket)
{
	static const struct wslay_event_callbacks callbacks = {
		.recv_callback = read_bytes,
		.send_callback = write_bytes,
		.genmask_callback = make_mask,
		.on_frame_recv_start_callback = on_frame,
		.on_frame_recv_chunk_callback = on_chunk,
		.on_msg_recv_callback = on_message,
	};
	struct evbuffer *input = bufferevent_get_input(websocket->stream);
	char *reply = xcalloc(MAX_UPGRADE_REPLY_BYTES + 1, 1);
	size_t length;

	evbuffer_copyout(input, reply, MAX_UPGRADE_REPLY_BYTES);

	bool sound = upgrade_check(&websocket->upgrade, reply, &length, &websocket->failure);

	free(reply);
	if (!sound || !length)
		return sound;
	evbuffer_drain(input, length);
	if (wslay_event_context_client_init(&websocket->framing, &callbacks, websocket) != 0)
		abort();
	wslay_event_config_set_no_buffering(websocket->framing, 1);
	return true;
}

static bool read_frames(struct websocket *websocket)
{
	wslay_event_context_ptr framing = websocket->framing;
	bool sound = wslay_event_recv(framing) == 0 && wslay_event_send(framing) == 0;

	if (*websocket->failure.text)
		return false;
	if (!sound || !wslay_event_get_read_enabled(framing))
		return refuse(&websocket->failure,
			      "it sent a malformed WebSocket frame; check url and any proxy");
	return true;
}

/* A server that asks and never reads would otherwise fill our memory with answers. */
static bool check_backlog(struct websocket *websocket)
{
	return (evbuffer_get_length(bufferevent_get_input(websocket->stream)) <
			MAX_UPGRADE_REPLY_BYTES &&
		evbuffer_get_length(bufferevent_get_output(websocket->stream)) <
			MAX_WEBSOCKET_MESSAGE_BYTES) ||
	       refuse(&websocket->failure, "it does not follow the protocol; check url");
}

static void on_readable(struct bufferevent *stream, void *argument)
{
	struct websocket *websocket = argument;

	(void)stream;
	websocket->last_heard = clock_mono();
	if ((!websocket->framing && !read_upgrade(websocket)) ||
	    (websocket->framing && !read_frames(websocket)) || !check_backlog(websocket)) {
		struct error failure = websocket->failure;

		websocket->listener.ended(websocket->listener.owner, &failure);
	}
}

static void explain_tls(struct bufferevent *stream, struct error *error)
{
	long verdict = SSL_get_verify_result(bufferevent_openssl_get_ssl(stream));
	const char *reason = ERR_reason_error_string(bufferevent_get_openssl_error(stream));
	const char *advice = "if it is from an authority of your own, give that as ca_file";

	if (verdict == X509_V_ERR_HOSTNAME_MISMATCH || verdict == X509_V_ERR_IP_ADDRESS_MISMATCH)
		advice = "write url with the name that is in the certificate";
	else if (verdict == X509_V_ERR_CERT_HAS_EXPIRED || verdict == X509_V_ERR_CERT_NOT_YET_VALID)
		advice = "renew it, or set this machine's clock";
	if (verdict != X509_V_OK)
		error_format(error, ERROR_DENIED, "its TLS certificate is not trusted: %s; %s",
			     X509_verify_cert_error_string(verdict), advice);
	else
		error_format(error, ERROR_DENIED,
			     "the TLS handshake failed: %s; check the port, and whether url "
			     "needs http:// in place of https://",
			     reason ? reason : CLOSED);
}

static void on_event(struct bufferevent *stream, short what, void *argument)
{
	struct websocket *websocket = argument;
	struct error error;

	if (what & BEV_EVENT_CONNECTED) {
		websocket->in_tls_handshake = false;
		return;
	}
	if (websocket->in_tls_handshake)
		explain_tls(stream, &error);
	else
		error_format(&error, ERROR_NOT_FOUND, CLOSED "%s",
			     websocket->framing ? ""
						: " without an answer; check the port, and whether "
						  "url needs https://");
	websocket->listener.ended(websocket->listener.owner, &error);
}

/* Unless its callbacks are deferred, TLS can report the end before the bytes that came with it,
 * which may be the refusal of the token. */
static struct bufferevent *new_stream(struct event_base *events, const struct tcp_dial *dial)
{
	if (!dial->tls)
		return bufferevent_socket_new(events, dial->fd, BEV_OPT_CLOSE_ON_FREE);
	return bufferevent_openssl_socket_new(events, dial->fd, dial->tls,
					      BUFFEREVENT_SSL_CONNECTING,
					      BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS);
}

struct websocket *websocket_new(struct event_base *events, struct tcp_dial *dial,
				struct websocket_listener listener)
{
	struct websocket *websocket = xcalloc(1, sizeof *websocket);
	unsigned char nonce[UPGRADE_NONCE_BYTES];

	arc4random_buf(nonce, sizeof nonce);
	websocket->listener = listener;
	websocket->upgrade = upgrade_start(nonce);
	websocket->in_tls_handshake = dial->tls;
	websocket->stream = allocated(new_stream(events, dial));
	dial->fd = -1;
	dial->tls = NULL;

	char *request = upgrade_request(&websocket->upgrade, &dial->url);

	bufferevent_write(websocket->stream, request, strlen(request));
	free(request);
	bufferevent_setcb(websocket->stream, on_readable, NULL, on_event, websocket);
	bufferevent_enable(websocket->stream, EV_READ | EV_WRITE);
	return websocket;
}

void websocket_free(struct websocket *websocket)
{
	if (!websocket)
		return;
	if (websocket->framing)
		wslay_event_context_free(websocket->framing);
	bufferevent_free(websocket->stream);
	strbuf_free(&websocket->message);
	free(websocket);
}

void websocket_send(struct websocket *websocket, const char *text)
{
	struct wslay_event_msg message = { WSLAY_TEXT_FRAME, (const uint8_t *)text, strlen(text) };

	if (wslay_event_queue_msg(websocket->framing, &message) == 0)
		wslay_event_send(websocket->framing);
}

msec websocket_last_heard(const struct websocket *websocket)
{
	return websocket->last_heard;
}
