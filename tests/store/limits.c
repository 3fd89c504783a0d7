/* Each limit on values, just below it and far beyond. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "store/replays.h"
#include "tests/template/fixture.h"

static bool publish_repeated(const char *before, const char *middle, size_t count,
			     const char *after)
{
	char *payload = repeat(before, middle, count, after);
	bool accepted = try_publish("x", payload);

	free(payload);
	return accepted;
}

static void payload_size(void **state)
{
	(void)state;
	assert_true(publish_repeated("", "a", MAX_PAYLOAD_BYTES, ""));
	assert_false(publish_repeated("", "b", MAX_PAYLOAD_BYTES + 1, ""));
	assert_false(publish_repeated("", "0123456789", 3000000, ""));
	assert_error_has("256 KiB");
	assert_shows("{{ x | length }} {{ x[0] }}", "262144 a");
}

static bool publish_nested(size_t depth)
{
	char *start = repeat("", "[", depth, "\"[[[\"");
	bool accepted = publish_repeated(start, "]", depth, "");

	free(start);
	return accepted;
}

static void json_nesting(void **state)
{
	(void)state;
	assert_true(publish_nested(MAX_JSON_DEPTH));
	assert_false(publish_nested(MAX_JSON_DEPTH + 1));
	assert_false(publish_nested(100000));
	assert_error_has("32");
	assert_shows("{{ x | length }}", "1");
}

/* Each field is 1 KiB of JSON. */
static int merge_fields(int first, int count)
{
	int accepted = 0;

	for (int i = first; i < first + count; i++) {
		char *key = xasprintf("{\"k%04d\":\"", i);

		accepted += publish_repeated(key, "a", 1013, "\"}");
		free(key);
	}
	return accepted;
}

static void merged_state(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "x", .stale = HOUR, .merge = true });
	assert_int_equal(merge_fields(0, 600), 255);
	assert_error_has("256 KiB");
	publish("x", "{\"k0000\":1}");
	assert_shows("{{ x | length }} {{ x.k0000 }}", "255 1");
	advance(HOUR);
	assert_int_equal(merge_fields(1000, 100), 100);
}

static int set_variables(int count, const char *payload)
{
	int accepted = 0;

	for (int i = 0; i < count; i++) {
		char name[16];

		snprintf(name, sizeof name, "v%d", i);
		accepted += set_variable(name, payload);
	}
	return accepted;
}

static void variable_count(void **state)
{
	(void)state;
	assert_int_equal(set_variables(10 * MAX_VARIABLES, "1"), MAX_VARIABLES);
	assert_error_has("1024");
	assert_int_equal(home.error.code, ERROR_FULL);
	assert_true(set_variable("v5", "2"));
	assert_true(set_variable("v6", ""));
	assert_true(set_variable("another", "3"));
	assert_shows("{{ var.v5 }} {{ var.v1023 }} {{ var.v1024 }} {{ var.another }}", "2 1 -- 3");
}

static void memory_of_all_values(void **state)
{
	char *large = repeat("", "a", MAX_PAYLOAD_BYTES, "");

	(void)state;
	assert_int_equal(set_variables(100, large), 63);
	assert_error_has("16 MiB");
	assert_false(try_publish("x", large));
	assert_true(set_variable("v0", large));
	assert_true(set_variable("v1", ""));
	assert_true(try_publish("x", large));
	free(large);
}

static void memory_counts_what_small_fields_really_take(void **state)
{
	char *fields = repeat("[", "\"a\",", 50000, "0]");
	size_t before = mallinfo2().uordblks + mallinfo2().hblkhd;

	(void)state;
	assert_in_range(set_variables(12, fields), 5, 6);
	assert_true(mallinfo2().uordblks + mallinfo2().hblkhd <= before + MAX_VALUE_MEMORY);
	free(fields);
}

static void topics_remembered_for_a_wildcard(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "#" });
	for (int i = 0; i < 5 * MAX_REPLAY_TOPICS; i++) {
		char topic[16];

		snprintf(topic, sizeof topic, "t/%d", i);
		assert_true(replay(topic, "1"));
		assert_false(replay(topic, "1"));
	}

	json_t *saved = store_save(home.store, home.now), *heard;

	assert_int_equal(json_unpack(saved, "{s{s{so}}}", "sources", "x", "heard", &heard), 0);
	assert_int_equal(json_array_size(heard), MAX_REPLAY_TOPICS);
	json_decref(saved);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(payload_size),
		HOME_TEST(json_nesting),
		HOME_TEST(merged_state),
		HOME_TEST(variable_count),
		HOME_TEST(memory_of_all_values),
		HOME_TEST(memory_counts_what_small_fields_really_take),
		HOME_TEST(topics_remembered_for_a_wildcard),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
