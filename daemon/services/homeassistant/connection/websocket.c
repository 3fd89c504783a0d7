/* For SHA1_Init(). Its successor initialises all of OpenSSL, which only TLS needs. */
#define OPENSSL_SUPPRESS_DEPRECATED

#include "services/homeassistant/connection/websocket.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <event2/event.h>
#include <malloc.h>
#include <openssl/evp.h>
#include <openssl/sha.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <wslay/wslay.h>

#include "host/clock.h"
#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "services/homeassistant/settings.h"

#define WEBSOCKET_GUID "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
#define HTTP_START "HTTP/1."

#define CLOSED "it closed the connection"
#define PASS_UPGRADES "check url, and that any proxy passes WebSockets on"
/* Home Assistant answers any path that it does not know with its start page. */
#define DROP_PATH                                                                              \
	"drop the path from url; or, if a proxy serves Home Assistant under that path, check " \
	"that it passes WebSockets on"

enum { SWITCHING_PROTOCOLS = 101, HTTP_OK = 200, FIRST_SERVER_ERROR = 500 };
enum {
	MAX_UPGRADE_REPLY_BYTES = 16 * 1024,
	LARGE_MESSAGE_BYTES = 16 * 1024,
	MAX_WEBSOCKET_MESSAGE_BYTES = 16 * 1024 * 1024,
};

/* What to try, by the range of the HTTP status. */
static const struct {
	int first, last;
	const char *advice;
} refusals[] = {
	{ 400, 400,
	  "check whether url needs https://; behind a proxy, check that it passes WebSockets on "
	  "and is among Home Assistant's trusted_proxies" },
	{ 401, 401, "a proxy wants a login of its own; let it pass /api/websocket without one" },
	{ 403, 403,
	  "look for this address in Home Assistant's ip_bans.yaml and in any proxy's rules" },
	{ 404, 404, "url should be the address of Home Assistant's start page, without a path" },
	{ 502, 504, "the proxy cannot reach Home Assistant, which may be starting" },
};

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
	struct error failure; /* found inside wslay, and reported once that has returned */
};

struct upgrade upgrade_start(const unsigned char nonce[UPGRADE_NONCE_BYTES])
{
	struct upgrade upgrade = { 0 };
	unsigned char digest[SHA_DIGEST_LENGTH];
	SHA_CTX hash;

	EVP_EncodeBlock((unsigned char *)upgrade.key, nonce, UPGRADE_NONCE_BYTES);
	SHA1_Init(&hash);
	SHA1_Update(&hash, upgrade.key, strlen(upgrade.key));
	SHA1_Update(&hash, WEBSOCKET_GUID, strlen(WEBSOCKET_GUID));
	SHA1_Final(digest, &hash);
	EVP_EncodeBlock((unsigned char *)upgrade.accept, digest, sizeof digest);
	return upgrade;
}

static void request_upgrade(struct websocket *websocket, const struct url *url)
{
	evbuffer_add_printf(bufferevent_get_output(websocket->stream),
			    "GET %s HTTP/1.1\r\n"
			    "Host: %s\r\n"
			    "User-Agent: lcdmux/" LCDMUX_VERSION "\r\n"
			    "Upgrade: websocket\r\n"
			    "Connection: Upgrade\r\n"
			    "Sec-WebSocket-Key: %s\r\n"
			    "Sec-WebSocket-Version: 13\r\n\r\n",
			    url->path, url->authority, websocket->upgrade.key);
}

/* For free(); empty if there is none. The headers end in a blank line. */
static char *header_value(const char *headers, const char *name)
{
	size_t length = strlen(name);
	const char *line = strstr(headers, "\r\n") + 2;

	for (; strncmp(line, "\r\n", 2) != 0; line = strstr(line, "\r\n") + 2) {
		if (strncasecmp(line, name, length) == 0 && line[length] == ':') {
			line += length + 1 + strspn(line + length + 1, " \t");
			return xstrndup(line, strcspn(line, " \t\r"));
		}
	}
	return xstrdup("");
}

/* A redirect is not followed: the token goes only where the configuration says. */
static void explain_status(const struct upgrade *upgrade, const char *headers, long status,
			   struct error *error)
{
	AUTO_FREE char *location = header_value(headers, "Location");
	const char *advice = status == HTTP_OK && upgrade->has_own_path ? DROP_PATH : PASS_UPGRADES;
	enum error_code code = status < FIRST_SERVER_ERROR ? ERROR_UNSUPPORTED : ERROR_NOT_FOUND;

