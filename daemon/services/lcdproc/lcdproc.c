/* Joins the interpreter to its sockets, to the clock and to the buttons. */
#include "services/lcdproc/lcdproc.h"

#include <stdlib.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/timer.h"
#include "net/access.h"
#include "net/listeners.h"
#include "net/peers.h"
#include "proto/base/alloc.h"
#include "services/lcdproc/interpreter.h"

struct lcdproc {
	struct service_context context;
	struct listeners *listeners;
	struct lcdproc_server *server;
	struct observer observer;
	struct timer *timeout; /* of the screen in view */
};

struct connection {
	const struct hub *hub;
	struct peer *peer;
	struct lcdproc_client *client;
};

static void send_line(void *owner, const char *line, size_t length)
{
	const struct connection *connection = owner;

	peer_send(connection->peer, line, length);
}

static void on_line(void *owner, char *line)
{
	const struct connection *connection = owner;
	enum lcdproc_state state = lcdproc_client_run(connection->client, line, clock_mono());

	peer_set_known(connection->peer, state == LCDPROC_GREETED);
	if (state == LCDPROC_LEFT)
		peer_finish(connection->peer);
}

static void on_closed(void *owner)
{
	struct connection *connection = owner;

	lcdproc_client_free(connection->client);
	free(connection);
}

static const struct peer_rules rules = {
	.line = on_line,
	.closed = on_closed,
	.any_line_end = true,
	.drops_output = true,
};

static void on_accepted(void *owner, int fd, const union address *address)
{
	static const char denial[] = "huh? your address is not admitted; add it to `allow`\n";
	const struct lcdproc *lcdproc = owner;
	const struct hub *hub = lcdproc->context.hub;

	if (!access_admits(&hub->config->server, address, false)) {
		access_log_refusal(address, "not in `allow`");
		send(fd, denial, sizeof denial - 1, 0);
		close(fd);
		return;
	}

	struct connection *connection = xcalloc(1, sizeof *connection);

	connection->hub = hub;
	connection->peer = peer_new(lcdproc->context.peers, fd, address, &rules, connection);
	connection->client = lcdproc_client_new(lcdproc->server, send_line, connection);
}

static void on_timeout(void *server)
{
	lcdproc_server_expire(server, clock_mono());
}

static void on_notice(void *owner, const struct notice *notice)
{
	const struct lcdproc *lcdproc = owner;

	if (notice->kind == NOTICE_SETTLED)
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

	return listeners_claim(lcdproc->listeners, &config->lcdproc.listen, error);
}

static bool is_still_welcome(void *owner, const union address *address)
{
	const struct connection *connection = owner;
	const struct config *config = connection->hub->config;

	return config->lcdproc.listen.count && access_admits(&config->server, address, false);
}

static void configure(void *self, const struct config *before)
{
	const struct lcdproc *lcdproc = self;

	(void)before;
	peer_pool_sift(lcdproc->context.peers, &rules, is_still_welcome);
	lcdproc_server_configure(lcdproc->server);
}

static void destroy(void *self)
{
	struct lcdproc *lcdproc = self;

	peer_pool_sift(lcdproc->context.peers, &rules, NULL);
	hub_remove_observer(lcdproc->context.hub, &lcdproc->observer);
	timer_free(lcdproc->timeout);
	lcdproc_server_free(lcdproc->server);
	listeners_free(lcdproc->listeners);
	free(lcdproc);
}

const struct service lcdproc_service = {
	.name = "lcdproc",
	.create = create,
	.claim = claim,
	.configure = configure,
	.destroy = destroy,
};
