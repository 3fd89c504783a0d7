/* A source's description, from its keys and from what its device announces. */
#include <string.h>

#include "tests/store/feeding.h"

static struct description announced = { .device = (char[]){ "Plug" },
					.name = (char[]){ "Power" },
					.unit = (char[]){ "W" },
					.has_precision = true,
					.precision = 2 };

static struct description description_of(const char *name)
{
	const struct environment *env = store_environment(home.store);
	struct description description = { 0 };

	assert_true(env->describe(env->owner, name, &description));
	return description;
}

static void keys_win_over_an_announcement_part_by_part(void **state)
{
	(void)state;
	given("[source x]\ntopic = x\nlabel = Fridge ; left\ndecimals = 0\n");
	store_announce(home.store, "x", &announced, home.now);

	struct description description = description_of("x");

	assert_string_equal(description.name, "Fridge ; left");
	assert_true(description.is_label);
	assert_string_equal(description.unit, "W");
	assert_int_equal(description.precision, 0);
	description_free(&description);
}

static void an_announcement_outlasts_a_reload_and_can_be_taken_back(void **state)
{
	(void)state;
	given("[source x]\ntopic = x\nunit = kW\n");
	store_announce(home.store, "x", &announced, home.now);
	given("[source x]\ntopic = x\n");

	struct description description = description_of("x");
	uint64_t stamp = store_stamp(home.store);

	assert_true(descriptions_equal(&description, &announced));
	description_free(&description);
	store_announce(home.store, "x", &announced, home.now);
	assert_int_equal(store_stamp(home.store), stamp);
	store_announce(home.store, "x", NULL, home.now);
	assert_true(store_stamp(home.store) > stamp);
	assert_null(description_of("x").name);
}

static void a_class_is_one_small_word(void **state)
{
	(void)state;
	assert_non_null(strstr(mistake_in("[source x]\ntopic = x\nclass = Garage door\n"),
			       "like temperature or garage_door"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		STORE_TEST(keys_win_over_an_announcement_part_by_part),
		STORE_TEST(an_announcement_outlasts_a_reload_and_can_be_taken_back),
		STORE_TEST(a_class_is_one_small_word),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
