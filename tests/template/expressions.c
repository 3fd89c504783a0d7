/* The language where it departs from Jinja; differential.py covers where it agrees. */
#include <stdlib.h>
#include <string.h>

#include "tests/template/fixture.h"

static void missing_passes_through(void **state)
{
	(void)state;
	CHECK({ "{{ x }} {{ x.a.b }} {{ x[0] }} {{ var.v }}", NULL, "-- -- -- --" },
	      { "{{ x + 1 }} {{ -x }} {{ 'a' ~ x }} {{ x > 1 }} {{ not x }}", NULL,
		"-- -- -- -- --" },
	      { "{{ x | upper }} {{ x | int }} {{ x | length }} {{ 1 | round(x) }}", NULL,
		"-- -- -- --" },
	      { "{{ 1 if x else 2 }} {{ x in [1] }} {{ '%d' | format(x) }}", NULL, "-- -- --" },
	      { "{{ 1 / 0 }} {{ 1 // 0 }} {{ 1 % 0 }} {{ 1e308 * 10 }}", NULL, "-- -- -- --" },
	      { "{{ x + 1 }} {{ x * 2 }} {{ x > 1 }} {{ x | round }}", "ON", "-- -- -- --" });
}

static void missing_can_be_replaced_and_tested(void **state)
{
	(void)state;
	CHECK({ "{{ x | default('?') }} {{ x | int(1) }} {{ x | float(default=0.5) }}", NULL,
		"? 1 0.5" },
	      { "{{ x is defined }} {{ x is not defined }} {{ x is none }}", NULL,
		"False True True" },
	      { "{{ (1 / 0) | default(0) }} {{ x | default(x) | default(3) }}", NULL, "0 3" });
}

static void a_literal_is_never_missing(void **state)
{
	(void)state;
	CHECK({ "{{ 'unknown' }} {{ '' is defined }} {{ None }} {{ 'nan' | upper }}", NULL,
		"unknown True None NAN" });
}

static void one_known_side_can_decide_and_or_or(void **state)
{
	(void)state;
	CHECK({ "{{ x or 1 }} {{ 1 or x }} {{ x and 0 }} {{ 0 and x }}", NULL, "1 1 0 0" },
	      { "{{ x or 0 }} {{ 0 or x }} {{ x and 1 }} {{ 1 and x }}", NULL, "-- -- -- --" },
	      { "{{ 2 < 1 < x }} {{ 1 < 2 < x }}", NULL, "False --" });
}

static void some_words_are_false(void **state)
{
	const char *choose = "{{ 'T' if x else 'F' }}";

	(void)state;
	CHECK({ choose, "OFF", "F" }, { choose, "False", "F" }, { choose, "nO", "F" },
	      { choose, "0.0", "F" }, { choose, "[]", "F" }, { choose, "ON", "T" },
	      { choose, "offline", "T" });
}

static void numbers_print_as_sent_until_they_are_worked_on(void **state)
{
	(void)state;
	CHECK({ "{{ x }} {{ x + 0 }} {{ x | float }} {{ x == 21.5 }}", "21.50",
		"21.50 21.5 21.5 True" },
	      { "{{ x }} {{ x * 2 }} {{ x | length }}", "007", "007 14 3" },
	      { "{{ x.a }} {{ x.b }} {{ x.a > 9 }}", "{\"a\":\"10.0\",\"b\":10.0}",
		"10.0 10 True" },
	      { "{{ x }} {{ x * 1 }} {{ 0 * -1 }}", "-0.0", "0.0 0 0" },
	      { "{{ 0.1 + 0.2 }} {{ 2 / 3 }} {{ 1e15 }}", NULL,
		"0.3 0.666666666667 1000000000000000" },
	      { "{{ '5' + '3' }} {{ x == '12345678901234567891' }}", "12345678901234567890",
		"8 False" });
}

static void the_decimal_comma_is_only_for_show(void **state)
{
	(void)state;
	home.decimal_comma = true;
	CHECK({ "{{ x }} {{ x | round(1) }} {{ x * 2 }} {{ x ~ '.' }}", "1.25",
		"1,25 1,2 2,5 1,25." },
	      { "{{ '%.1f h.' | format(x) }} {{ 1500 | si('l.') }}", NULL, "1,2 h. 1,5 kl." },
	      { "{{ x | round(1) + 1 }} {{ '%5.1f' | format(x) * 2 }} {{ (x ~ '') | float }}", NULL,
		"2,2 2,4 1,25" },
	      { "{{ x | right(5) }} {{ x | replace('.', ':') }} {{ x | trim }}", NULL,
		" 1,25 1:25 1,25" },
	      { "v1.2 {{ '1.2' }} {{ x }}", "10.0.0.1", "v1.2 1.2 10.0.0.1" });
}

