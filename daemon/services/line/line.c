/* The line protocol over TCP. */
#include <stdlib.h>

#include "hub/commands.h"
#include "hub/report.h"
#include "hub/service.h"
#include "net/connection.h"
#include "net/listeners.h"
#include "proto/base/alloc.h"

struct listener {
	struct service_context context;
	struct listeners *listeners;
};

struct session {
	struct hub *hub;
	struct connection *connection;
	char *token;	     /* the right one, as it was when presented; or NULL */
	struct strbuf reply; /* the buffer is reused until the peer has caught up */

	bool watching;
	struct observer observer;
	bool frame_pending, screen_pending; /* skipped while the peer was behind */
	struct watched_frame last_frame;
};

static void send_pending_events(struct session *session)
{
	if (!(session->frame_pending || session->screen_pending) ||
	    connection_is_behind(session->connection))
		return;

	AUTO(strbuf) events = { 0 };

	if (session->frame_pending)
		report_frame_events(&session->hub->frame, &session->last_frame, &events);
	if (session->screen_pending)
		strbuf_printf(&events, REPLY_EVENT "screen %s\n", session->hub->screen);
	session->frame_pending = session->screen_pending = false;
	connection_send(session->connection, strbuf_text(&events), events.length);
}

static void on_caught_up(void *owner)
{
	struct session *session = owner;

	strbuf_free(&session->reply);
	send_pending_events(session);
}

static void on_notice(void *owner, const struct notice *notice)
{
	struct session *session = owner;
	AUTO(strbuf) event = { 0 };

	session->frame_pending |= notice->kind == NOTICE_FRAME;
	session->screen_pending |= notice->kind == NOTICE_SCREEN;
	send_pending_events(session);
	if (notice->kind == NOTICE_BUTTON && !connection_is_behind(session->connection)) {
		strbuf_printf(&event, REPLY_EVENT "button %s %s\n", notice->button, notice->event);
		connection_send(session->connection, event.data, event.length);
	}
}

static bool start_watching(struct session *session)
{
	if (!session->watching)
		hub_add_observer(session->hub, &session->observer);
	session->watching = session->frame_pending = session->screen_pending = true;
	return true;
}

static const char *token_of(const struct config *config)
{
	return config->server.token;
}

static bool is_authenticated(const struct session *session)
{
	const char *token = token_of(session->hub->config);

	return !token || (session->token && token_matches(token, session->token));
}

static bool authenticate(struct session *session, const char *token, struct error *error)
{
	if (!token_matches(token_of(session->hub->config), token)) {
		peer_note_wrong_token(connection_peer(session->connection));
		return refuse_as(error, ERROR_DENIED,
				 "wrong token; it is in the daemon's token_file");
	}
	replace_text(&session->token, xstrdup(token));
	peer_set_known(connection_peer(session->connection), true);
	return true;
}

static bool run(struct session *session, char *line, struct command *command, struct strbuf *reply,
		struct error *error)
{
	if (!line)
		return refuse_long_line(error);

	bool parsed = command_parse(line, command, error);

	if (parsed && command->verb == VERB_AUTH)
		return authenticate(session, command->text, error);
	if (parsed && command->verb == VERB_QUIT)
		return true;
	/* Also for a line that is no command, which may be a token and must not be echoed. */
	if (!is_authenticated(session))
		return refuse_as(error, ERROR_DENIED,
				 "a token is needed; send first: auth TOKEN, or set $LCDMUX_TOKEN");
	if (!parsed)
		return false;
	return command->verb == VERB_WATCH
		       ? start_watching(session)
		       : hub_run_to_lines(session->hub, SENDER_NETWORK, command, reply, error);
}

static void on_line(void *owner, char *line)
{
	struct session *session = owner;
	struct command command = { 0 };
	struct strbuf *reply = &session->reply;
	struct error error;

	if (line && command_is_blank(line))
		return;

	bool ok = run(session, line, &command, reply, &error);

	hub_close_reply(session->hub, ok ? NULL : &error, reply);
	connection_send(session->connection, reply->data, reply->length);
	strbuf_clear(reply);
	if (ok && command.verb == VERB_QUIT)
		connection_finish(session->connection);
	send_pending_events(session);
}

static void close_session(void *owner)
{
	struct session *session = owner;

	if (session->watching)
		hub_remove_observer(session->hub, &session->observer);
	connection_free(session->connection);
	strbuf_free(&session->reply);
	free(session->token);
	free(session);
}

static const struct peer_kind kind = {
	.quota = QUOTA_LINES,
	.denial = REPLY_ERROR "denied: your address is not admitted; add it to `allow`\n",
	.token = token_of,
	.close = close_session,
};

static const struct connection_rules rules = {
	.kind = &kind,
	.line = on_line,
	.caught_up = on_caught_up,
};

static void on_accepted(void *owner, int fd, const union address *address)
{
	const struct listener *listener = owner;
	struct session *session = xcalloc(1, sizeof *session);

	session->hub = listener->context.hub;
	session->observer = (struct observer){ .notify = on_notice, .owner = session };
	session->connection =
		connection_open(listener->context.peers, fd, address, &rules, session);
	if (session->connection)
		peer_set_known(connection_peer(session->connection), is_authenticated(session));
	else
		free(session);
}

static void *create(struct service_context context)
{
	struct listener *listener = xcalloc(1, sizeof *listener);

	listener->context = context;
	listener->listeners = listeners_new(context.hub->events, context.peers, "commands",
					    on_accepted, listener);
	listeners_inherit(listener->listeners);
	return listener;
}

static bool claim(void *self, const struct config *config, struct error *error)
{
	const struct listener *listener = self;

	return listeners_claim(listener->listeners, &config->server.listen, error);
}

/* A watcher sends nothing more, so a new token can only stop it by closing it. */
static bool may_stay(void *owner)
{
	struct session *session = owner;

	peer_set_known(connection_peer(session->connection), is_authenticated(session));
	return !session->watching || is_authenticated(session);
}

static void configure(void *self, const struct config *before)
{
	const struct listener *listener = self;

	(void)before;
	peer_pool_close_unless(listener->context.peers, &kind, may_stay);
}

static void destroy(void *self)
{
	struct listener *listener = self;

	peer_pool_close_unless(listener->context.peers, &kind, NULL);
	listeners_free(listener->listeners);
	free(listener);
}

static void report(const void *self, json_t *status)
{
	const struct listener *listener = self;

	report_count(status, "connections", peer_pool_count(listener->context.peers, QUOTA_LINES));
}

const struct service line_service = {
	.name = "line",
	.create = create,
	.claim = claim,
	.configure = configure,
	.destroy = destroy,
	.report = report,
};
