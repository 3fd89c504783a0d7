/* Updates in place, against Jansson's own recursive update as the model. */
#include "store/update.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "tests/unit.h"

static json_t *random_json(uint64_t *seed, int depth)
{
	uint32_t kind = random_below(seed, depth ? 8 : 3);

	if (kind < 3)
		return json_pack(kind == 0   ? "i"
				 : kind == 1 ? "[i]"
					     : "b",
				 random_below(seed, 999));

	json_t *object = json_object();

	for (uint32_t count = random_below(seed, 6); count; count--) {
		char key[16];

		snprintf(key, sizeof key, "k%u",
			 random_below(seed, depth == 3 ? 3 * DATUM_SORT_BLOCK : 6));
		json_object_set_new(object, key, random_json(seed, depth - 1));
	}
	return object;
}

static void assert_agrees(const struct datum *datum, struct datum_size weight, const json_t *model)
{
	json_t *json = datum_to_json(datum);

	assert_true(json_equal(json, model));
	for (size_t i = 0; i < datum->count; i++)
		assert_ptr_equal(datum_find(datum, datum->members[i].key), &datum->members[i]);
	assert_int_equal(weight.memory, datum_measure(datum).memory);
	assert_int_equal(weight.length, datum_measure(datum).length);
	json_decref(json);
}

static void assert_sorted(const struct datum *datum)
{
	for (size_t i = 0; datum->kind == DATUM_OBJECT && i < datum->count; i++) {
		assert_true(!i || strcmp(datum->members[i - 1].key, datum->members[i].key) < 0);
		assert_sorted(&datum->members[i]);
	}
}

static void follow_the_model(uint64_t seed)
{
	struct datum datum = datum_container(DATUM_OBJECT, 0, 0), update;
	struct datum_size weight = datum_measure(&datum);
	json_t *model = json_object();

	for (msec now = 1; now < 300; now++) {
		json_t *json = random_json(&seed, 3);
		int depth = random_below(&seed, 2) ? INT_MAX : 1;

		if (json_is_object(json)) {
			assert_true(datum_from_json(json, now, 9, &update));
			weight = datum_size_after_update(weight, &datum, &update, depth);
			datum_update(&datum, &update, depth);
			(depth > 1 ? json_object_update_recursive : json_object_update)(model,
											json);
			datum_free(&update);
		} else if (datum.count) {
			struct datum *member = &datum.members[random_below(&seed, datum.count)];

			json_object_del(model, member->key);
			weight = datum_size_subtract(weight, datum_measure_member(member));
			datum_remove(&datum, member);
		}
		json_decref(json);
		assert_agrees(&datum, weight, model);
	}
	assert_true(datum.count > DATUM_SORT_BLOCK);
	datum_free(&datum);
	json_decref(model);
}

static void updates_and_their_weights_follow_the_model(void **state)
{
	(void)state;
	for (uint64_t seed = 1; seed <= 4; seed++)
		follow_the_model(seed);
}

static void a_large_object_is_sorted_once_it_is_settled(void **state)
{
	struct datum datum = datum_container(DATUM_OBJECT, 0, 0), update;
	uint64_t seed = 1;
	int unsorted = 0;

	(void)state;
	for (int round = 0; round < 2000; round++) {
		char key[16];

		snprintf(key, sizeof key, "k%u", random_below(&seed, 9999));

		json_t *json =
			json_pack("{s{si}}", random_below(&seed, 2) ? "inner" : key, key, round);

		assert_true(datum_from_json(json, round, 9, &update));

		int levels = datum_update(&datum, &update, INT_MAX);

		unsorted = levels > unsorted ? levels : unsorted;
		if (random_below(&seed, 20) == 0) {
			datum_sort_levels(&datum, unsorted);
			assert_sorted(&datum);
			unsorted = 0;
		}
		datum_free(&update);
		json_decref(json);
	}
	datum_free(&datum);
}

static void an_update_leaves_other_members_where_they_are(void **state)
{
	json_t *both = json_pack("{ss ss}", "a", "1", "b", "2"), *one = json_pack("{ss}", "a", "3");
	struct datum datum, update;

	(void)state;
	assert_true(datum_from_json(both, 1, 1, &datum));
	assert_true(datum_from_json(one, 2, 1, &update));

	const struct datum *other = datum_find(&datum, "b");
	const char *text = other->text;

	datum_update(&datum, &update, 1);
	assert_ptr_equal(datum_find(&datum, "b"), other);
	assert_ptr_equal(other->text, text);
	datum_prune(&datum, 1);
	assert_agrees(&datum, datum_measure(&update), one);
	datum_free(&datum);
	datum_free(&update);
	json_decref(both);
	json_decref(one);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(updates_and_their_weights_follow_the_model),
		cmocka_unit_test(a_large_object_is_sorted_once_it_is_settled),
		cmocka_unit_test(an_update_leaves_other_members_where_they_are),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