static void text_around_expressions(void **state)
{
	(void)state;
	CHECK({ "a  {{- 1 -}}  b {# note #}c {#- note -#} d", NULL, "a1b cd" },
	      { "{ } }} 50% {{ '{{' }} {", NULL, "{ } }} 50% {{ {" },
	      { "\033[31mKu\xcc\x88"
		"che{{ '\\x07\\ue000!' | length < 3 }}",
		NULL, "KücheTrue" },
	      { "{{ x.Küche }} {{ x.if }} {{ x.1 }}", "{\"Küche\":1,\"if\":2,\"1\":3}", "1 2 3" },
	      { "", NULL, "" });
}

static void the_machine_is_asked_only_when_needed(void **state)
{
	(void)state;
	assert_shows("{{ sys.host if false else 'no' }}", "no");
	assert_int_equal(home.facts_read, 0);
	assert_shows("{{ sys.host }} {{ sys['mqtt'] }} {{ sys.uptime }} {{ sys.cpu_temp }}",
		     "hall False 11100 --");
}

static bool holds(const char *text)
{
	struct template *condition = try_condition(text);
	struct evaluation evaluation = evaluation_now();

	assert_non_null(condition);

	bool result = template_is_true(condition, &evaluation);

	assert_string_equal(template_text(condition), text);
	template_free(condition);
	return result;
}

static void conditions_may_stand_in_braces_and_do_not_hold_when_missing(void **state)
{
	(void)state;
	assert_true(holds("1 < 2"));
	assert_true(holds(" {{ 1 < 2 }} "));
	assert_false(holds("x > 1"));
	assert_false(holds("not (x > 1)"));
	assert_null(try_condition("{{ 1 }} and 2"));
	assert_null(try_condition(""));
}

static void assert_repeated(const char *before, const char *middle, size_t count, const char *after,
			    const char *wanted)
{
	char *text = repeat(before, middle, count, after);

	assert_shows(text, wanted);
	free(text);
}

static void flat_chains_have_any_length(void **state)
{
	(void)state;
	assert_repeated("{{ 1", "+1", 100000, " }}", "100001");
	assert_repeated("{{ 1", "|abs", 100000, " }}", "1");
	assert_repeated("{{ x", ".a", 100000, " }}", "--");
	assert_repeated("{{ 1", "<=1", 100000, " }}", "True");
	assert_repeated("{{ 0", " or 0", 100000, " }}", "0");
	assert_repeated("{{ ", "0 if 0 else ", 100000, "7 }}", "7");
}

static void built_text_is_limited_at_every_step(void **state)
{
	char *half = repeat("", "a", MAX_BUILT_TEXT_BYTES / 2, "");
	char *huge = repeat("", "ä", 100000, "");

	(void)state;
	CHECK({ "{{ (x ~ x) | length }} {{ (x ~ x ~ 'a') | length }}", half, "8192 --" },
	      { "{{ x | replace('a', 'bb') | length }} {{ x | replace('', x) }}", NULL, "8192 --" },
	      { "{{ [1, 2, 3] | join(x) }} {{ x | join(x) }} {{ '%s%s.' | format(x, x) }}", NULL,
		"-- -- --" },
	      { "{{ '%8192d' | format(1) | length }} {{ '%99999999999d' | format(1) }}", NULL,
		"8192 --" },
	      { "{{ x | length }} {{ x | left(2) }} {{ x[:2] }} {{ x | upper }}", huge,
		"100000 ää ää --" });
	assert_int_equal(strlen(render("a{{ x }}{{ x }}")), MAX_BUILT_TEXT_BYTES - 1);
	free(half);
	free(huge);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(missing_passes_through),
		HOME_TEST(missing_can_be_replaced_and_tested),
		HOME_TEST(a_literal_is_never_missing),
		HOME_TEST(one_known_side_can_decide_and_or_or),
		HOME_TEST(some_words_are_false),
		HOME_TEST(numbers_print_as_sent_until_they_are_worked_on),
		HOME_TEST(the_decimal_comma_is_only_for_show),
		HOME_TEST(text_around_expressions),
		HOME_TEST(the_machine_is_asked_only_when_needed),
		HOME_TEST(conditions_may_stand_in_braces_and_do_not_hold_when_missing),
		HOME_TEST(flat_chains_have_any_length),
		HOME_TEST(built_text_is_limited_at_every_step),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
