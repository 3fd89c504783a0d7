/* stale, merge, match, retained replays and reloads. */

#include "tests/template/fixture.h"

static void a_value_goes_stale_and_keeps_its_age(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "x", .stale = HOUR });
	advance(MINUTE);
	assert_shows("{{ x.t | age }}", "60");
	publish("x", "{\"t\":[1]}");
	advance(HOUR - 1);
	assert_shows("{{ x.t[0] }}", "1");
	advance(1);
	assert_shows("{{ x.t[0] }} {{ x.t[0] | age }}", "-- 3600");
}

static void merged_fields_have_their_own_ages(void **state)
{
	const char *both = "{{ x.params['switch:0'].apower }} {{ x.params['switch:0'].voltage }}";

	(void)state;
	configure({ .name = "x", .topic = "x", .stale = HOUR, .merge = true });
	publish("x", "{\"params\":{\"switch:0\":{\"apower\":11.5}}}");
	advance(MINUTE);
	publish("x", "{\"params\":{\"switch:0\":{\"voltage\":230}}}");
	assert_shows(both, "11.5 230");
	assert_shows("{{ x.params['switch:0'].apower | age }} {{ x.params | age }}", "60 0");
	advance(HOUR - MINUTE);
	assert_shows(both, "-- 230");
}

static void merging_replaces_all_but_objects(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "x", .merge = true });
	publish("x", "{\"a\":[1,2],\"b\":{\"c\":1},\"d\":1}");
	CHECK({ "{{ x }}", "{\"a\":[3],\"b\":null,\"e\":{}}",
		"{'a': [3], 'b': --, 'd': 1, 'e': {}}" },
	      { "{{ x.d }}", "unavailable", "--" });
}

static void without_merge_a_message_replaces_everything(void **state)
{
	(void)state;
	CHECK({ "{{ x.a }} {{ x.b }}", "{\"a\":1}", "1 --" },
	      { "{{ x.a }} {{ x.b }}", "{\"b\":2}", "-- 2" });
}

static void match_picks_messages(void **state)
{
	(void)state;
	configure({ .name = "a", .topic = "rtl", .match = "payload.id == 70" },
		  { .name = "b", .topic = "rtl", .match = "payload.id == 12" });
	assert_true(publish("rtl", "{\"id\":70,\"temperature_C\":34.0}"));
	assert_true(publish("rtl", "{\"id\":12,\"temperature_C\":5.0}"));
	assert_false(publish("rtl", "{\"temperature_C\":9}"));
	assert_false(publish("other", "1"));
	assert_shows("{{ a.temperature_C | round(1) }} {{ b.temperature_C }}", "34.0 5");
}

static void a_replay_freshens_nothing(void **state)
{
	(void)state;
	assert_true(replay("x", "1"));
	advance(MINUTE);
	assert_false(replay("x", "1"));
	assert_shows("{{ x | age }}", "60");
	assert_true(publish("x", "1"));
	assert_shows("{{ x | age }}", "0");
	assert_true(replay("x", "2"));
}

static void replays_are_known_for_each_topic_of_a_wildcard(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "door/+" });
	publish("door/front", "front");
	publish("door/back", "back");
	assert_false(replay("door/back", "back"));
	assert_false(replay("door/front", "front"));
	assert_shows("{{ x }}", "back");
	assert_true(replay("door/side", "front"));
}

static void a_reload_keeps_what_it_does_not_affect(void **state)
{
	(void)state;
	configure({ .name = "a", .topic = "t" }, { .name = "b", .topic = "t" },
		  { .name = "c", .topic = "t" }, { .name = "gone", .topic = "t" });

	struct template *template = try_parse("{{ a }} {{ b }} {{ c }} {{ gone }}");

	publish("t", "1");
	advance(MINUTE);
	configure({ .name = "a", .topic = "t", .stale = HOUR }, { .name = "b", .topic = "+" },
		  { .name = "c", .topic = "t", .match = "true" });
	assert_string_equal(render_parsed(template), "1 -- -- --");
	assert_true(replay("t", "1"));
	assert_shows("{{ a | age }} {{ b | age }} {{ c }}", "60 0 1");
	template_free(template);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(a_value_goes_stale_and_keeps_its_age),
		HOME_TEST(merged_fields_have_their_own_ages),
		HOME_TEST(merging_replaces_all_but_objects),
		HOME_TEST(without_merge_a_message_replaces_everything),
		HOME_TEST(match_picks_messages),
		HOME_TEST(a_replay_freshens_nothing),
		HOME_TEST(replays_are_known_for_each_topic_of_a_wildcard),
		HOME_TEST(a_reload_keeps_what_it_does_not_affect),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
