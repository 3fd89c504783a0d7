#include "services/homeassistant/link.h"

#include <stdlib.h>

#include "host/clock.h"
#include "host/job.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "services/homeassistant/websocket.h"

#define FIRST_RETRY (SECOND / 2)
#define LONGEST_RETRY (15 * SECOND)
#define LONGEST_PATIENCE (10 * SECOND) /* with each address, the login and a ping */
#define SETTLED_AFTER (10 * SECOND)    /* a shorter connection does not reset the back-off */

enum link_stage { RESTING, DIALLING, OPENING, LOGGING_IN, ONLINE, TOKEN_REFUSED };

struct api_link {
	struct event_base *events;
	struct api_link_listener listener;
	struct websocket_url url;
	char *token, *ca_file;
	msec keepalive, patience;

	enum link_stage stage;
	struct timer *timer;
	msec retry, online_since, pinged;
	struct job *job;
	struct websocket *websocket;
	api_id last_id;
};

static void enter(struct api_link *link, enum link_stage stage, msec for_at_most)
{
	link->stage = stage;
	timer_set(link->timer, after(clock_mono(), for_at_most));
}

static void hang_up(struct api_link *link)
{
	if (link->job)
		job_abandon(link->job, tcp_dial_free);
	websocket_free(link->websocket);
	link->job = NULL;
	link->websocket = NULL;
}

static void give_up(void *owner, const struct error *error)
{
	struct api_link *link = owner;

	if (link->stage == ONLINE && clock_mono() - link->online_since >= SETTLED_AFTER)
		link->retry = FIRST_RETRY;
	hang_up(link);
	/* Up to a quarter more, so that many displays do not all return in the same instant. */
	if (link->stage != TOKEN_REFUSED)
		enter(link, RESTING, link->retry + arc4random_uniform((uint32_t)link->retry / 4));
	link->retry = earliest(2 * link->retry, LONGEST_RETRY);
	link->listener.offline(link->listener.owner, error, link->stage == TOKEN_REFUSED);
}

static void send_json(struct api_link *link, json_t *json)
{
	char *text = allocated(json_dumps(json, JSON_COMPACT));

	websocket_send(link->websocket, text);
	free(text);
	json_decref(json);
}

static api_id send_command(void *owner, json_t *command)
{
	struct api_link *link = owner;

	json_object_set_new(command, "id", json_integer(++link->last_id));
	send_json(link, command);
	return link->last_id;
}

/* Nothing that the server says here is quoted, since it could be the token. */
static bool receive(void *owner, const struct api_message *message, struct error *error)
{
	struct api_link *link = owner;

	if (link->stage == ONLINE)
		return link->listener.message(link->listener.owner, message, error);
	if (link->stage == OPENING && message->type == API_AUTH_REQUIRED) {
		send_json(link, allocated(json_pack("{ss ss}", "type", "auth", "access_token",
						    link->token)));
		enter(link, LOGGING_IN, link->patience);
		return true;
	}
	if (link->stage == LOGGING_IN && message->type == API_AUTH_OK) {
		link->online_since = clock_mono();
		link->last_id = 0;
		link->pinged = 0;
		enter(link, ONLINE, link->keepalive);
		link->listener.online(link->listener.owner);
		return true;
	}
	if (link->stage == LOGGING_IN && message->type == API_AUTH_INVALID) {
		enter(link, TOKEN_REFUSED, NEVER);
		return refuse_as(error, ERROR_DENIED,
				 "it refused the token; create a long-lived access token under "
				 "Security in your profile there");
	}
	return refuse(error, "this WebSocket is not Home Assistant's; check url");
}

static bool on_text(void *link, const char *text, size_t length, struct error *error)
{
	return api_read(text, length, receive, link, error);
}

static void on_dialled(void *argument)
{
	struct tcp_dial *dial = argument;
	struct api_link *link = dial->owner;

	link->job = NULL;
	if (dial->fd < 0) {
		give_up(link, &dial->error);
	} else {
		link->websocket = websocket_new(
			link->events, dial, (struct websocket_listener){ on_text, give_up, link });
		enter(link, OPENING, link->patience);
	}
	tcp_dial_free(dial);
}

static void start_dialling(struct api_link *link)
{
	struct tcp_dial *dial = tcp_dial_new(&link->url, link->ca_file, link->patience / 2);
	struct error error;

	dial->owner = link;
	enter(link, DIALLING, link->patience);
	link->job = job_start(link->events, tcp_dial_connect, on_dialled, dial, &error);
	if (!link->job) {
		tcp_dial_free(dial);
		give_up(link, &error);
	}
}

/* The API's own ping, which only Home Assistant can answer and a proxy cannot. */
static bool keep_alive(struct api_link *link)
{
	msec now = clock_mono(), heard = websocket_last_heard(link->websocket);

	if (link->pinged > heard)
		return false;
	if (now < heard + link->keepalive) {
		timer_set(link->timer, heard + link->keepalive);
		return true;
	}
	send_command(link, allocated(json_pack("{ss}", "type", "ping")));
	link->pinged = now;
	timer_set(link->timer, now + link->patience);
	return true;
}

static void on_timer(void *owner)
{
	struct api_link *link = owner;
	struct error error;

	if (link->stage == RESTING) {
		start_dialling(link);
	} else if (link->stage == DIALLING) {
		/* The attempt goes on, so that stuck look-ups do not pile up. */
		error_format(&error, ERROR_NOT_FOUND, NO_ANSWER_TO_DIAL);
		link->listener.offline(link->listener.owner, &error, false);
	} else if (link->stage != ONLINE || !keep_alive(link)) {
		error_format(
			&error, ERROR_NOT_FOUND, "%s",
			link->stage == ONLINE
				? "it has gone silent; check Home Assistant and the network"
				: "it took the connection, but gives no answer; check the port");
		give_up(link, &error);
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
		.ca_file = settings->ca_file ? xstrdup(settings->ca_file) : NULL,
		.keepalive = settings->keepalive,
		.patience = earliest(settings->keepalive, LONGEST_PATIENCE),
		.timer = timer_new(events, on_timer, link),
		.retry = FIRST_RETRY,
	};
	websocket_url_parse(settings->url, &link->url, &unused);
	enter(link, RESTING, 0);
	return link;
}

void api_link_free(struct api_link *link)
{
	if (!link)
		return;
	hang_up(link);
	timer_free(link->timer);
	free(link->token);
	free(link->ca_file);
	free(link);
}

struct api api_link_api(struct api_link *link)
{
	return (struct api){ send_command, link };
}
