#include <stdio.h>

#include "net/guesses.h"
#include "tests/unit.h"

static union address address_of(uint32_t host, uint32_t port)
{
	union address address;
	struct error error;
	char text[64];

	/* A listener on [::] sees the same host in its mapped form. */
	snprintf(text, sizeof text, port % 2 ? "10.0.%u.%u:%u" : "[::ffff:10.0.%u.%u]:%u",
		 host / 256, host % 256, port + 1);
	assert_true(address_parse(text, 0, &address, &error));
	return address;
}

static void an_address_gets_one_guess_a_second_on_whatever_port(void **state)
{
	struct guesses guesses = { 0 };
	uint64_t seed = 1;
	int made[8] = { 0 };

	(void)state;
	for (msec now = DAY; now < DAY + MINUTE; now += 5) {
		uint32_t host = random_below(&seed, 8);
		union address address = address_of(host, random_below(&seed, 60000));

		if (guesses_next(&guesses, &address) > now)
			continue;
		guesses_add(&guesses, &address, now);
		assert_true(++made[host] <= FREE_GUESSES + (now - DAY) / GUESS_INTERVAL);
		assert_true(guesses_next(&guesses, &address) <= now + GUESS_INTERVAL);
	}
	for (int host = 0; host < 8; host++)
		assert_true(made[host] >= 60);
	guesses_free(&guesses);
}

static void a_crowd_of_guessers_neither_hides_one_nor_holds_up_others(void **state)
{
	struct guesses guesses = { 0 };
	union address worst = address_of(0, 1), innocent = address_of(1, 1);

	(void)state;
	for (int i = 0; i < FREE_GUESSES; i++)
		guesses_add(&guesses, &worst, DAY);
	for (uint32_t host = 2; host < 10 * MAX_GUESSERS; host++) {
		union address address = address_of(host, 1);

		guesses_add(&guesses, &address, DAY);
	}
	assert_int_equal(guesses.count, MAX_GUESSERS);
	assert_true(guesses_next(&guesses, &worst) == DAY + GUESS_INTERVAL);
	assert_true(guesses_next(&guesses, &innocent) <= DAY);
	guesses_free(&guesses);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_address_gets_one_guess_a_second_on_whatever_port),
		cmocka_unit_test(a_crowd_of_guessers_neither_hides_one_nor_holds_up_others),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
