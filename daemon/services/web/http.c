#include "services/web/http.h"

#include <event2/buffer.h>
#include <stdlib.h>
#include <string.h>

#include "hub/report.h"
#include "proto/base/alloc.h"
#include "text/text.h"

/* No inline script or style, nothing from elsewhere, and no string may become markup. */
#define POLICY                                                                              \
	"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "         \
	"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " \
	"require-trusted-types-for 'script'"

const char *http_header(struct evhttp_request *request, const char *name)
{
	return evhttp_find_header(evhttp_request_get_input_headers(request), name);
}

char *http_body(struct evhttp_request *request)
{
	struct evbuffer *body = evhttp_request_get_input_buffer(request);
	size_t length = evbuffer_get_length(body);

	return text_to_utf8(length ? allocated(evbuffer_pullup(body, -1)) : "", length);
}

void http_add_header(struct evhttp_request *request, const char *name, const char *value)
{
	evhttp_add_header(evhttp_request_get_output_headers(request), name, value);
}

void http_prepare(struct evhttp_request *request, const char *type)
{
	http_add_header(request, "Content-Type", type);
	http_add_header(request, "Content-Security-Policy", POLICY);
	http_add_header(request, "X-Content-Type-Options", "nosniff");
	http_add_header(request, "Cross-Origin-Resource-Policy", "same-origin");
	http_add_header(request, "Cache-Control", "no-store");
}

void http_reply(struct evhttp_request *request, int status, const char *type, const void *bytes,
		size_t size)
{
	http_prepare(request, type);
	if (evhttp_request_get_command(request) != EVHTTP_REQ_HEAD)
		evbuffer_add(evhttp_request_get_output_buffer(request), bytes, size);
	evhttp_send_reply(request, status, NULL, NULL);
}

void http_reply_json(struct evhttp_request *request, json_t *json)
{
	struct strbuf text = { 0 };

	report_json(json, &text);
	http_reply(request, HTTP_OK, "application/json", text.data, text.length);
	strbuf_free(&text);
}

void http_refuse(struct evhttp_request *request, int status, const char *why)
{
	char *line = xasprintf("%s\n", why);

	http_reply(request, status, PLAIN_TEXT, line, strlen(line));
	free(line);
}

json_t *http_frame_json(const struct frame *frame)
{
	static const char *const cursors[] = {
		[CURSOR_OFF] = "off", [CURSOR_UNDERLINE] = "underline", [CURSOR_BLOCK] = "block"
	};
	struct strbuf text = { 0 }, pixels = { 0 };

	report_rows(frame, "", false, &text);
	report_rows(frame, "", true, &pixels);

	/* clang-format off */
	json_t *json = json_pack("{si si sb ss ss s{ss si si}}",
		"cols", frame->cols,
		"rows", frame->rows,
		"light", frame->light,
		"text", strbuf_text(&text),
		"pixels", strbuf_text(&pixels),
		"cursor", "style", cursors[frame->cursor.style],
			  "row", frame->cursor.row, "col", frame->cursor.col);
	/* clang-format on */

	strbuf_free(&text);
	strbuf_free(&pixels);
	return allocated(json);
}
