/* What servers other than nginx send: small devices, and broken ones. */
#include "services/poll/http.h"

#include <stdio.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "tests/unit.h"

#define OK "HTTP/1.1 200 OK\r\n"
#define CHUNKED OK "Transfer-Encoding: Chunked\r\n\r\n"

static void replies_are_read_byte_by_byte(void **state)
{
	static const struct {
		const char *bytes, *body;
		enum reply_part part;
	} cases[] = {
		{ OK "content-length:2\r\n\r\nabc", "ab", REPLY_COMPLETE },
		{ OK "Content-Length: 3\r\n\r\nab", "ab", REPLY_BODY },
		{ OK "Content-Length: 0\r\n\r\n", "", REPLY_COMPLETE },
		{ "HTTP/1.0 200\nContent-Encoding: UTF-8\n\nab\n", "ab\n", REPLY_BODY_TO_CLOSE },
		{ "HTTP/1.1 204 No Content\r\n\r\n", "", REPLY_COMPLETE },
		{ "HTTP/1.1 103 Hints\r\nLink: x\r\n\r\n" OK "\r\nab", "ab", REPLY_BODY_TO_CLOSE },
		{ "HTTP/1.1 404 No\r\n\r\nab", "", REPLY_COMPLETE },
		{ CHUNKED "A;x=y\r\n01234\r\n789\r\n1\r\n!\r\n0\r\n", "01234\r\n789!",
		  REPLY_COMPLETE },
		{ CHUNKED "1\r\na\r\n", "a", REPLY_CHUNK_SIZE },
	};
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		struct reply reply = { 0 };

		for (const char *byte = cases[i].bytes; *byte; byte++)
			assert_true(reply_read(&reply, byte, 1, &error));
		assert_string_equal(strbuf_text(&reply.body), cases[i].body);
		assert_int_equal(reply.part, cases[i].part);
		reply_free(&reply);
	}
}

static void faulty_and_endless_replies_are_refused(void **state)
{
	static const struct {
		const char *start, *repeated, *cause;
	} cases[] = {
		{ "SSH-2.0-OpenSSH\r\n", "", "not HTTP" },
		{ "", "x", "not HTTP" },
		{ OK "Content-Length: -1\r\n", "", "malformed" },
		{ OK "Content-Length: 99999999999999999999999\r\n\r\n", "", "limit of 2 MiB" },
		{ OK "Content-Encoding: gzip\r\n\r\n", "", "compressed" },
		{ OK, "A: b\r\n", "malformed" },
		{ "", "HTTP/1.1 100 Continue\r\n\r\n", "malformed" },
		{ OK "\r\n", "0123456789", "limit of 2 MiB" },
		{ CHUNKED, "8\r\n01234567\r\n", "limit of 2 MiB" },
		{ CHUNKED "100000001\r\n", "", "limit of 2 MiB" },
		{ CHUNKED "1\r\nab\r\n", "", "malformed" },
		{ CHUNKED "\r\n", "", "malformed" },
	};
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		struct reply reply = { 0 };
		const char *next = cases[i].start;

		for (int n = 0; reply_read(&reply, next, strlen(next), &error); n++) {
			assert_true(n < 300 * 1000);
			next = cases[i].repeated;
		}
		if (!strstr(error.text, cases[i].cause))
			fail_msg("%s%s gave: %s", cases[i].start, cases[i].repeated, error.text);
		reply_free(&reply);
	}
}

static void redirects_are_resolved(void **state)
{
	static const char *const cases[][2] = {
		{ "http://other/x?y", "0 other/x?y" },
		{ "//other:1", "1 other:1" },
		{ "/x#y", "1 host:8443/x" },
		{ "?to=http://x", "1 host:8443/a/b/c?to=http://x" },
		{ "x", "1 host:8443/a/b/x" },
		{ "./../x", "1 host:8443/a/x" },
		{ "../../../x", "1 host:8443/x" },
		{ "file:///x", "" },
		{ "http://me:secret@other/", "" },
		{ "/x y", "" },
	};
	struct url base, next;

	(void)state;
	url_parse("https://host:8443/a/b/c?key", URL_HTTP, &base);
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		char text[sizeof next] = "";

		if (http_resolve(&base, cases[i][0], &next))
			snprintf(text, sizeof text, "%d %s%s%s", next.tls, next.authority,
				 next.path, next.query);
		assert_string_equal(text, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(replies_are_read_byte_by_byte),
		cmocka_unit_test(faulty_and_endless_replies_are_refused),
		cmocka_unit_test(redirects_are_resolved),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
