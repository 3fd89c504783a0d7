/* The table of paths: the methods, access and body size of each, and the function that answers. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/routes.h"
#include "proto/base/alloc.h"
#include "services/web/editor/editor.h"

#include "page.inc"

static void serve_file(struct http_request *request)
{
	const char *path = strcmp(request->path, "/") == 0 ? "/index.html" : request->path;

	for (const struct file *file = files; file < files + ARRAY_LEN(files); file++) {
		if (strcmp(file->path, path) == 0) {
			http_reply(request, HTTP_OK, file->type, contents + file->offset,
				   file->size);
			return;
		}
	}
	http_refuse(request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
		    "there is no such page; the web view is at /");
}

enum {
	GET = EVHTTP_REQ_GET,
	READ = EVHTTP_REQ_GET | EVHTTP_REQ_HEAD,
	POST = EVHTTP_REQ_POST,
	PUT = EVHTTP_REQ_PUT,
};

/* The page's own files are open to all: they hold no data, and are needed to ask for the token. */
enum access { TO_ALL, WITH_TOKEN, WITH_EDIT };
enum { SMALL = 32 * 1024, LARGE = MAX_BODY_BYTES, ANY = MAX_READ_BYTES };

/* Earlier paths win, and a * matches any text. A path may have a row for each method. The paths
 * under /v1/ must keep working; those under /api/ serve only the page of the same release. */
/* clang-format off */
static const struct endpoint {
	const char *path;
	unsigned methods;
	enum access access;
	size_t max_body;
	void (*serve)(struct http_request *request);
} endpoints[] = {
	{ "/v1/status",    READ, WITH_TOKEN, SMALL, serve_status },
	{ "/v1/screens",   READ, WITH_TOKEN, SMALL, serve_screens },
	{ "/v1/frame",     READ, WITH_TOKEN, SMALL, serve_frame },
	{ "/v1/frame.svg", READ, WITH_TOKEN, SMALL, serve_frame_svg },
	{ "/v1/pages",     READ, WITH_EDIT,  SMALL, serve_get_pages },
	{ "/v1/pages",     PUT,  WITH_EDIT,  LARGE, serve_put_pages },
	{ "/v1/cmd",       POST, WITH_TOKEN, LARGE, serve_lines },
	{ "/v1/*",         POST, WITH_TOKEN, LARGE, serve_topic },
	{ "/api/events",   GET,  WITH_TOKEN, SMALL, serve_events },
	{ "/api/preview",  POST, WITH_TOKEN, SMALL, serve_preview },
	{ "/api/pages",    GET,  WITH_EDIT,  SMALL, serve_get_entries },
	{ "/api/pages",    PUT,  WITH_EDIT,  ANY,   serve_put_entries },
	{ "/api/split",    POST, WITH_EDIT,  LARGE, serve_split },
	{ "/api/ready",    GET,  WITH_EDIT,  SMALL, serve_ready_pages },
	{ "/api/search/*", POST, WITH_EDIT,  SMALL, serve_search },
	{ "/api/*",        POST, WITH_TOKEN, SMALL, serve_control },
	{ "*",             READ, TO_ALL,     SMALL, serve_file },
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

static void refuse_method(struct http_request *request, unsigned methods)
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

/* The page gives each change a deadline, on the clock of events.c. A request can wait in a broken
 * link for minutes, and must not switch a light when the link comes back. */
static bool is_late(const struct http_request *request)
{
	const char *deadline = http_header(request, "Lcdmux-Deadline");

	return deadline && clock_mono() > strtoll(deadline, NULL, 10);
}

/* The query was then meant as the value, and the empty body would remove what it was to set. */
static bool has_query_for_body(const struct http_request *request)
{
	const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(request->raw));

	return evhttp_request_get_command(request->raw) & (POST | PUT) && query && *query &&
	       !http_body_size(request);
}

static void serve(const struct endpoint *endpoint, struct http_request *request)
{
	request->rest = request->path + strcspn(endpoint->path, "*");
	if (endpoint->access == WITH_EDIT && !web_settings(request->hub->config)->edit)
		http_refuse(request, STATUS_FORBIDDEN, ERROR_DENIED,
			    "editing is off; add edit = yes under [web]");
	else if (http_body_size(request) > endpoint->max_body)
		http_refuse(request, HTTP_ENTITYTOOLARGE, ERROR_TOO_LONG,
			    "the body is past the limit of %zu KiB; send less",
			    endpoint->max_body / 1024);
	else if (has_query_for_body(request))
		http_refuse(request, HTTP_BADREQUEST, ERROR_BAD_ARGUMENT,
			    "a query is not read; send the value as the body, as in: curl -d 22 "
			    "http://HOST:4479/v1/var/t");
	else if (is_late(request))
		http_refuse(request, STATUS_CONFLICT, ERROR_DENIED,
			    "this reached the daemon too late, so it was not done; try again");
	else
		endpoint->serve(request);
}

void endpoints_serve(struct http_request *request)
{
	const struct endpoint *first = find(request->path);
	unsigned methods = 0;

	if (!access_check(request, first->access == TO_ALL))
		return;
	if (first->serve == serve_topic && !route_find(request->path + strlen("/v1/"))) {
		http_refuse(request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
			    "there is no such path; try POST /v1/say, /v1/screen/NAME or "
			    "/v1/var/NAME, or GET /v1/status");
		return;
	}
	for (const struct endpoint *row = first;
	     row < endpoints + ARRAY_LEN(endpoints) && strcmp(row->path, first->path) == 0; row++) {
		if (row->methods & evhttp_request_get_command(request->raw)) {
			serve(row, request);
			return;
		}
		methods |= row->methods;
	}
	refuse_method(request, methods);
}