	for (size_t i = 0; i < ARRAY_LEN(refusals); i++)
		if (status >= refusals[i].first && status <= refusals[i].last)
			advice = refusals[i].advice;
	location[strcspn(location, "?")] = '\0';
	if (*location)
		error_format(error, code,
			     "it answered HTTP %ld, a redirect to %.200s; if that is Home "
			     "Assistant, put it in url",
			     status, location);
	else
		error_format(error, code, "it answered HTTP %ld, not a WebSocket; %s", status,
			     advice);
}

bool upgrade_check(const struct upgrade *upgrade, const char *reply, size_t *length,
		   struct error *error)
{
	const char *end = strstr(reply, "\r\n\r\n");

	*length = end ? (size_t)(end - reply) + strlen("\r\n\r\n") : 0;
	if (strncmp(reply, HTTP_START, strnlen(reply, strlen(HTTP_START))) != 0 ||
	    (!end && strlen(reply) >= MAX_UPGRADE_REPLY_BYTES))
		return refuse(error, "its answer is not HTTP; check the port, and whether url "
				     "needs https://");
	if (!end)
		return true;

	long status = strtol(reply + strcspn(reply, " \r"), NULL, 10);

	if (status != SWITCHING_PROTOCOLS) {
		explain_status(upgrade, reply, status, error);
		return false;
	}

	AUTO_FREE char *accept = header_value(reply, "Sec-WebSocket-Accept");

	if (strcmp(accept, upgrade->accept) != 0)
		return refuse(error, "its WebSocket handshake is faulty; " PASS_UPGRADES);
	return true;
}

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

	/* Caught here, since wslay calls newer close codes, such as 1012, a protocol error. */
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
	AUTO_FREE char *reply = xcalloc(MAX_UPGRADE_REPLY_BYTES + 1, 1);
	size_t length;

	evbuffer_copyout(input, reply, MAX_UPGRADE_REPLY_BYTES);
	if (!upgrade_check(&websocket->upgrade, reply, &length, &websocket->failure))
		return false;
	if (!length)
		return true;
	evbuffer_drain(input, length);
	if (wslay_event_context_client_init(&websocket->framing, &callbacks, websocket) != 0)
		abort();
	wslay_event_config_set_no_buffering(websocket->framing, 1);
	return true;
}

static bool read_frames(struct websocket *websocket)
{
	wslay_event_context_ptr framing = websocket->framing;
	bool ok = wslay_event_recv(framing) == 0 && wslay_event_send(framing) == 0;

	if (*websocket->failure.text)
		return false;
	if (!ok || !wslay_event_get_read_enabled(framing))
		return refuse(&websocket->failure,
			      "it sent a malformed WebSocket frame; check url and any proxy");
	return true;
}

/* A server that sends pings and never reads would otherwise fill our memory with pongs. */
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

static void on_event(struct bufferevent *stream, short what, void *argument)
{
	struct websocket *websocket = argument;
	struct error error;

	if (what & BEV_EVENT_CONNECTED) {
		websocket->in_tls_handshake = false;
		return;
	}
	if (websocket->in_tls_handshake)
		connect_explain_tls(bufferevent_openssl_get_ssl(stream),
				    bufferevent_get_openssl_error(stream), &error);
	else
		error_format(&error, ERROR_NOT_FOUND, CLOSED "%s",
			     websocket->framing ? ""
						: " without an answer; check the port, and whether "
						  "url needs https://");
	websocket->listener.ended(websocket->listener.owner, &error);
}

/* Unless its callbacks are deferred, TLS can report the end before the bytes that came with it,
 * which may be the refusal of the token. */
static struct bufferevent *new_stream(struct event_base *events, int fd, SSL *tls)
{
	if (!tls)
		return bufferevent_socket_new(events, fd, BEV_OPT_CLOSE_ON_FREE);
	return bufferevent_openssl_socket_new(events, fd, tls, BUFFEREVENT_SSL_CONNECTING,
					      BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS);
}

struct websocket *websocket_new(struct event_base *events, const struct url *url, int fd, SSL *tls,
				struct websocket_listener listener)
{
	struct websocket *websocket = xcalloc(1, sizeof *websocket);
	unsigned char nonce[UPGRADE_NONCE_BYTES];

	arc4random_buf(nonce, sizeof nonce);
	websocket->listener = listener;
	websocket->upgrade = upgrade_start(nonce);
	websocket->upgrade.has_own_path = strcmp(url->path, API_PATH) != 0;
	websocket->in_tls_handshake = tls;
	websocket->stream = allocated(new_stream(events, fd, tls));
	request_upgrade(websocket, url);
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
