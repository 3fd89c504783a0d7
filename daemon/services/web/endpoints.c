#include "services/web/endpoints.h"

#include <string.h>

#include "hub/routes.h"
#include "proto/base/alloc.h"
#include "services/web/controls.h"
#include "services/web/designer.h"
#include "services/web/files.h"
#include "services/web/page_store.h"
#include "services/web/scripts.h"
#include "services/web/search.h"
#include "services/web/settings.h"
#include "services/web/streams.h"

enum {
	GET = EVHTTP_REQ_GET,
	READ = EVHTTP_REQ_GET | EVHTTP_REQ_HEAD,
	POST = EVHTTP_REQ_POST,
	PUT = EVHTTP_REQ_PUT,
};

enum access { TO_ALL, WITH_TOKEN, WITH_EDIT };
enum { SMALL = 32 * 1024, LARGE = MAX_BODY_BYTES, ANY = MAX_READ_BYTES };

/* The first path that matches wins, with all its rows. A * matches any rest. Those under /v1/ are
 * released interface; those under /api/ serve only the page. */
/* clang-format off */
static const struct endpoint {
	const char *path;
	unsigned methods;
	enum access access;
	size_t max_body;
	void (*serve)(const struct exchange *exchange);
} endpoints[] = {
	{ "/v1/status",    READ, WITH_TOKEN, SMALL, scripts_serve_status },
	{ "/v1/screens",   READ, WITH_TOKEN, SMALL, scripts_serve_screens },
	{ "/v1/frame",     READ, WITH_TOKEN, SMALL, scripts_serve_frame },
	{ "/v1/frame.svg", READ, WITH_TOKEN, SMALL, scripts_serve_picture },
	{ "/v1/pages",     READ, WITH_EDIT,  SMALL, page_store_serve_text },
	{ "/v1/pages",     PUT,  WITH_EDIT,  LARGE, page_store_take_text },
	{ "/v1/cmd",       POST, WITH_TOKEN, LARGE, scripts_serve_lines },
	{ "/v1/*",         POST, WITH_TOKEN, LARGE, scripts_serve_topic },
	{ "/api/events",   GET,  WITH_TOKEN, SMALL, streams_serve },
	{ "/api/preview",  POST, WITH_TOKEN, SMALL, designer_serve },
	{ "/api/pages",    GET,  WITH_EDIT,  SMALL, page_store_serve_entries },
	{ "/api/pages",    PUT,  WITH_EDIT,  ANY,   page_store_take_entries },
	{ "/api/search/*", POST, WITH_EDIT,  SMALL, search_serve },
	{ "/api/*",        POST, WITH_TOKEN, SMALL, controls_serve },
	{ "*",             READ, TO_ALL,     SMALL, files_serve },
};
/* clang-format on */

static const struct endpoint *find(const char *path)
{
	for (const struct endpoint *endpoint = endpoints;; endpoint++) {
		size_t length = strcspn(endpoint->path, "*");

		if (strncmp(path, endpoint->path, length + !endpoint->path[length]) == 0)
			return endpoint;
	}
}

bool endpoint_needs_token(const char *path)
{
	return find(path)->access != TO_ALL;
}

static void refuse_method(struct evhttp_request *request, unsigned methods)
{
	static const struct {
		unsigned method;
		char name[5];
	} names[] = {
		{ GET, "GET" }, { EVHTTP_REQ_HEAD, "HEAD" }, { POST, "POST" }, { PUT, "PUT" }
	};
	struct strbuf allowed = { 0 };

	for (size_t i = 0; i < ARRAY_LEN(names); i++)
		if (methods & names[i].method)
			strbuf_printf(&allowed, "%s%s", allowed.length ? ", " : "", names[i].name);
	http_add_header(request, "Allow", allowed.data);
	http_refuse(request, HTTP_BADMETHOD, ERROR_UNSUPPORTED,
		    "this method does not apply here; use %s", allowed.data);
	strbuf_free(&allowed);
}

static void serve(const struct endpoint *endpoint, struct exchange *exchange)
{
	struct evhttp_request *request = exchange->request;

	exchange->rest += strcspn(endpoint->path, "*");
	if (endpoint->access == WITH_EDIT && !web_settings(exchange->hub->config)->edit)
		http_refuse(request, STATUS_FORBIDDEN, ERROR_DENIED,
			    "editing is off; add edit = yes under [web]");
	else if (http_body_size(request) > endpoint->max_body)
		http_refuse(request, HTTP_ENTITYTOOLARGE, ERROR_TOO_LONG,
			    "the body is past the limit of %zu KiB; send less",
			    endpoint->max_body / 1024);
	else
		endpoint->serve(exchange);
}

static bool is_unknown_topic(const struct endpoint *endpoint, const char *path)
{
	return endpoint->serve == scripts_serve_topic && !route_find(path + strlen("/v1/"));
}

void endpoints_serve(struct exchange *exchange)
{
	const struct endpoint *first = find(exchange->rest);
	unsigned methods = 0;

	if (is_unknown_topic(first, exchange->rest)) {
		http_refuse(exchange->request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
			    "there is no such path; try POST /v1/say, /v1/screen/NAME or "
			    "/v1/var/NAME, or GET /v1/status");
		return;
	}
	for (const struct endpoint *row = first;
	     row < endpoints + ARRAY_LEN(endpoints) && strcmp(row->path, first->path) == 0; row++) {
		if (row->methods & evhttp_request_get_command(exchange->request)) {
			serve(row, exchange);
			return;
		}
		methods |= row->methods;
	}
	refuse_method(exchange->request, methods);
}
