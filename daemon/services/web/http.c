/* Reads the parts of a request, and writes replies with the headers that all of them carry. */
#include <event2/buffer.h>
#include <stdarg.h>

#include "hub/report.h"
#include "proto/base/alloc.h"
#include "services/web/internal.h"
#include "text/text.h"

/* No inline script or style, nothing from elsewhere, and no string may become markup. */
#define POLICY(framers)                                                                          \
	"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "              \
	"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors " framers "; " \
	"require-trusted-types-for 'script'"

const char *http_header(const struct http_request *request, const char *name)
{
	return evhttp_find_header(evhttp_request_get_input_headers(request->raw), name);
}

const char *http_body_bytes(const struct http_request *request)
{
	struct evbuffer *body = evhttp_request_get_input_buffer(request->raw);

	return evbuffer_get_length(body) ? allocated(evbuffer_pullup(body, -1)) : "";
}

size_t http_body_size(const struct http_request *request)
{
	return evbuffer_get_length(evhttp_request_get_input_buffer(request->raw));
}

char *http_body_text(const struct http_request *request)
{
	return text_to_utf8(http_body_bytes(request), http_body_size(request));
}

json_t *http_body_json(const struct http_request *request)
{
	return json_loadb(http_body_bytes(request), http_body_size(request), 0, NULL);
}

void http_add_header(struct http_request *request, const char *name, const char *value)
{
	evhttp_add_header(evhttp_request_get_output_headers(request->raw), name, value);
}

void http_add_common_headers(struct http_request *request, const char *type)
{
	/* Home Assistant's side bar frames the page, and serves it from its own origin. */
	bool may_be_framed = web_is_supervisor(request->hub->config, &request->address);

	http_add_header(request, "Content-Type", type);
	http_add_header(request, "Content-Security-Policy",
			may_be_framed ? POLICY("'self'") : POLICY("'none'"));
	http_add_header(request, "X-Content-Type-Options", "nosniff");
	http_add_header(request, "Cross-Origin-Resource-Policy", "same-origin");
	http_add_header(request, "Cache-Control", "no-store");
}

void http_reply(struct http_request *request, int status, const char *type, const void *bytes,
		size_t size)
{
	http_add_common_headers(request, type);
	if (evhttp_request_get_command(request->raw) != EVHTTP_REQ_HEAD)
		evbuffer_add(evhttp_request_get_output_buffer(request->raw), bytes, size);
	server_send_reply(request, status);
}

void http_reply_text(struct http_request *request, int status, const struct strbuf *text)
{
	http_reply(request, status, "text/plain; charset=utf-8", strbuf_text(text), text->length);
}

static void reply_json(struct http_request *request, int status, json_t *json)
{
	AUTO(strbuf) text = { 0 };

	report_json(json, &text);
	strbuf_putc(&text, '\n');
	http_reply(request, status, "application/json", text.data, text.length);
}

void http_reply_json(struct http_request *request, json_t *json)
{
	reply_json(request, HTTP_OK, json);
}

void http_refuse(struct http_request *request, int status, enum error_code code, const char *format,
		 ...)
{
	va_list args;

	va_start(args, format);
	reply_json(request, status,
		   allocated(json_pack("{ss so}", "code", error_code_name(code), "error",
				       json_vsprintf(format, args))));
	va_end(args);
}

void http_refuse_for(struct http_request *request, const struct error *error)
{
	http_refuse(request, http_status_for(error->code), error->code, "%s", error->text);
}

int http_status_for(enum error_code code)
{
	switch (code) {
	case ERROR_NOT_FOUND:
		return HTTP_NOTFOUND;
	case ERROR_DENIED:
		return STATUS_FORBIDDEN;
	case ERROR_READ_ONLY:
	case ERROR_FULL:
		return STATUS_CONFLICT;
	case ERROR_TOO_LONG:
		return HTTP_ENTITYTOOLARGE;
	default:
		return HTTP_BADREQUEST;
	}
}
