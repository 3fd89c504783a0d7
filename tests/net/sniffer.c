#include <stdlib.h>
#include <string.h>

#include "net/sniffer.h"
#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "tests/unit.h"

/* However the stream is cut, this is what remains of it; NULL means that it is HTTP. */
static void assert_read(const char *stream, size_t length, const char *expected)
{
	for (size_t piece = 1; piece <= length; piece += piece) {
		struct sniffer sniffer = { 0 };
		struct strbuf text = { 0 };
		char *copy = memcpy(xcalloc(length, 1), stream, length);

		for (size_t at = 0; at < length; at += piece) {
			size_t size = piece < length - at ? piece : length - at;

			strbuf_add(&text, copy + at, sniffer_read(&sniffer, copy + at, size));
		}
		assert_int_equal(sniffer_is_http(&sniffer), !expected);
		if (expected)
			assert_string_equal(strbuf_text(&text), expected);
		strbuf_free(&text);
		free(copy);
	}
}

static void a_request_with_any_method_is_http(void **state)
{
	static const char *const requests[] = {
		"GET /",
		"\x16\x03\x01",
		"PROPFIND /dav HTTP/1.1\r\n",
		"M-SEARCH * HTTP/1.1\r\n",
		"PRI * HTTP/2.0\r\n",
		"\r\nget / HTTP/1.0\n",
		"say /a HTTP/1.1\r\n",
		"CONNECT localhost:4478 HTTP/1.1\r\n",
		"A-METHOD-WITH-A-VERY-LONG-NAME http://localhost/a/path/that/is/long HTTP/1.1\r\n",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(requests); i++)
		assert_read(requests[i], strlen(requests[i]), NULL);
}

static void commands_that_resemble_a_request_are_left_alone(void **state)
{
	static const char *const commands[] = {
		"GET\nGET / HTTP/1.1\n", "GET pixels\n",	   "SAY /tmp is full\n",
		"say / full\n",		 "say uses HTTP/1.1\n",	   "say / HTTP/1.1 failed\n",
		"say 10:30 HTTP/x\n",	 "say \"a:b HTTP/1.1\"\n", "say \xff\xfb\x01\n",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(commands); i++)
		assert_read(commands[i], strlen(commands[i]), commands[i]);
}

static void the_negotiation_of_telnet_is_no_text(void **state)
{
	static const char session[] = "\xff\xfb\x1f\xff\xfd\x03"
				      "\xff\xfa\x1f\0\x50\xff\xff\n\xff\xf0"
				      "say a\xff\xf1\xff\xff\r\0ping\r\n";

	(void)state;
	assert_read(session, sizeof session - 1, "say a\xff\r\nping\r\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_request_with_any_method_is_http),
		cmocka_unit_test(commands_that_resemble_a_request_are_left_alone),
		cmocka_unit_test(the_negotiation_of_telnet_is_no_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
