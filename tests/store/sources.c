/* stale, merge, match, each and reloads. */
#include <stdio.h>
#include <string.h>

#include "tests/store/feeding.h"

static void a_value_goes_stale_and_keeps_its_age(void **state)
{
	(void)state;
	given("[source x]\ntopic = x\nstale = 1h\n");
	advance(MINUTE);
	assert_gives("{{ x.t | age }}", "60");
	assert_taken("x", "{\"t\":[1]}");
	advance(HOUR - 1);
	assert_gives("{{ x.t[0] }}", "1");
	advance(1);
	assert_gives("{{ x.t[0] }} {{ x.t[0] | age }}", "-- 3600");
}

static void merged_fields_have_their_own_ages(void **state)
{
	const char *both = "{{ x.params['switch:0'].apower }} {{ x.params['switch:0'].voltage }}";

	(void)state;
	given("[source x]\ntopic = x\nstale = 1h\nmerge = yes\n");
	assert_taken("x", "{\"params\":{\"switch:0\":{\"apower\":11.5}}}");
	advance(MINUTE);
	assert_taken("x", "{\"params\":{\"switch:0\":{\"voltage\":230}}}");
	assert_gives(both, "11.5 230");
	assert_gives("{{ x.params['switch:0'].apower | age }} {{ x.params | age }}", "60 0");
	advance(HOUR - MINUTE);
	assert_gives(both, "-- 230");
}

static void merging_replaces_all_but_objects(void **state)
{
	(void)state;
	given("[source x]\ntopic = x\nmerge = yes\n");
	assert_taken("x", "{\"a\":[1,2],\"b\":{\"c\":1},\"d\":1}");
	assert_taken("x", "{\"a\":[3],\"b\":null,\"e\":{}}");
	assert_gives("{{ x }}", "{'a': [3], 'b': --, 'd': 1, 'e': {}}");
	assert_taken("x", "unavailable");
	assert_gives("{{ x.d }}", "--");
}

static void without_merge_a_message_replaces_everything(void **state)
{
	(void)state;
	given("[source x]\ntopic = x\n");
	assert_taken("x", "{\"a\":1}");
	assert_taken("x", "{\"b\":2}");
	assert_gives("{{ x.a }} {{ x.b }}", "-- 2");
}

static void match_picks_messages(void **state)
{
	(void)state;
	given("[source a]\ntopic = rtl\nmatch = payload.id == 70\n");
	assert_taken("a", "{\"id\":70,\"temperature_C\":34.0}");
	assert_int_equal(feed("a", "{\"id\":12,\"temperature_C\":5.0}"), FEED_SKIPPED);
	assert_int_equal(feed("a", "{\"temperature_C\":9}"), FEED_SKIPPED);
	assert_int_equal(feed("other", "1"), FEED_SKIPPED);
	assert_gives("{{ a.temperature_C | round(1) }}", "34.0");
}

static void each_keeps_an_entry_for_a_key_in_order(void **state)
{
	(void)state;
	given("[source d]\ntopic = d/#\neach = yes\nstale = 1h\n");
	assert_taken("d/nobody", "");
	assert_gives("{{ d | length }}", "--");
	assert_taken("d/hall/door", "open");
	assert_taken("d/attic", "{\"a\":1}");
	advance(MINUTE);
	assert_taken("d/attic", "{\"b\":2}");
	assert_gives("{{ d }}", "{'attic': {'b': 2}, 'hall/door': 'open'}");
	assert_gives("{{ d.attic | age }} {{ d['hall/door'] | age }}", "0 60");
	advance(HOUR - MINUTE);
	assert_gives("{{ d.attic.b }} {{ d['hall/door'] }}", "2 --");
	assert_true(store_holds(home.store, "d", "attic"));
	assert_taken("d/attic", "");
	assert_taken("d/hall/door", "");
	assert_false(store_holds(home.store, "d", "attic"));
	assert_gives("{{ d | length }}", "0");
}

static void many_entries_are_in_order_whenever_they_are_read(void **state)
{
	(void)state;
	given("[source d]\ntopic = d/+\neach = yes\n");
	for (int n = 999; n >= 800; n--) {
		char target[16], wanted[24];

		snprintf(target, sizeof target, "d/%d", n);
		snprintf(wanted, sizeof wanted, "%d %d", n, n);
		assert_taken(target, target + 2);
		if (n % 7 == 0)
			assert_gives("{{ d | first }} {{ d[d | first] }}", wanted);
	}
}

static void each_entry_merges_alone_and_is_removed_whatever_match_says(void **state)
{
	(void)state;
	given("[source d]\ntopic = d/+\neach = yes\nmerge = yes\nmatch = payload.ok\n");
	assert_taken("d/one", "{\"ok\":1,\"a\":1}");
	assert_taken("d/two", "{\"ok\":1}");
	assert_taken("d/one", "{\"ok\":1,\"b\":2}");
	assert_gives("{{ d }}", "{'one': {'a': 1, 'b': 2, 'ok': 1}, 'two': {'ok': 1}}");
	assert_taken("d/one", "");
	assert_gives("{{ d }}", "{'two': {'ok': 1}}");
}

