#include "services/homeassistant/connection/link.h"

#include <event2/event.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/timer.h"
#include "net/backoff.h"
#include "proto/base/alloc.h"
#include "services/homeassistant/connection/websocket.h"

#define WRONG_TOKEN                                                                              \
	"it refused the token; create a long-lived access token under Security in your profile " \
	"there"
#define LOCAL_ONLY                                                                               \
	"the token's user may log in only from the local network; give url a local address, or " \
	"turn off \"Local access only\" for that user"

/* The reasons for which Home Assistant refuses a token that is good. */
static const struct {
	const char *message, *explanation;
} login_refusals[] = {
	{ "User cannot authenticate remotely", LOCAL_ONLY },
	{ "User is local only", LOCAL_ONLY }, /* through Home Assistant Cloud */
	{ "Invalid remote IP", LOCAL_ONLY },
	{ "User is not active",
	  "the token's user is not active; turn on \"Active\" for that user" },
};

enum link_stage { WAITING, CONNECTING, OPENING, LOGGING_IN, ONLINE, TOKEN_REFUSED };

struct api_link {
	struct event_base *events;
	struct api_link_listener listener;
	struct url url;
	char *token, *ca_file;
	msec keepalive, step_timeout;

	enum link_stage stage;
	struct timer *timer;
	struct backoff backoff;
	struct connect_attempt *attempt;
	struct websocket *websocket;
	msec pinged_at;
	api_id last_id;
};

static void enter(struct api_link *link, enum link_stage stage, msec for_at_most)
{
	link->stage = stage;
	timer_set(link->timer, after(clock_mono(), for_at_most));
}

static void retry_later(void *owner, const struct error *error)
{
	struct api_link *link = owner;

	websocket_free(link->websocket);
	link->websocket = NULL;
	link->attempt = NULL;
	if (link->stage != TOKEN_REFUSED)
		enter(link, WAITING, backoff_next_pause(&link->backoff, clock_mono()));
	link->listener.offline(link->listener.owner, error);
}

static void send_json(struct api_link *link, json_t *json)
{
	AUTO_FREE char *text = allocated(json_dumps(json, JSON_COMPACT));

	websocket_send(link->websocket, text);
	json_decref(json);
}

static api_id send_command(void *owner, json_t *command)
{
	struct api_link *link = owner;

	json_object_set_new(command, "id", json_integer(++link->last_id));
	send_json(link, command);
	return link->last_id;
}

static bool receive(void *owner, const struct api_message *message, struct error *error)
{
	struct api_link *link = owner;

	if (link->stage == ONLINE)
		return link->listener.message(link->listener.owner, message, error);
	if (link->stage == OPENING && message->type == API_AUTH_REQUIRED) {
		send_json(link, allocated(json_pack("{ss ss}", "type", "auth", "access_token",
						    link->token)));
		enter(link, LOGGING_IN, link->step_timeout);
		return true;
	}
	if (link->stage == LOGGING_IN && message->type == API_AUTH_OK) {
		backoff_note_connected(&link->backoff, clock_mono());
		link->last_id = 0;
		link->pinged_at = 0;
		enter(link, ONLINE, link->keepalive);
		link->listener.online(link->listener.owner);
		return true;
	}
	if (link->stage == LOGGING_IN && message->type == API_AUTH_INVALID) {
		enter(link, TOKEN_REFUSED, NEVER);
		return refuse_as(error, ERROR_DENIED, WRONG_TOKEN);
	}
	return refuse(error, "this WebSocket is not Home Assistant's; check url");
}

/* The server's own words are never quoted, since they could hold the token. */
static void explain_refused_login(const char *text, struct error *error)
{
	for (size_t i = 0; i < ARRAY_LEN(login_refusals); i++)
		if (strstr(text, login_refusals[i].message))
			error_format(error, ERROR_DENIED, "%s", login_refusals[i].explanation);
}

static bool on_text(void *owner, const char *text, size_t length, struct error *error)
{
	struct api_link *link = owner;
	bool ok = api_read(text, length, receive, link, error);

	if (link->stage == TOKEN_REFUSED)
		explain_refused_login(text, error);
	return ok;
}

static void on_connected(void *owner, int fd, SSL *tls)
{
	struct api_link *link = owner;

	link->attempt = NULL;
	link->websocket = websocket_new(link->events, &link->url, fd, tls,
					(struct websocket_listener){ on_text, retry_later, link });
	enter(link, OPENING, link->step_timeout);
}

static void start_connecting(struct api_link *link)
{
	struct connect_request request = {
		.url = &link->url,
		.ca_file = link->ca_file,
		.timeout = link->step_timeout / 2,
		.if_refused = "check that Home Assistant is running, and that url has the port "
			      "that your browser uses, often 8123",
		.connected = on_connected,
		.failed = retry_later,
		.owner = link,
	};
	struct error error;

	enter(link, CONNECTING, link->step_timeout);
	link->attempt = connect_start(link->events, request, &error);
	if (!link->attempt)
		retry_later(link, &error);
}

/* Pings a silent server, and returns false if the last ping got no answer. The ping is the API's
 * and not the WebSocket's, which a proxy could answer. */
static bool keep_alive(struct api_link *link)
{
	msec now = clock_mono(), heard = websocket_last_heard(link->websocket);

	if (link->pinged_at > heard)
		return false;
	if (now < heard + link->keepalive) {
		timer_set(link->timer, heard + link->keepalive);
		return true;
	}
	send_command(link, allocated(json_pack("{ss}", "type", "ping")));
	link->pinged_at = now;
	timer_set(link->timer, now + link->step_timeout);
	return true;
}

static void on_timer(void *owner)
{
	struct api_link *link = owner;
	struct error error;

	if (link->stage == WAITING) {
		start_connecting(link);
	} else if (link->stage == CONNECTING) {
		/* The attempt goes on, so that stuck look-ups do not pile up. */
		error_format(&error, ERROR_NOT_FOUND, CONNECT_NO_ANSWER);
		link->listener.offline(link->listener.owner, &error);
	} else if (link->stage != ONLINE || !keep_alive(link)) {
		error_format(
			&error, ERROR_NOT_FOUND, "%s",
			link->stage == ONLINE
				? "it has gone silent; check Home Assistant and the network"
				: "it took the connection, but gives no answer; check the port");
		retry_later(link, &error);
	}
}

struct api_link *api_link_new(struct event_base *events,
			      const struct homeassistant_settings *settings,
			      struct api_link_listener listener)
{
	struct api_link *link = xcalloc(1, sizeof *link);
	struct error unused;

	*link = (struct api_link){
		.events = events,
		.listener = listener,
		.token = xstrdup(settings->token),
		.ca_file = xstrdup_or_null(settings->ca_file),
		.keepalive = settings->keepalive,
		.step_timeout = earliest(settings->keepalive, LONGEST_STEP_TIMEOUT),
		.timer = timer_new(events, on_timer, link),
	};
	websocket_url_parse(settings->url, &link->url, &unused);
	enter(link, WAITING, 0);
	return link;
}

void api_link_free(struct api_link *link)
{
	if (!link)
		return;
	connect_cancel(link->attempt);
	websocket_free(link->websocket);
	timer_free(link->timer);
	free(link->token);
	free(link->ca_file);
	free(link);
}

struct api api_link_api(struct api_link *link)
{
	return (struct api){ send_command, link };
}

void api_link_hurry(struct api_link *link)
{
	backoff_reset(&link->backoff);
	if (link->stage == WAITING)
		timer_set(link->timer, 0);
}
