/* A payload whose reading is put off behaves as one that is read at once. */
#include "store/internal.h"
#include "tests/store/feeding.h"

#define SENSOR                       \
	"{\"t\":-21.5,\"on\":true, " \
	"\"l\":[0,null,[],{},\"\"],\"s\":\"\\\"é\\n\",\"o\":{\"\":false}}"

static bool is_unread(const char *name)
{
	return source_named(home.store, name)->unread;
}

static void it_is_read_when_needed_and_keeps_its_age(void **state)
{
	(void)state;
	given("[source a]\ntopic = a\nstale = 10s\n");
	assert_taken("a", "{\"t\":1}");
	assert_taken("a", SENSOR);
	advance(9 * SECOND);
	assert_true(store_holds(home.store, "a", NULL));
	assert_true(is_unread("a"));
	assert_gives("{{ a.t }} {{ a.t | age }}", "-21.5 9");
	assert_false(is_unread("a"));
	assert_taken("a", SENSOR);
	assert_taken("a", "text");
	assert_gives("{{ a }}", "text");
	assert_taken("a", SENSOR);
	store_forget(home.store, "a", home.now);
	assert_gives("{{ a.t }}", "--");
	assert_int_equal(home.store->memory, 0);
}

static void it_is_saved_and_merged_with(void **state)
{
	(void)state;
	given("[source a]\ntopic = a\n");
	assert_taken("a", "{\"t\":1}");

	json_t *saved = store_save_part(home.store, STORE_SOURCES, home.now);
	int t = 0;

	json_unpack(saved, "{s{s{s{si}}}}", "a", "entry", "value", "t", &t);
	assert_int_equal(t, 1);
	json_decref(saved);
	assert_taken("a", "{\"t\":2}");
	given("[source a]\ntopic = a\nmerge = yes\n");
	assert_taken("a", "{\"h\":3}");
	assert_gives("{{ a.t }} {{ a.h }}", "2 3");
	assert_int_equal(home.store->memory, datum_memory(&source_named(home.store, "a")->value));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		STORE_TEST(it_is_read_when_needed_and_keeps_its_age),
		STORE_TEST(it_is_saved_and_merged_with),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
