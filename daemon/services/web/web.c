/* The web view: decides whom to answer, and follows the configuration. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/report.h"
#include "hub/service.h"
#include "net/peers.h"
#include "net/url.h"
#include "proto/base/alloc.h"
#include "services/web/endpoints.h"
#include "services/web/guard.h"
#include "services/web/page_store.h"
#include "services/web/settings.h"
#include "services/web/streams.h"

struct web {
	struct service_context context;
	struct server *server; /* NULL without `listen`, as is the next */
	struct streams *streams;
	struct page_store *pages;
};

/* Returns why the request is foreign, or NULL if it is not. */
static const char *objection_to(const struct web *web, struct evhttp_request *request)
{
	const char *host = http_header(request, "Host");

	if (!guard_knows_host(&web_settings(web->context.hub->config)->names, host))
		return "this host name is not known; use an address, or add it to `names` in [web]";
	if (!guard_knows_origin(http_header(request, "Origin"), host))
		return "the request comes from another site; open the web view itself";
	return NULL;
}

static bool has_token(const struct web *web, struct evhttp_request *request)
{
	return guard_knows_token(web_token(web->context.hub->config),
				 http_header(request, "Authorization"));
}

/* If it is false, the request has been refused or postponed. */
static bool check_token(const struct web *web, struct visitor *visitor,
			struct evhttp_request *request)
{
	struct peer *peer = visitor_peer(visitor);
	bool is_presented = http_header(request, "Authorization");

	if (is_presented && peer_waits_until(peer) > clock_mono()) {
		visitor_postpone(visitor, request, peer_waits_until(peer));
		return false;
	}

	bool is_right = has_token(web, request);

	peer_set_known(peer, is_right);
	if (is_right)
		return true;
	if (is_presented)
		peer_note_wrong_token(peer);
	http_add_header(request, "WWW-Authenticate", "Bearer");
	http_refuse(request, STATUS_UNAUTHORIZED, ERROR_DENIED,
		    "the token from token_file is needed; send Authorization: Bearer TOKEN");
	return false;
}

static void serve(void *owner, struct visitor *visitor, struct evhttp_request *request)
{
	const struct web *web = owner;
	const char *objection = objection_to(web, request);
	const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
	struct exchange exchange = {
		.request = request,
		.rest = path ? path : "",
		.visitor = visitor,
		.hub = web->context.hub,
		.peers = web->context.peers,
		.streams = web->streams,
		.pages = web->pages,
	};

	if (objection) {
		peer_set_known(visitor_peer(visitor), false);
		peer_log_refusal(visitor_peer(visitor), objection);
		http_refuse(request, STATUS_FORBIDDEN, ERROR_DENIED, "%s", objection);
	} else if (!endpoint_needs_token(exchange.rest) || check_token(web, visitor, request)) {
		endpoints_serve(&exchange);
	}
}

static void *create(struct service_context context)
{
	struct web *web = xcalloc(1, sizeof *web);

	web->context = context;
	web->pages = page_store_new(context.hub);
	return web;
}

static bool claim(void *self, const struct config *config, struct error *error)
{
	struct web *web = self;

	if (!web->server && web_settings(config)->listen.count) {
		web->server = server_new(web->context, serve, web);
		web->streams = streams_new(web->context.hub);
	}
	return !web->server || server_claim(web->server, &web_settings(config)->listen, error);
}

static void stop(struct web *web)
{
	if (!web->server)
		return;
	server_free(web->server);
	streams_free(web->streams);
	web->server = NULL;
	web->streams = NULL;
}

static bool is_still_welcome(void *web, struct evhttp_request *request)
{
	return !objection_to(web, request) && has_token(web, request);
}

static void configure(void *self, const struct config *before)
{
	struct web *web = self;

	(void)before;
	if (web_settings(web->context.hub->config)->listen.count)
		server_sift(web->server, is_still_welcome);
	else
		stop(web);
}

static void destroy(void *self)
{
	struct web *web = self;

	stop(web);
	page_store_free(web->pages);
	free(web);
}

static void report(const void *self, json_t *status)
{
	const struct web *web = self;
	const struct saved_pages *pages = &web->context.hub->config->pages;

	if (pages->left_out_count) {
		report_count(status, "pages_left_out", pages->left_out_count);
		report_text(status, "pages_problem", pages->left_out[0].why);
	}
}

static bool is_unspecified(const union address *address)
{
	return address->any.sa_family == AF_INET ? address->v4.sin_addr.s_addr == INADDR_ANY
						 : IN6_IS_ADDR_UNSPECIFIED(&address->v6.sin6_addr);
}

static char *web_address(const void *self)
{
	struct hub *hub = ((const struct web *)self)->context.hub;
	const struct web_settings *settings = web_settings(hub->config);
	const char *name = settings->names.count ? settings->names.items[0] : NULL;
	const union address *address = NULL;

	for (size_t i = 0; !address && i < settings->listen.count; i++)
		if (!address_is_loopback(&settings->listen.addresses[i]))
			address = &settings->listen.addresses[i];
	if (!address)
		return NULL;
	/* Home Assistant rejects a whole announcement over a URL that it cannot parse. */
	if (name && !name[strspn(name, URL_UNRESERVED)])
		return xasprintf("http://%s:%d/", name, address_port(address));
	if (!is_unspecified(address))
		return xasprintf("http://%s/", address_format(address).text);

	struct machine machine = facts_machine(&hub->facts);
	struct fact ip = machine.read(machine.owner, FACT_IP, clock_mono());

	if (!ip.known)
		return NULL;
	return xasprintf(strchr(ip.text, ':') ? "http://[%s]:%d/" : "http://%s:%d/", ip.text,
			 address_port(address));
}

const struct service web_service = {
	.name = "web",
	.sections = { &web_section },
	.create = create,
	.claim = claim,
	.configure = configure,
	.destroy = destroy,
	.report = report,
	.requests.web_address = web_address,
};
