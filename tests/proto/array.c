#include "proto/base/array.h"
#include "proto/base/alloc.h"
#include "tests/unit.h"

static void edits_agree_with_a_fixed_array(void **state)
{
	enum { STEPS = 2000 };
	AUTO_FREE int *items = NULL;
	int model[STEPS] = { 0 };
	size_t count = 0, model_count = 0;
	uint64_t seed = 1;

	(void)state;
	for (int step = 0; step < STEPS; step++) {
		size_t index = random_below(&seed, (uint32_t)model_count + 1);

		if (index < model_count && random_below(&seed, 3) == 0) {
			ARRAY_REMOVE(items, count, index);
			for (model_count--; index < model_count; index++)
				model[index] = model[index + 1];
		} else {
			ARRAY_INSERT(items, count, index, step);
			for (size_t i = model_count++; i > index; i--)
				model[i] = model[i - 1];
			model[index] = step;
		}
		assert_int_equal(count, model_count);
		assert_memory_equal(items, model, count * sizeof *items);
	}
}

static void an_item_may_be_made_from_its_own_array(void **state)
{
	struct pair {
		size_t index, sum;
	};
	AUTO_FREE struct pair *pairs = NULL;
	size_t count = 0;

	(void)state;
	ARRAY_APPEND(pairs, count, { 0, 0 });
	while (count <= 100)
		ARRAY_APPEND(pairs, count, { count, pairs[count - 1].sum + count });
	assert_int_equal(pairs[100].index, 100);
	assert_int_equal(pairs[100].sum, 5050);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(edits_agree_with_a_fixed_array),
		cmocka_unit_test(an_item_may_be_made_from_its_own_array),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
