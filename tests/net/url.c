#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "net/url.h"
#include "proto/base/alloc.h"
#include "tests/unit.h"

enum { ANY = URL_HTTP | URL_WEBSOCKET | URL_MQTT };

static void a_url_is_split_into_its_parts(void **state)
{
	static const char *const cases[][2] = {
		{ "http://a", "plain a 80 <> <>" },
		{ "HTTPS://a.b/", "tls a.b 443 </> <>" },
		{ "ws://a:8123/x/y", "plain a 8123 </x/y> <>" },
		{ "wss://[::1]:1?q", "tls ::1 1 <> <?q>" },
		{ "mqtt://[fe80::1%eth0]", "plain fe80::1%eth0 1883 <> <>" },
		{ "mqtts://a#b/c?d", "tls a 8883 <> <> #" },
		{ "http://a/@b?c=/d?e@f#g h", "plain a 80 </@b> <?c=/d?e@f> #" },
	};
	struct url url;
	char parts[sizeof url];

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		assert_int_equal(url_parse(cases[i][0], ANY, &url), URL_OK);
		snprintf(parts, sizeof parts, "%s %s %d <%s> <%s>%s", url.tls ? "tls" : "plain",
			 url.host, url.port, url.path, url.query, url.has_fragment ? " #" : "");
		assert_string_equal(parts, cases[i][1]);
	}
}

static void each_kind_of_fault_is_told_apart(void **state)
{
	static const struct {
		const char *text;
		enum url_result result;
	} cases[] = {
		{ "", URL_WRONG_SCHEME },
		{ "a:80", URL_WRONG_SCHEME },
		{ "mqtt://a", URL_WRONG_SCHEME },
		{ "http://me@a", URL_HAS_LOGIN },
		{ "http://me:p/w@a", URL_HAS_LOGIN },
		{ "http://", URL_MALFORMED },
		{ "http://a:", URL_MALFORMED },
		{ "http://a:0", URL_MALFORMED },
		{ "http://a:65536", URL_MALFORMED },
		{ "http://[::1", URL_MALFORMED },
		{ "http://::1", URL_MALFORMED },
		{ "http://a/b c", URL_MALFORMED },
	};
	struct url url;

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++)
		assert_int_equal(url_parse(cases[i].text, URL_HTTP, &url), cases[i].result);
}

static void a_part_that_is_too_long_is_refused_and_never_cut(void **state)
{
	static const char *const starts[] = { "http://", "http://a/", "http://a?" };
	struct url url;

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(starts); i++) {
		for (int length = 1; length <= (int)sizeof url.query; length++) {
			char *text = xasprintf("%s%0*d", starts[i], length, 0);
			bool ok = url_parse(text, ANY, &url) == URL_OK;

			assert_true(ok ? length < (int)sizeof url.query : length > 255);
			if (ok)
				assert_int_equal(strlen(url.host) + strlen(url.path) +
							 strlen(url.query),
						 strlen(text) - strlen("http://"));
			free(text);
		}
	}
}

static void what_is_accepted_is_whole_and_safe_in_a_request(void **state)
{
	static const char alphabet[] = "aaa11://[]?#@% \r\n\xc3";
	uint64_t seed = 1;
	int accepted = 0;

	(void)state;
	for (int i = 0; i < 20000; i++) {
		char text[32] = "http://";
		struct url url;
		char joined[sizeof url];

		for (uint32_t n = random_below(&seed, 10); n > 0; n--)
			text[strlen(text)] = alphabet[random_below(&seed, sizeof alphabet - 1)];
		if (url_parse(text, ANY, &url) != URL_OK)
			continue;
		accepted++;
		snprintf(joined, sizeof joined, "http://%s%s%s", url.authority, url.path,
			 url.query);
		text[strcspn(text, "#")] = '\0';
		assert_string_equal(joined, text);
		assert_null(strpbrk(joined, " \r\n\xc3"));
	}
	assert_true(accepted > 1000);
}

static void a_path_is_shortened_down_to_the_host(void **state)
{
	char text[] = "http://a:1/b/c";

	(void)state;
	assert_true(url_shorten_path(text));
	assert_string_equal(text, "http://a:1/b");
	assert_true(url_shorten_path(text));
	assert_false(url_shorten_path(text));
	assert_string_equal(text, "http://a:1");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_url_is_split_into_its_parts),
		cmocka_unit_test(each_kind_of_fault_is_told_apart),
		cmocka_unit_test(a_part_that_is_too_long_is_refused_and_never_cut),
		cmocka_unit_test(what_is_accepted_is_whole_and_safe_in_a_request),
		cmocka_unit_test(a_path_is_shortened_down_to_the_host),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
