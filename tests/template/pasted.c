/* What devices send, and what templates from Home Assistant do with it. */
#include <stdlib.h>
#include <string.h>

#include "tests/template/fixture.h"

#define SHOWS(template, wanted)        \
	{                              \
		template, NULL, wanted \
	}

static int open_house(void **state)
{
	home_open(state);
	set_entities(
		"{\"sensor.minutes\": [\"5\"], \"sensor.tank\": [\"20\"],"
		"\"sensor.wake\": [\"0\"], \"sensor.pond\": [\"unavailable\"],"
		"\"input_text.note\": [\"\"], \"input_select.mode\": [\"None\"],"
		"\"climate.loft\": [\"heat\", {\"now\": 19.5, \"scale\": \"C\", \"empty\": \"\"}],"
		"\"light.a\": [\"off\", {\"effect\": \"Candle\"}], \"light.b\": [\"on\"],"
		"\"light.c\": [\"on\", {\"effect\": null}],"
		"\"group.lamps\": [\"on\", {\"entity_id\": [\"light.a\", \"light.b\"]}],"
		"\"group.all\": [\"on\", {\"entity_id\": "
		"[\"group.all\", \"light.a\", \"light.gone\", \"group.lamps\"]}]}");
	return 0;
}

static void a_number_with_a_unit_never_reads_as_zero(void **state)
{
	(void)state;
	CHECK({ "{{ x | float }} {{ x | int }} {{ x | float(7) }} {{ x }}", "18.3 °C",
		"18.3 18 7 18.3 °C" },
	      { "{{ x | float }} {{ x | int }}", "-4.5dBm", "-4.5 -4" },
	      { "{{ x | float }}", "12 µg/m3", "12" }, { "{{ x | float }}", "warm", "0" },
	      { "{{ x | float }}", "18,3", "--" }, { "{{ x | int }}", "1 234 W", "--" },
	      { "{{ x | int }}", "12:30", "--" }, { "{{ x | int }}", "0xff", "--" });
	home.decimal_comma = true;
	CHECK({ "{{ x | float * 2 }}", "18,3 °C", "36,6" });
}

static void a_percentage_is_ordered_by_its_value(void **state)
{
	(void)state;
	CHECK({ "{{ x < 20 }} {{ 19 >= x }} {{ x > '9%' }} {{ x == '19%' }} {{ x == 19 }} {{ x }}",
		"19%", "True True True True False 19%" },
	      { "{{ x | min }} {{ x | sort | join }}", "[\"100%\",\"9 %\"]", "9 % 9 %100%" });
}

static void the_words_of_openhab_are_missing(void **state)
{
	(void)state;
	CHECK({ "{{ 'Wet' if x else 'Dry' }} {{ x == 'UNDEF' }} {{ x != 'NULL' }}", "UNDEF",
		"-- True True" },
	      { "{{ x }}°C {{ x in ['UNDEF', 'NULL'] }} {{ x | lower == 'null' }}", "NULL",
		"--°C True True" },
	      { "{{ x }}", "Undef", "Undef" });
}

static void only_a_row_that_was_folded_is_trimmed(void **state)
{
	(void)state;
	CHECK({ "{% set t = x %} {% set l = 3 %} {% if t < l %} Frost  here {% else %} Ok {% endif "
		"%}",
		"1.5", "Frost  here" },
	      SHOWS("{# a #} {% for i in [1, 2] %} {{ i }} {% endfor %} .", "1  2  ."),
	      SHOWS("{% if x %} {{ '' }} {{ x | right(5) }} {% endif %}", "  1.5"),
	      SHOWS("{% if x %} a {{ 1 | bar(0, 1) }} {% endif %}", "a <bar 1>"),
	      SHOWS("{% if not x %}>{% else %} {% endif %}Item", " Item"),
	      SHOWS("{{ '' }} {% if x %} a {% endif %}", "  a "),
	      SHOWS("{% raw %} a {% endraw %}", " a "));
}

