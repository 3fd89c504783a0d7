/* The web view as a service: it listens while [web] has `listen`. internal.h leads to the rest. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/report.h"
#include "net/url.h"
#include "proto/base/alloc.h"
#include "services/web/editor/editor.h"

static void *create(struct service_context context)
{
	struct web *web = xcalloc(1, sizeof *web);

	web->context = context;
	return web;
}

static bool claim(void *self, const struct config *config, struct error *error)
{
	struct web *web = self;

	if (!web->server && web_settings(config)->listen.count)
		web->server = server_new(web);
	return !web->server || server_claim(web->server, &web_settings(config)->listen, error);
}

static void stop(struct web *web)
{
	if (web->server)
		server_free(web->server);
	web->server = NULL;
}

static void configure(void *self, const struct config *before)
{
	struct web *web = self;

	(void)before;
	if (web_settings(web->context.hub->config)->listen.count)
		server_recheck(web->server);
	else
		stop(web);
}

static void destroy(void *self)
{
	struct web *web = self;

	stop(web);
	if (web->save)
		save_finish(web->save);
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
	struct fact ip = machine.read(machine.owner, FACT_IP, NULL, clock_mono());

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
