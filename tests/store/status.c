/* What the store can tell someone who sees "--". */
#include <stdlib.h>
#include <string.h>

#include "tests/store/feeding.h"

static void each_cause_is_named(void **state)
{
	char *deep = repeat("", "[", 40, "");

	(void)state;
	given("[source x]\ntopic = x/+\nstale = 1h\nmatch = payload != 0\n");
	assert_string_equal(problem_of("x"), "nothing heard on x/+");
	store_set_note(home.store, "x", "the broker refused\nit");
	assert_string_equal(problem_of("x"), "the broker refused?it");
	store_set_note(home.store, "x", NULL);
	feed("x/a", "0");
	assert_string_equal(problem_of("x"), "match did not hold for 1 message, the last on x/a");
	assert_refused("x/b", deep);
	assert_non_null(
		strstr(problem_of("x"), "the last message on x/b was refused: the JSON is"));
	assert_taken("x/a", "1");
	assert_string_equal(problem_of("x"), "");
	advance(HOUR + 5 * MINUTE);
	assert_string_equal(problem_of("x"), "stale since 5m ago; last heard 65m ago");
	store_forget(home.store, "x", home.now);
	assert_gives("{{ x | default('gone') }}", "gone");
	free(deep);
}

static void broken_json_is_reported_once_and_remembered_by_topic(void **state)
{
	(void)state;
	given("[source d]\ntopic = d/+\neach = yes\n");
	assert_taken("d/a", "[INFO] text, as far as anyone knows");

	struct template *template = compile("{{ d.a.name }}");

	assert_true(store_watch(home.store, template, home.now, &home.error));
	store_unwatch(home.store, template);
	template_free(template);
	assert_int_equal(feed("d/a", "{\"name\":\"a\",}"), FEED_BAD_JSON);
	assert_error_has("line 1, column 13");
	assert_taken("d/a", "{\"name\":\"a\",}");
	assert_taken("d/b", "{}");
	assert_string_equal(problem_of("d"),
			    "the payload on d/a is not JSON: string or '}' expected "
			    "near '}' at line 1, column 13");
	assert_taken("d/a", "{}");
	assert_string_equal(problem_of("d"), "");
}

static void a_source_tells_what_it_last_heard(void **state)
{
	struct strbuf text = { 0 };

	(void)state;
	given("[source x]\ntopic = x/#\n");
	assert_taken("x/a", "{\"t\":21.5,\"a b\":\"two\\nlines\"}");
	advance(3 * SECOND);
	store_explain(home.store, "x", home.now.mono, &text);
	assert_string_equal(text.data, "source x listens to x/#\n"
				       "1 message, heard 3s ago\n"
				       "the last message came on x/a\n"
				       "x['a b'] = two?lines\n"
				       "x.t = 21.5\n");
	strbuf_free(&text);

	json_t *json = source_status_json(store_source(home.store, "x"), home.now.mono);

	assert_int_equal(json_integer_value(json_object_get(json, "count")), 1);
	assert_int_equal(json_integer_value(json_object_get(json, "age")), 3);
	assert_true(json_is_null(json_object_get(json, "problem")));
	json_decref(json);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		STORE_TEST(each_cause_is_named),
		STORE_TEST(broken_json_is_reported_once_and_remembered_by_topic),
		STORE_TEST(a_source_tells_what_it_last_heard),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
