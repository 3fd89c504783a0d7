/* Lists and dictionaries with missing and stale members, and what `+` and `==` make of text. */

#include "tests/template/fixture.h"

static void missing_items_are_skipped(void **state)
{
	(void)state;
	CHECK({ "{{ x | sum }} {{ x | average }} {{ x | sort }} {{ x | max }}",
		"[4,null,\"unknown\",\"2\"]", "6 3 [2, 4] --" },
	      { "{{ x | select('gt', 3) | list }} {{ x | reject('gt', 3) | list }}", NULL,
		"[4] [2]" },
	      { "{{ x | reject('in', ['unknown', 'unavailable']) | list }}", NULL, "[4, 2]" },
	      { "{{ [] | sum }} {{ [] | average }} {{ [] | first }} {{ x.a | sum }}", NULL,
		"0 -- -- --" },
	      { "{{ (x | max(attribute='a')).a }} {{ x | sum(attribute='a') }}",
		"[{},{\"a\":1},{\"a\":2}]", "2 3" });
}

static void stale_fields_are_left_out(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "x", .stale = MINUTE, .merge = true });
	publish("x", "{\"old\":1}");
	advance(40 * SECOND);
	publish("x", "{\"new\":2}");
	assert_shows("{{ x | length }}", "2");
	assert_int_equal(home.next_change, home.now.mono + 20 * SECOND);
	advance(20 * SECOND);
	assert_shows("{{ x | length }} {{ x }} {{ x.keys() }} {{ x.values() }} {{ 'old' in x }} "
		     "{{ x | to_json }} {{ x == {'new': 2} }}",
		     "1 {'new': 2} ['new'] [2] False {\"new\":2} True");
}

static void a_value_equals_the_text_that_was_sent(void **state)
{
	(void)state;
	CHECK({ "{{ x == 'true' }} {{ x != 'true' }} {{ x in ['true'] }} {{ x == true }}", "true",
		"True False True True" },
	      { "{{ x == 'false' }} {{ x == 'true' }}", "false", "True False" },
	      { "{{ x == '21.50' }} {{ x == 21.5 }}", "21.50", "True True" },
	      { "{{ x == '[1, 2]' }} {{ x == '[1]' }}", "[1, 2]", "True False" });
}

static void none_in_a_list_stands_for_missing(void **state)
{
	(void)state;
	CHECK({ "{{ x.a not in [none, 'unknown', ''] }} {{ x.a in ['on'] }} {{ x.b in [none] }}",
		"{\"b\":1}", "False -- False" });
}

static void a_number_made_text_is_cut_like_text(void **state)
{
	(void)state;
	CHECK({ "{{ x.from | string | left(8) }} {{ x.from | left(8) }}",
		"{\"from\":\"030555012345\"}", "03055501 ########" },
	      { "{{ x.from | string | trim | right(4) }} {{ (x.from | string)[2:] | left(4) }}",
		NULL, "0305 0555" });
}

static void plus_adds_numbers_and_joins_words(void **state)
{
	(void)state;
	CHECK({ "{{ x.a + x.b }} {{ x.a + '-' + x.b }} {{ x.c + x.c }} {{ 'a' + x.d }}",
		"{\"a\":\"1\",\"b\":\"2\",\"c\":\"on\"}", "3 1-2 onon --" });
}

static void only_literals_repeat(void **state)
{
	(void)state;
	CHECK({ "{{ 'ab' * 2 }} {{ [0] * 2 }} {{ x * 2 }} {{ -'a' }} {{ +[1] }}", "[1]",
		"abab [0, 0] -- -- --" });
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(missing_items_are_skipped),
		HOME_TEST(stale_fields_are_left_out),
		HOME_TEST(a_value_equals_the_text_that_was_sent),
		HOME_TEST(none_in_a_list_stands_for_missing),
		HOME_TEST(a_number_made_text_is_cut_like_text),
		HOME_TEST(plus_adds_numbers_and_joins_words),
		HOME_TEST(only_literals_repeat),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
