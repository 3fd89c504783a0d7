/* How the bytes of a message are read. */

#include "tests/template/fixture.h"

static void words_for_nothing_are_missing(void **state)
{
	const char *rounded = "{{ x | round(1) }}", *defined = "{{ x is defined }}";

	(void)state;
	CHECK({ rounded, NULL, "--" }, { rounded, "unavailable", "--" },
	      { rounded, "unknown", "--" }, { rounded, "nan", "--" }, { rounded, "null", "--" },
	      { rounded, "", "--" }, { rounded, "0", "0.0" }, { defined, "unavailable", "False" },
	      { defined, "\"unknown\"", "False" }, { defined, "None", "False" },
	      { defined, " \r\n", "False" }, { defined, "-inf", "False" },
	      { defined, "Unknown", "True" }, { defined, "false", "True" });
}

static void one_flaw_spoils_nothing_else(void **state)
{
	const char *both = "{{ x.a.T }} {{ x.b }}";

	(void)state;
	CHECK({ "{{ x.a.T }} {{ x.b.T }}", "{\"a\":{\"T\":17.1},\"b\":{\"T\":nan}}", "17.1 --" },
	      { both, "{\"a\":{\"T\":-Infinity},\"b\":\"a nan, inf\"}", "-- a nan, inf" },
	      { both, "{\"a\":{\"T\":+INF},\"b\":[NaN,1e999,1]}", "-- [--, --, 1]" },
	      { both, "{\"a\":{\"T\":1},\"b\":123456789012345678901234}",
		"1 123456789012345678901234" },
	      { both, "{\"a\":{\"T\":1},\"b\":-9007199254740993}", "1 -9007199254740993" },
	      { both, "{\"a\":{\"T\\u0000\":1},\"b\":\"cut\\ud83c\"}", "1 cut" },
	      { both, "{\"a\":{\"T\":\"\\\\u0000\\\"\"},\"b\":\"\\ud83c\\udfb5\"}", "\\u0000\" 🎵" },
	      { both, "\xef\xbb\xbf{\"a\":{\"T\":1},\"b\":\"30\xb0\"}", "1 30°" });
}

static void from_json_forgives_what_a_payload_may_have(void **state)
{
	const char *inner = "{{ (x.j | from_json).a }} {{ (x.j | from_json).b | round }}";

	(void)state;
	CHECK({ inner, "{\"j\":\"{\\\"a\\\":1,\\\"b\\\":nan}\"}", "1 --" },
	      { inner, "{\"j\":\"{\\\"a\\\":\\\"cut\\\\ud83c\\\",\\\"b\\\":1e999}\"}", "cut --" },
	      { inner, "{\"j\":\"{\\\"a\\\":9007199254740993,\\\"b\\\":2}\"}",
		"9007199254740993 2" },
	      { inner, "{\"j\":\"{\\\"a\\\":1,\\\"b\\\":1e999e}\"}", "-- --" });
}

static void what_devices_send(void **state)
{
	(void)state;
	CHECK({ "{{ x['DS18B20-1'].Temperature }} {{ x.ENERGY.Power[1] }}",
		"{\"DS18B20-1\":{\"Temperature\":13.3},\"ENERGY\":{\"Power\":[23.63,67.17]}}",
		"13.3 67.17" },
	      { "{{ x }}", "\"K\\u00fcche\"", "Küche" },
	      { "{{ x }} {{ x | length }}",
		"Ku\xcc\x88"
		"che",
		"Küche 5" },
	      { "{{ x }}", " 21.5 C\r\n", "21.5 C" }, { "{{ x }}", "{\"a\":", "{\"a\":" },
	      { "{{ x }}", "\033[1mbold\033[0m", "bold" },
	      { "{{ x }}", "{{ 1/0 }} %s %n", "{{ 1/0 }} %s %n" });
	publish("x", "{\"state\":\"OFF\",\"update\":{\"state\":\"idle\"}}");
	assert_shows("{{ x.state }} {{ not x.state }}", "OFF True");
}

static void variables_are_read_like_payloads(void **state)
{
	(void)state;
	assert_true(set_variable("b", "{\"t\":2}"));
	assert_true(set_variable("c", "3.0"));
	assert_true(store_set_variable(home.store, "a", "o\0k!", 3, home.now, &home.error));
	advance(MINUTE);
	assert_shows("{{ var.a }} {{ var.b.t }} {{ var.c }} {{ var.c | age }}", "ok 2 3.0 60");
	assert_true(set_variable("b", ""));
	assert_true(set_variable("never", ""));
	assert_shows("{{ var.a }} {{ var.b.t }} {{ var.c }}", "ok -- 3.0");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(words_for_nothing_are_missing),
		HOME_TEST(one_flaw_spoils_nothing_else),
		HOME_TEST(from_json_forgives_what_a_payload_may_have),
		HOME_TEST(what_devices_send),
		HOME_TEST(variables_are_read_like_payloads),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
