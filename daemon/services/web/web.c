/* Checks each request, and gives it to the part that answers it. */
#include "services/web/web.h"

#include <stdlib.h>
#include <string.h>

#include "net/access.h"
#include "proto/base/alloc.h"
#include "services/web/controls.h"
#include "services/web/designer.h"
#include "services/web/files.h"
#include "services/web/guard.h"
#include "services/web/streams.h"

/* Everything under it needs the token. The page itself holds no data, and must ask for it. */
#define API "/api/"

struct web {
	struct service_context context;
	struct server *server; /* NULL without `listen`, as is the next */
	struct streams *streams;
};

/* Returns why the request is foreign, or NULL if it is not. */
static const char *objection_to(const struct web *web, struct evhttp_request *request)
{
	const char *host = http_header(request, "Host");

	if (!guard_knows_host(&web->context.hub->config->web.names, host))
		return "this host name is not known; use an address, or add it to `names` in [web]";
	if (!guard_knows_origin(http_header(request, "Origin"), host))
		return "the request comes from another site; open the web view itself";
	return NULL;
}

static bool has_token(const struct web *web, struct evhttp_request *request)
{
	return guard_knows_token(&web->context.hub->config->server,
				 http_header(request, "Authorization"));
}

static void ask_for_token(const struct visitor *visitor, struct evhttp_request *request)
{
	if (http_header(request, "Authorization"))
		access_log_refusal(visitor_address(visitor), "wrong token");
	http_add_header(request, "WWW-Authenticate", "Bearer");
	http_refuse(request, STATUS_UNAUTHORIZED,
		    "the token from token_file is needed; send Authorization: Bearer TOKEN");
}

/* Answers the request if its method is none of these. */
static bool check_method(struct evhttp_request *request, unsigned methods, const char *names)
{
	if (evhttp_request_get_command(request) & methods)
		return true;
	http_add_header(request, "Allow", names);
	http_refuse(request, HTTP_BADMETHOD, "this method does not apply; see the Allow header");
	return false;
}

static void serve_api(const struct web *web, struct visitor *visitor,
		      struct evhttp_request *request, const char *name)
{
	if (strcmp(name, "events") == 0) {
		if (check_method(request, EVHTTP_REQ_GET, "GET"))
			streams_serve(web->streams, visitor, request);
	} else if (check_method(request, EVHTTP_REQ_POST, "POST")) {
		if (strcmp(name, "preview") == 0)
			designer_serve(web->context.hub, request);
		else
			controls_serve(web->context.hub, request, name);
	}
}

static void serve(void *owner, struct visitor *visitor, struct evhttp_request *request)
{
	const struct web *web = owner;
	const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
	const char *objection = objection_to(web, request);
	bool known = !objection && has_token(web, request);

	visitor_set_known(visitor, known);
	if (objection) {
		access_log_refusal(visitor_address(visitor), objection);
		http_refuse(request, STATUS_FORBIDDEN, objection);
	} else if (strncmp(path, API, strlen(API)) != 0) {
		if (check_method(request, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD, "GET, HEAD"))
			files_serve(request, path);
	} else if (known) {
		serve_api(web, visitor, request, path + strlen(API));
	} else {
		ask_for_token(visitor, request);
	}
}

static void *create(struct service_context context)
{
	struct web *web = xcalloc(1, sizeof *web);

	web->context = context;
	return web;
}

static bool claim(void *self, const struct config *config, struct error *error)
{
	struct web *web = self;

	if (!web->server && config->web.listen.count) {
		web->server = server_new(web->context, serve, web);
		web->streams = streams_new(web->context.hub);
	}
	return !web->server || server_claim(web->server, &config->web.listen, error);
}

static void stop(struct web *web)
{
	if (!web->server)
		return;
	server_free(web->server);
	streams_free(web->streams);
	*web = (struct web){ .context = web->context };
}

static bool is_still_welcome(void *web, struct evhttp_request *request)
{
	return !objection_to(web, request) && has_token(web, request);
}

static void configure(void *self, const struct config *before)
{
	struct web *web = self;

	(void)before;
	if (web->context.hub->config->web.listen.count)
		server_sift(web->server, is_still_welcome);
	else
		stop(web);
}

static void destroy(void *self)
{
	stop(self);
	free(self);
}

const struct service web_service = {
	.name = "web",
	.create = create,
	.claim = claim,
	.configure = configure,
	.destroy = destroy,
};