static void plus_joins_what_is_surely_text(void **state)
{
	(void)state;
	CHECK(SHOWS("{% set m = states('sensor.minutes') | int %}"
		    "8:{{ '0' + m | string if m < 10 else m }}",
		    "8:05"),
	      SHOWS("{{ '0' + states('sensor.minutes') }} {{ 1 | string + 2 | string }}", "05 12"),
	      SHOWS("{{ state_attr('climate.loft', 'now') | string + "
		    "state_attr('climate.loft', 'scale') }}",
		    "19.5C"),
	      { "{{ x + '1' }} {{ x * '2' }} {{ '0' * x }} {{ '8' * 2 }}", "3", "4 6 000 88" },
	      { "{{ x + 1 }} {{ x.a | default('1') * 3 }}", "error", "-- 3" });
}

static void as_timestamp_gives_its_default_for_what_is_no_date(void **state)
{
	(void)state;
	CHECK(SHOWS("{{ as_timestamp(states('sensor.wake'), none) is none }}", "True"),
	      { "{{ as_timestamp(x, 'no') }}", "1741961366", "1741961366" },
	      { "{{ as_timestamp(x, 'no') }}", "20250314", "1741906800" },
	      { "{{ as_timestamp(x) }}", "5400", "5400" });
}

static void an_attribute_that_an_available_entity_lacks_is_none(void **state)
{
	static const struct example choices[] = {
		SHOWS("{% if a == 'Radio' %}y{% else %}n{% endif %}", "n"),
		SHOWS("{{ 'y' if a else 'n' }}", "n"),
		SHOWS("{{ iif(a, 'y', 'n') }}", "n"),
		SHOWS("{{ not a }}", "True"),
		SHOWS("{{ a or '' }}", ""),
		SHOWS("{{ 'y' if a and a > 1 else 'n' }}", "n"),
		SHOWS("{{ a in ['TV'] }}", "False"),
		SHOWS("{{ a is true }}", "False"),
		SHOWS("{{ a | lower == 'tv' }}", "False"),
		SHOWS("{{ {'TV': 1}.get(a, 2) }}", "2"),
	};
	static const char *const lacking[] = { "{% set a = state_attr('light.b', 'effect') %}",
					       "{% set a = state_attr('light.c', 'effect') %}",
					       "{% set a = states.light.b.attributes.effect %}" };

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(choices); i++) {
		for (size_t j = 0; j <= ARRAY_LEN(lacking); j++) {
			bool is_available = j < ARRAY_LEN(lacking);
			char *text = repeat(
				is_available ? lacking[j]
					     : "{% set a = state_attr('sensor.pond', 'a') %}",
				"", 0, choices[i].template);

			CHECK(SHOWS(text, is_available ? choices[i].wanted : "--"));
			free(text);
		}
	}
	CHECK(SHOWS("{{ state_attr('light.b', 'effect') }} {{ state_attr('light.b', 'a') | upper "
		    "}}",
		    "-- --"),
	      SHOWS("{{ ['light.a', 'light.b', 'light.c'] | map('state_attr', 'effect') | unique "
		    "| list | count }}",
		    "2"));
}

static void a_word_for_missing_outlasts_a_text_filter(void **state)
{
	(void)state;
	CHECK(SHOWS("{{ states('sensor.pond') | lower in ['unknown', 'unavailable'] }}", "True"),
	      SHOWS("{{ states('sensor.pond') | title | replace('Unavailable', '?') }}", "?"),
	      SHOWS("{{ states('sensor.pond') | regex_replace('unknown|unavailable', '?') }}", "?"),
	      SHOWS("{{ states('sensor.pond') | upper }}", "--"),
	      SHOWS("{{ states('sensor.pond') | replace('a', 'b') }}", "--"),
	      SHOWS("{{ states('sensor.pond') | regex_replace('[^0-9]', '') | int }}", "--"),
	      SHOWS("{{ states('input_select.mode') | lower == 'none' }}", "True"),
	      { "{{ x | trim == 'unknown' }} {{ x | lower == 'open' }}", "unknown", "True --" });
}

static void replace_finds_no_zeros_that_round_has_added(void **state)
{
	(void)state;
	CHECK(SHOWS("{{ states('sensor.tank') | float | round(2) | replace('.0', '') }} l", "20 l"),
	      { "{{ x | round(2) | replace('.', ',') | replace(',0', '') }}", "20", "20" },
	      SHOWS("{{ (x | round(3) ~ ' l') | regex_replace('\\.0', '') }}", "20 l"),
	      SHOWS("{{ x | round(2) | replace('.', ',') }} {{ x | round(2) | replace('.00', '') "
		    "}}",
		    "20,00 20"));
}

