/* Values across a restart. */
#include <stdlib.h>

#include "tests/template/fixture.h"

static bool restore(const char *text, msec downtime)
{
	json_t *saved = json_loads(text, JSON_DECODE_ANY, NULL);

	assert_non_null(saved);

	bool restored = store_restore(home.store, saved, downtime, home.now, &home.error);

	json_decref(saved);
	return restored;
}

/* Gives what was saved, for the caller to free. */
static char *restart(void)
{
	json_t *saved = store_save(home.store, home.now);
	char *text = json_dumps(saved, 0);

	json_decref(saved);
	home_close(NULL);
	home_open(NULL);
	home.now.mono = 5;
	return text;
}

static void values_come_back_with_their_ages(void **state)
{
	const struct source_spec merged = { .name = "x", .topic = "x/+", .merge = true };

	(void)state;
	configure_all(&merged, 1);
	publish("x/1", "{\"a\":{\"old\":[0.1,true,null]}}");
	set_variable("v", "21.50");
	advance(MINUTE);
	publish("x/2", "{\"a\":{\"new\":\"ü\"}}");

	char *saved = restart();

	configure_all(&merged, 1);
	assert_true(restore(saved, 10 * SECOND));
	assert_shows("{{ x }} {{ var.v }}", "{'a': {'new': 'ü', 'old': [0.1, True, --]}} 21.50");
	assert_shows("{{ x.a.old | age }} {{ x.a.new | age }} {{ var.v | age }}", "70 10 70");
	assert_false(replay("x/1", "{\"a\":{\"old\":[0.1,true,null]}}"));
	free(saved);
}

static void a_source_configured_differently_starts_empty(void **state)
{
	(void)state;
	configure({ .name = "a", .topic = "t" }, { .name = "b", .topic = "t" },
		  { .name = "c", .topic = "t" });
	publish("t", "1");

	char *saved = restart();

	configure({ .name = "a", .topic = "u" }, { .name = "b", .topic = "t", .match = "true" });
	assert_true(restore(saved, 0));
	assert_shows("{{ a }} {{ b }}", "-- --");
	free(saved);
}

static void the_first_format_stays_readable(void **state)
{
	(void)state;
	assert_true(
		restore("{\"variables\":{\"v\":{\"age\":2000,\"value\":\"1.0\"}},"
			"\"sources\":{\"x\":{\"topic\":\"x\",\"match\":\"\","
			"\"heard\":[\"af63f54c86021707af63dc4c8601ec8c\"],"
			"\"entry\":{\"age\":0,\"fields\":{\"t\":{\"age\":5000,\"value\":7}}}}}}",
			0));
	assert_shows("{{ var.v }} {{ var.v | age }} {{ x.t }} {{ x.t | age }}", "1.0 2 7 5");
	assert_false(replay("x", "a"));
}

static void damage_changes_nothing(void **state)
{
	static const char *const endings[] = {
		"},\"sources\":[]}",
		",\"a-b\":{\"age\":0,\"value\":1}},\"sources\":{}}",
		",\"b\":{\"age\":-1,\"value\":1}},\"sources\":{}}",
		",\"b\":{\"age\":1e300,\"value\":1}},\"sources\":{}}",
		",\"b\":{\"age\":0,\"fields\":{\"a\":2}}},\"sources\":{}}",
		"},\"sources\":{\"x\":7}}",
		"},\"sources\":{\"x\":{\"topic\":\"x\",\"match\":\"\",\"heard\":[],\"entry\":1}}}",
	};

	(void)state;
	assert_false(restore("7", 0));
	assert_false(restore("{\"variables\":{},\"sources\":{\"x\":{\"topic\":\"x\",\"match\":\"\","
			     "\"heard\":[1],\"entry\":{\"age\":0,\"value\":1}}}}",
			     0));
	for (size_t i = 0; i < ARRAY_LEN(endings); i++) {
		char *text =
			xasprintf("{\"variables\":{\"v\":{\"age\":0,\"value\":1}%s", endings[i]);

		assert_false(restore(text, 0));
		assert_shows("{{ var.v }} {{ x }}", "-- --");
		free(text);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(values_come_back_with_their_ages),
		HOME_TEST(a_source_configured_differently_starts_empty),
		HOME_TEST(the_first_format_stays_readable),
		HOME_TEST(damage_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
