/* The [lcdproc] listener. */
#include <stdlib.h>

#include "host/clock.h"
#include "host/timer.h"
#include "hub/service.h"
#include "net/connection.h"
#include "net/listeners.h"
#include "proto/base/alloc.h"
#include "services/lcdproc/interpreter.h"
#include "services/lcdproc/settings.h"

struct lcdproc {
	struct service_context context;
	struct listeners *listeners;
	struct lcdproc_server *server;
	struct observer observer;
	struct timer *timeout; /* of the screen in view */
};

struct session {
	const struct hub *hub;
	struct connection *connection;
	struct lcdproc_client *client;
};

static void send_line(void *connection, const char *line, size_t length)
{
	connection_send(connection, line, length);
}

static void on_line(void *owner, char *line)
{
	const struct session *session = owner;
	enum lcdproc_state state = lcdproc_client_run(session->client, line, clock_now());

	peer_set_known(connection_peer(session->connection), state == LCDPROC_GREETED);
	if (state == LCDPROC_LEFT)
		connection_finish(session->connection);
}

static void close_session(void *owner)
{
	struct session *session = owner;

	lcdproc_client_free(session->client);
	connection_free(session->connection);
	free(session);
}

static const struct peer_kind kind = {
	.quota = QUOTA_LINES,
	.denial = "huh? your address is not admitted; add it to `allow`\n",
	.close = close_session,
};

static const struct connection_rules rules = {
	.kind = &kind,
	.line = on_line,
	.any_line_end = true,
	.drops_output = true,
};

static void on_accepted(void *owner, int fd, const union address *address)
{
	const struct lcdproc *lcdproc = owner;
	struct session *session = xcalloc(1, sizeof *session);

	session->hub = lcdproc->context.hub;
	session->connection = connection_open(lcdproc->context.peers, fd, address, &rules, session);
	if (session->connection)
		session->client =
			lcdproc_client_new(lcdproc->server, send_line, session->connection);
	else
		free(session);
}

static void on_timeout(void *server)
{
	lcdproc_server_expire(server, clock_mono());
}

static void on_notice(void *owner, const struct notice *notice)
{
	const struct lcdproc *lcdproc = owner;

	if (notice->kind == NOTICE_COMPOSED)
		timer_set(lcdproc->timeout, lcdproc_server_deadline(lcdproc->server));
	if (notice->taken && lcdproc_server_press(lcdproc->server, notice->button))
		*notice->taken = true;
}

static void *create(struct service_context context)
{
	struct lcdproc *lcdproc = xcalloc(1, sizeof *lcdproc);

	lcdproc->context = context;
	lcdproc->listeners = listeners_new(context.hub->events, context.peers, "LCDproc clients",
					   on_accepted, lcdproc);
	lcdproc->server = lcdproc_server_new(context.hub);
	lcdproc->timeout = timer_new(context.hub->events, on_timeout, lcdproc->server);
	lcdproc->observer = (struct observer){ .notify = on_notice, .owner = lcdproc };
	hub_add_observer(context.hub, &lcdproc->observer);
	return lcdproc;
}

static bool claim(void *self, const struct config *config, struct error *error)
{
	const struct lcdproc *lcdproc = self;

	return listeners_claim(lcdproc->listeners, &lcdproc_settings(config)->listen, error);
}

static bool may_stay(void *owner)
{
	const struct session *session = owner;

	return lcdproc_settings(session->hub->config)->listen.count > 0;
}

static void configure(void *self, const struct config *before)
{
	const struct lcdproc *lcdproc = self;

	(void)before;
	peer_pool_close_unless(lcdproc->context.peers, &kind, may_stay);
	lcdproc_schedule(lcdproc->server);
}

static void destroy(void *self)
{
	struct lcdproc *lcdproc = self;

	peer_pool_close_unless(lcdproc->context.peers, &kind, NULL);
	hub_remove_observer(lcdproc->context.hub, &lcdproc->observer);
	timer_free(lcdproc->timeout);
	lcdproc_server_free(lcdproc->server);
	listeners_free(lcdproc->listeners);
	free(lcdproc);
}

const struct service lcdproc_service = {
	.name = "lcdproc",
	.sections = { &lcdproc_section },
	.create = create,
	.claim = claim,
	.configure = configure,
	.destroy = destroy,
};