static void an_empty_state_is_empty_text(void **state)
{
	(void)state;
	CHECK(SHOWS("{% set s = states('input_text.note') %}{{ s | length }} [{{ s | upper }}] "
		    "[{{ s[:3] ~ s }}] {{ 'y' if s else 'n' }} {{ s }}",
		    "0 [] [] n --"),
	      SHOWS("{{ state_attr('climate.loft', 'empty') == '' }}", "True"));
}

static void expand_gives_each_member_once(void **state)
{
	(void)state;
	CHECK(SHOWS("{{ expand('group.lamps') | selectattr('state', 'eq', 'on') "
		    "| map(attribute='entity_id') | join }}",
		    "light.b"),
	      SHOWS("{{ expand('group.all', states.light.c) | map(attribute='object_id') | join }}",
		    "cba"),
	      SHOWS("{{ expand(x) | count }}", "--"));
}

static struct template *value_template(const char *text)
{
	home.scope.has_payload = home.scope.has_value = true;
	return try_parse(text);
}

static void a_value_template_can_keep_the_last_value(void **state)
{
	(void)state;
	home.sources[0].stale = MINUTE;
	home.sources[0].value_template =
		value_template("{{ value_json.bird if value_json.id == 1 else this.state }}");
	CHECK({ "{{ x }}", "{\"id\":2,\"bird\":\"Crow\"}", "--" },
	      { "{{ x }}", "{\"id\":1,\"bird\":\"Wren\"}", "Wren" },
	      { "{{ x }}", "{\"id\":2,\"bird\":\"Crow\"}", "Wren" });
	advance(MINUTE);
	CHECK({ "{{ x }}", "{\"id\":2,\"bird\":\"Crow\"}", "--" },
	      { "{{ x }} {{ x == 'UNDEF' }}", "{\"id\":1,\"bird\":\"UNDEF\"}", "-- True" });
	assert_null(value_template("{{ this.attributes.a }}"));
	assert_error_has("write this.state");
}

static void a_match_is_told_to_read_the_payload(void **state)
{
	(void)state;
	home.scope.has_payload = true;
	assert_null(try_condition("value_json.id == 1"));
	assert_error_has("write payload");
}

static void a_source_may_be_named_like_a_newer_function(void **state)
{
	(void)state;
	configure({ .name = "median", .topic = "x" }, { .name = "this", .topic = "x" });
	home.scope.has_payload = home.scope.has_value = true;
	CHECK({ "{{ median(median.state, 1, 9) }} {{ this.state }}", "{\"state\":4}", "4 4" });
	assert_false(template_has_name("median") || template_has_name("expand") ||
		     template_has_name("this") || template_has_name("time_since"));
	assert_true(template_has_name("average"));
}

#define HOUSE_TEST(test) cmocka_unit_test_setup_teardown(test, open_house, home_close)

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOUSE_TEST(a_number_with_a_unit_never_reads_as_zero),
		HOUSE_TEST(a_percentage_is_ordered_by_its_value),
		HOUSE_TEST(the_words_of_openhab_are_missing),
		HOUSE_TEST(only_a_row_that_was_folded_is_trimmed),
		HOUSE_TEST(plus_joins_what_is_surely_text),
		HOUSE_TEST(as_timestamp_gives_its_default_for_what_is_no_date),
		HOUSE_TEST(an_attribute_that_an_available_entity_lacks_is_none),
		HOUSE_TEST(a_word_for_missing_outlasts_a_text_filter),
		HOUSE_TEST(replace_finds_no_zeros_that_round_has_added),
		HOUSE_TEST(an_empty_state_is_empty_text),
		HOUSE_TEST(expand_gives_each_member_once),
		HOUSE_TEST(a_value_template_can_keep_the_last_value),
		HOUSE_TEST(a_match_is_told_to_read_the_payload),
		HOUSE_TEST(a_source_may_be_named_like_a_newer_function),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
