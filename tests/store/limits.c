/* Each limit on values, just below it and far beyond. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/store/feeding.h"

static bool publish_repeated(const char *before, const char *middle, size_t count,
			     const char *after)
{
	char *payload = repeat(before, middle, count, after);
	bool accepted = feed("x", payload) == FEED_TAKEN;

	free(payload);
	return accepted;
}

static void payload_size(void **state)
{
	(void)state;
	given("[source x]\ntopic = x\n");
	assert_true(publish_repeated("", "a", MAX_PAYLOAD_BYTES, ""));
	assert_false(publish_repeated("", "b", MAX_PAYLOAD_BYTES + 1, ""));
	assert_false(publish_repeated("", "0123456789", 3000000, ""));
	assert_int_equal(home.error.code, ERROR_TOO_LONG);
	assert_gives("{{ x[0] }}", "a");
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
	given("[source x]\ntopic = x\n");
	assert_true(publish_nested(MAX_JSON_DEPTH));
	assert_false(publish_nested(MAX_JSON_DEPTH + 1));
	assert_false(publish_nested(100000));
	assert_error_has("32");
	assert_gives("{{ x | length }}", "1");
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
	given("[source x]\ntopic = x\nstale = 1h\nmerge = yes\n");
	assert_int_equal(merge_fields(0, 600), 255);
	assert_error_has("256 KiB");
	assert_taken("x", "{\"k0000\":1}");
	assert_gives("{{ x | length }} {{ x.k0000 }}", "255 1");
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
	given("[source x]\ntopic = x\n");
	assert_int_equal(set_variables(10 * MAX_VARIABLES, "1"), MAX_VARIABLES);
	assert_error_has("1024");
	assert_int_equal(home.error.code, ERROR_FULL);
	assert_true(set_variable("v5", "2"));
	assert_true(set_variable("v6", ""));
	assert_true(set_variable("another", "3"));
	assert_gives("{{ var.v5 }} {{ var.v1023 }} {{ var.v1024 }} {{ var.another }}", "2 1 -- 3");
}

static void memory_of_all_values(void **state)
{
	char *large = repeat("", "a", 256 * 1024L, "");

	(void)state;
	given("[source x]\ntopic = x\n");
	assert_int_equal(set_variables(100, large), 63);
	assert_error_has("16 MiB");
	assert_refused("x", large);
	assert_true(set_variable("v0", large));
	assert_true(set_variable("v1", ""));
	assert_taken("x", large);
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

static int add_entries(int first, int count, const char *payload)
{
	int accepted = 0;

	for (int i = first; i < first + count; i++) {
		char target[16];

		snprintf(target, sizeof target, "d/%06d", i);
		accepted += feed(target, payload) == FEED_TAKEN;
	}
	return accepted;
}

static void entries_give_way_only_when_stale(void **state)
{
	(void)state;
	given("[source d]\ntopic = #\neach = yes\nstale = 1h\n");
	assert_int_equal(add_entries(0, MAX_ENTRIES + 100, "1"), MAX_ENTRIES);
	assert_error_has("16384 entries");
	advance(HOUR - 1);
	assert_int_equal(add_entries(0, 10, "2"), 10);
	advance(1);
	assert_int_equal(add_entries(100000, 100, "3"), 100);
	assert_int_equal(store_source(home.store, "d")->entries, 110);
}

static void a_full_source_leaves_room_for_others(void **state)
{
	char *large = repeat("", "a", 250 * 1024L, "");

	(void)state;
	given("[source d]\ntopic = #\neach = yes\n[source x]\ntopic = x\n");
	assert_int_equal(add_entries(0, 40, large), 32);
	assert_error_has("8 MiB");
	assert_taken("x", large);
	assert_int_equal(add_entries(0, 1, large), 1);
	assert_int_equal(add_entries(0, 1, ""), 1);
	assert_int_equal(add_entries(50, 2, large), 1);
	free(large);
}

static void memory_of_all_templates(void **state)
{
	char *text = repeat("", "{{1+1}}", 1000, "");
	size_t count = 0;

	(void)state;
	given("");

	struct template *template = compile(text);

	while (store_watch(home.store, template, home.now, &home.error))
		count++;
	assert_error_has("16 MiB");
	assert_int_equal(count, MAX_TEMPLATE_MEMORY / template_memory(template));
	store_unwatch(home.store, template);
	assert_true(store_watch(home.store, template, home.now, &home.error));
	template_free(template);
	free(text);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		STORE_TEST(payload_size),
		STORE_TEST(json_nesting),
		STORE_TEST(merged_state),
		STORE_TEST(variable_count),
		STORE_TEST(memory_of_all_values),
		STORE_TEST(memory_of_all_templates),
		STORE_TEST(memory_counts_what_small_fields_really_take),
		STORE_TEST(entries_give_way_only_when_stale),
		STORE_TEST(a_full_source_leaves_room_for_others),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
