/* The list of fields for the editor. */
#include <stdlib.h>

#include "tests/store/feeding.h"

static void every_path_reads_its_value(void **state)
{
	(void)state;
	given("[source t]\ntopic = tele/+\nstale = 1m\n"
	      "[source u]\ntopic = u\n");
	assert_taken(
		"t/a",
		"{\"DS18B20-1\":{\"T\":13.3},\"P\":[1,true],\"it's\\\\\":\"a\",\"2\":2,\"\":3}");
	set_variable("v", "21.50");
	advance(30 * SECOND);

	json_t *all = store_describe(home.store, home.now), *entry, *field;
	size_t i, j, fields = 0;

	json_array_foreach(all, i, entry) {
		json_array_foreach(json_object_get(entry, "fields"), j, field) {
			char *text = xasprintf("{{ %s }}",
					       json_string_value(json_object_get(field, "path")));

			assert_gives(text, json_string_value(json_object_get(field, "value")));
			free(text);
			fields++;
		}
	}
	assert_int_equal(fields, 7);
	assert_int_equal(json_integer_value(json_object_get(json_array_get(all, 0), "age")), 30);
	assert_true(json_is_false(json_object_get(json_array_get(all, 0), "stale")));
	assert_true(json_is_null(json_object_get(json_array_get(all, 1), "age")));
	json_decref(all);
}

static void a_large_value_is_listed_in_part(void **state)
{
	char *start = repeat("[\"", "€", 1000, "\""), *payload = repeat(start, ",1", 9999, "]");

	(void)state;
	given("[source x]\ntopic = x\n");
	assert_taken("x", payload);

	json_t *all = store_describe(home.store, home.now), *x = json_array_get(all, 0);
	size_t listed = json_array_size(json_object_get(x, "fields"));

	assert_int_equal(json_integer_value(json_object_get(x, "more")), 10000 - listed);
	assert_in_range(json_dumpb(all, NULL, 0, 0), 1000, 10000);
	json_decref(all);
	free(start);
	free(payload);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		STORE_TEST(every_path_reads_its_value),
		STORE_TEST(a_large_value_is_listed_in_part),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
