#include "net/backoff.h"
#include "tests/unit.h"

/* The model counts failures, and looks the pause up. */
static void pauses_double_until_a_settled_connection_or_a_reset(void **state)
{
	static const msec pauses[] = { 500, 1000, 2000, 4000, 8000, 15000 };
	const size_t longest = sizeof pauses / sizeof *pauses - 1;
	struct backoff backoff = { 0 };
	uint64_t seed = 1;
	size_t failures = 0, jittered = 0;
	msec now = 0;

	(void)state;
	for (int i = 0; i < 5000; i++) {
		uint32_t event = random_below(&seed, 16);

		if (event == 0) {
			backoff_reset(&backoff);
			failures = 0;
		} else if (event < 4) {
			msec lasts = 10 * SECOND - 2 + random_below(&seed, 4);

			backoff_note_connected(&backoff, now);
			now += lasts;
			failures = lasts >= 10 * SECOND ? 0 : failures;
		}

		msec least = pauses[failures], pause = backoff_next_pause(&backoff, now);

		assert_in_range(pause, least, least + least / 4);
		jittered += pause > least;
		failures += failures < longest;
		now += pause;
	}
	assert_true(jittered > 4000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pauses_double_until_a_settled_connection_or_a_reset),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
