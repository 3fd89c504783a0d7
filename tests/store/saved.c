/* Values across a restart. */
#include <stdlib.h>

#include "tests/store/feeding.h"

static bool restore(enum store_part part, const char *text, msec downtime)
{
	json_t *saved = json_loads(text, JSON_DECODE_ANY, NULL);

	assert_non_null(saved);

	bool restored =
		store_restore_part(home.store, part, saved, downtime, home.now, &home.error);

	json_decref(saved);
	return restored;
}

/* The caller frees it. */
static char *save(enum store_part part)
{
	json_t *saved = store_save_part(home.store, part, home.now);
	char *text = json_dumps(saved, 0);

	json_decref(saved);
	return text;
}

static void restart(const char *configuration)
{
	feeding_close(NULL);
	home_open(NULL);
	home.now.mono = 5;
	given(configuration);
}

static void values_come_back_with_their_ages(void **state)
{
	const char *sources = "[source x]\ntopic = x/+\nmerge = yes\n"
			      "[source d]\ntopic = d/+\neach = yes\n";

	(void)state;
	given(sources);
	assert_taken("x/1", "{\"a\":{\"old\":[0.1,true,null]}}");
	assert_taken("d/1", "1.0");
	set_variable("v", "21.50");
	advance(MINUTE);
	assert_taken("x/2", "{\"a\":{\"new\":\"ü\"}}");
	assert_taken("d/2", "2");

	char *saved = save(STORE_SOURCES), *variables = save(STORE_VARIABLES);

	restart(sources);
	assert_true(restore(STORE_SOURCES, saved, 10 * SECOND));
	assert_true(restore(STORE_VARIABLES, variables, DAY));
	assert_gives("{{ x }} {{ var.v }}", "{'a': {'new': 'ü', 'old': [0.1, True, --]}} 21.50");
	assert_gives("{{ x.a.old | age }} {{ x.a.new | age }} {{ var.v | age }}", "70 10 86460");
	assert_gives("{{ d['1'] }} {{ d['1'] | age }} {{ d['2'] | age }}", "1.0 70 10");
	free(saved);
	free(variables);
}

static void a_source_configured_differently_starts_empty(void **state)
{
	(void)state;
	given("[source a]\ntopic = +\n[source b]\ntopic = +\n[source c]\ntopic = +\n"
	      "[source d]\ntopic = +\n");
	for (size_t i = 0; store_source_at(home.store, i); i++)
		assert_taken(store_source_at(home.store, i)->settings->name, "{\"a\":1}");

	char *saved = save(STORE_SOURCES);

	restart("[source a]\ntopic = u\n[source b]\ntopic = +\nmatch = true\n"
		"[source c]\ntopic = +\neach = yes\n");
	assert_true(restore(STORE_SOURCES, saved, 0));
	assert_gives("{{ a }} {{ b }} {{ c }}", "-- -- --");
	free(saved);
}

static void the_first_format_stays_readable(void **state)
{
	(void)state;
	given("[source x]\ntopic = x\n");
	assert_true(restore(STORE_VARIABLES, "{\"v\":{\"age\":2000,\"value\":\"1.0\"}}", 0));
	assert_true(restore(STORE_SOURCES,
			    "{\"x\":{\"topic\":\"x\",\"match\":\"\","
			    "\"heard\":[\"af63f54c86021707af63dc4c8601ec8c\"],"
			    "\"entry\":{\"age\":0,\"fields\":{\"t\":{\"age\":5000,\"value\":7}}}}}",
			    0));
	assert_gives("{{ var.v }} {{ var.v | age }} {{ x.t }} {{ x.t | age }}", "1.0 2 7 5");
}

/* Three seconds of 1 and two and a half of 3, saved; then a restart. */
static char *save_a_history(void)
{
	given("");

	struct template *spark = compile("{{ var.v | spark('2m') }}");

	assert_true(store_watch(home.store, spark, home.now, &home.error));
	set_variable("v", "1");
	advance(3 * SECOND);
	set_variable("v", "3");
	advance(2500);

	char *saved = save(STORE_HISTORIES);

	store_unwatch(home.store, spark);
	template_free(spark);
	restart("");
	return saved;
}

static const char *draw_after(msec wait)
{
	struct template *spark = compile("{{ var.v | spark('2m') }}");

	advance(wait);
	store_advance(home.store, home.now);
	assert_true(store_watch(home.store, spark, home.now, &home.error));

	const char *drawn = render_parsed(spark);

	store_unwatch(home.store, spark);
	template_free(spark);
	return drawn;
}

static void a_history_comes_back_with_a_gap_for_the_outage(void **state)
{
	char *saved = save_a_history();

	(void)state;
	set_variable("v", "7");
	assert_true(restore(STORE_HISTORIES, saved, 10 * SECOND));
	assert_string_equal(draw_after(SECOND), "<spark _*103 1*3 3*3 _*10 7>");
	free(saved);
}

static void a_history_that_nothing_draws_is_dropped(void **state)
{
	char *saved = save_a_history();

	(void)state;
	assert_true(restore(STORE_HISTORIES, saved, 0));
	assert_int_equal(store_advance(home.store, home.now), NEVER);
	assert_true(store_has_histories(home.store));
	advance(10 * MINUTE);
	store_advance(home.store, home.now);
	assert_false(store_has_histories(home.store));
	free(saved);
}

static void damage_changes_nothing(void **state)
{
	static const char *const variables[] = {
		"\"a-b\":{\"age\":0,\"value\":1}",
		"\"b\":{\"age\":-1,\"value\":1}",
		"\"b\":{\"age\":1e300,\"value\":1}",
		"\"b\":{\"age\":0,\"fields\":{\"a\":2}}",
	};

	(void)state;
	given("[source x]\ntopic = +\neach = yes\n");
	for (enum store_part part = STORE_VARIABLES; part <= STORE_HISTORIES; part++)
		assert_false(restore(part, "7", 0));
	for (size_t i = 0; i < ARRAY_LEN(variables); i++) {
		char *text = xasprintf("{\"v\":{\"age\":0,\"value\":1},%s}", variables[i]);

		assert_false(restore(STORE_VARIABLES, text, 0));
		free(text);
	}
	assert_false(restore(STORE_SOURCES, "{\"x\":7}", 0));
	assert_false(restore(STORE_SOURCES,
			     "{\"x\":{\"topic\":\"+\",\"match\":\"\",\"each\":true,"
			     "\"entry\":{\"age\":0,\"value\":[1]}}}",
			     0));
	assert_false(restore(STORE_HISTORIES,
			     "[{\"expression\":\"x\",\"window\":1000,\"samples\":"
			     "{\"left\":1,\"past\":[1],\"area\":0,\"covered\":0}}]",
			     0));
	assert_gives("{{ var.v }} {{ x }}", "-- --");
	assert_false(store_has_histories(home.store));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		STORE_TEST(values_come_back_with_their_ages),
		STORE_TEST(a_source_configured_differently_starts_empty),
		STORE_TEST(the_first_format_stays_readable),
		STORE_TEST(a_history_comes_back_with_a_gap_for_the_outage),
		STORE_TEST(a_history_that_nothing_draws_is_dropped),
		STORE_TEST(damage_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