static void a_value_template_makes_the_value(void **state)
{
	(void)state;
	given("[display]\ndecimal_comma = yes\n"
	      "[source t]\ntopic = t\nvalue_template = {{ value_json.t / 10 }}\n"
	      "[source w]\ntopic = w/+\nmatch = topic != 'w/no'\n"
	      "value_template = \"\"\"\n  {% set words = value.split(';') %}\n"
	      "  {\"from\": \"{{ topic }}\", \"n\": {{ words[1] }}}\n  \"\"\"\n");
	assert_taken("t", "{\"t\":215}");
	assert_gives("{{ t + 1 }}", "22.5");
	assert_taken("t", "{\"u\":1}");
	assert_gives("{{ t is defined }}", "False");
	assert_non_null(strstr(problem_of("t"), "value_template read a missing value"));
	assert_int_equal(feed("t", "{\"t\":"), FEED_BAD_JSON);
	assert_taken("w/a", " x;7\r\n");
	assert_int_equal(feed("w/no", "x;8"), FEED_SKIPPED);
	assert_gives("{{ w.from }} {{ w.n }}", "w/a 7");
}

static void empty_output_removes_an_entry(void **state)
{
	(void)state;
	given("[source d]\ntopic = d/+\neach = yes\n"
	      "value_template = {% if value_json.battery < 20 %}{{ value_json.battery }}{% endif "
	      "%}\n");
	assert_taken("d/a", "{\"battery\":5}");
	assert_taken("d/b", "{\"battery\":15}");
	assert_taken("d/a", "{\"battery\":100}");
	assert_gives("{% for name, level in d.items() %}{{ name }}={{ level }} {% endfor %}",
		     "b=15 ");
}

static struct dependencies dependencies;

static void read_once(const struct template *template)
{
	struct evaluation evaluation = { .env = store_environment(home.store),
					 .now = home.now,
					 .next_change = NEVER };
	struct strbuf text = { 0 };

	store_record_dependencies(home.store, &dependencies, &evaluation);
	template_render_text(template, &evaluation, &text);
	strbuf_free(&text);
}

static bool has_changed(void)
{
	return store_dependencies_changed(home.store, &dependencies, home.now.mono);
}

static void only_what_a_template_has_read_is_a_change_to_it(void **state)
{
	(void)state;
	given("[source a]\ntopic = a\n[source b]\ntopic = b\n");
	set_variable("v", "1");

	struct template *template = compile("{{ a.t }} {{ var.v }} {{ b if var.v == 2 }}");

	read_once(template);
	assert_taken("b", "1");
	set_variable("w", "1");
	assert_false(has_changed());
	assert_taken("a", "1");
	assert_true(has_changed());
	set_variable("v", "2");
	read_once(template);
	assert_taken("b", "2");
	assert_true(has_changed());
	read_once(template);
	set_variable("v", "");
	assert_true(has_changed());
	read_once(template);
	given("");
	assert_true(has_changed());
	dependencies_free(&dependencies);
	template_free(template);
}

static void a_reload_keeps_what_it_does_not_affect(void **state)
{
	(void)state;
	given("[source a]\ntopic = +\n[source b]\ntopic = +\n[source c]\ntopic = +\n"
	      "[source d]\ntopic = +\n[source gone]\ntopic = +\n");

	struct template *template = compile("{{ a }} {{ b }} {{ c }} {{ d }} {{ gone }}");

	for (size_t i = 0; store_source_at(home.store, i); i++)
		assert_taken(store_source_at(home.store, i)->settings->name, "1");
	advance(MINUTE);
	given("[source a]\ntopic = +\nstale = 1h\n[source b]\ntopic = t\n"
	      "[source c]\ntopic = +\nmatch = true\n[source d]\ntopic = +\neach = yes\n");
	assert_string_equal(render_parsed(template), "1 -- -- -- --");
	assert_gives("{{ a | age }}", "60");
	assert_true(store_holds(home.store, "a", NULL));
	assert_false(store_holds(home.store, "b", NULL));
	template_free(template);
}

static void what_could_never_work_is_refused_at_load(void **state)
{
	(void)state;
	assert_non_null(strstr(mistake_in("[source a]\ntopic = $share/g/room/t\n"),
			       "test:2: topic: a shared subscription"));
	assert_non_null(strstr(mistake_in("[source a]\ntopic = a\neach = yes\n"),
			       "test:3: each needs a topic with a wildcard"));
	assert_non_null(strstr(mistake_in("[source a]\n"), "test:1: [source a] has no topic"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		STORE_TEST(a_value_goes_stale_and_keeps_its_age),
		STORE_TEST(merged_fields_have_their_own_ages),
		STORE_TEST(merging_replaces_all_but_objects),
		STORE_TEST(without_merge_a_message_replaces_everything),
		STORE_TEST(match_picks_messages),
		STORE_TEST(each_keeps_an_entry_for_a_key_in_order),
		STORE_TEST(many_entries_are_in_order_whenever_they_are_read),
		STORE_TEST(each_entry_merges_alone_and_is_removed_whatever_match_says),
		STORE_TEST(a_value_template_makes_the_value),
		STORE_TEST(empty_output_removes_an_entry),
		STORE_TEST(only_what_a_template_has_read_is_a_change_to_it),
		STORE_TEST(a_reload_keeps_what_it_does_not_affect),
		STORE_TEST(what_could_never_work_is_refused_at_load),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
