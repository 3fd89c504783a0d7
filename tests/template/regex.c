/* Regular expressions at their edges; differential.py compares the rest with Python's. */
#include <stdlib.h>

#include "tests/template/fixture.h"

static void a_pattern_from_a_payload_cannot_fail(void **state)
{
	(void)state;
	CHECK({ "{{ 'a' is search(x) }} {{ 'a' | regex_replace(x) }}", "(a", "-- --" },
	      { "{{ 'a' is search(x) }}", "\\C", "--" },
	      { "{{ 'a' is search(x) }}", "[€–…’“”→←≈ŁőŠ]|\\X*", "--" },
	      { "{{ 'a' is search(x) }}", "(*sr:a)", "--" },
	      { "{{ 'a' is search(x, true) }} {{ 'a' is search(x) }}", "[a-\\x{10ffff}]",
		"-- True" },
	      { "{{ 'a' is search(x) }}", "(?xxi)[a- 😀]", "--" });
}

static void harmless_patterns_that_look_slow_are_allowed(void **state)
{
	(void)state;
	CHECK({ "{{ '(*' is match(x) }}", "\\(*[(*]", "True" },
	      { "{{ 'Я-€' is match(x, true) }}", "[а-я][\\w-]€", "True" });
}

static void replacements_name_groups(void **state)
{
	(void)state;
	CHECK({ "{{ 'ab' | regex_replace('(?P<one>a)(c)?', x) }}", "\\g<one>\\2\\g<0>", "aab" },
	      { "{{ 'ab' | regex_replace('(a)', x) }}", "\\2", "--" },
	      { "{{ 'ab' | regex_replace('(a)', x) }}", "$1\\", "$1\\b" });
}

static void empty_matches_step_over_whole_characters(void **state)
{
	(void)state;
	CHECK({ "{{ x | regex_replace('', '.') }} {{ x | regex_findall('ä|') }}", "äö",
		".ä.ö. ['ä', '', '']" },
	      { "{{ x | regex_findall('(ä)|(ö)') }} {{ x | regex_findall_index('z') }}", NULL,
		"[['ä', ''], ['', 'ö']] --" });
}

static void escapes_mean_what_they_do_in_python(void **state)
{
	(void)state;
	CHECK({ "{{ x.a is search('ok\\\\Z') }} {{ x.a is search('ok$') }}", "{\"a\":\"ok\\n\"}",
		"False True" },
	      { "{{ x.a is search('a\\\\vb') }} {{ x.a is search('a[\\\\v]b') }}",
		"{\"a\":\"a\\nb\"}", "False False" },
	      { "{{ x | regex_replace('\\\\u00b0C', '') }}", "18°C", "18" },
	      { "{{ '€😀.' is match(x) }}", "[\\u20ac]\\U0001f600\\u002e", "True" },
	      { "{{ 'Я' is match(x, true) }}", "[\\u0430-\\u044f]", "True" },
	      { "{{ 'a' is match(x) }}", "\\ud800", "--" },
	      { "{{ '\\\\Z' is match(x) }}", "\\\\Z", "True" },
	      { "{{ 'aab' is match(x) }} {{ '0' is match('[]{,2}]') }}", "a{,2}b", "True False" });
}

static void all_of_a_large_payload_is_searched(void **state)
{
	char *payload = repeat("{\"a\":\"", "b", MAX_BUILT_TEXT_BYTES, "\",\"z\":\"leak\"}");

	(void)state;
	CHECK({ "{{ x is search('leak') }} {{ 'leak' in x | string }}", payload, "True True" },
	      { "{{ x | string | left(8) }}", NULL, "{'a': 'b" },
	      { "{{ ([x] * 300) is search('fire') }}", NULL, "--" });
	free(payload);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(a_pattern_from_a_payload_cannot_fail),
		HOME_TEST(harmless_patterns_that_look_slow_are_allowed),
		HOME_TEST(replacements_name_groups),
		HOME_TEST(empty_matches_step_over_whole_characters),
		HOME_TEST(escapes_mean_what_they_do_in_python),
		HOME_TEST(all_of_a_large_payload_is_searched),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
