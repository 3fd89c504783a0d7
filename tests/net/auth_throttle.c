#include <stdio.h>

#include "net/auth_throttle.h"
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
	struct auth_throttle throttle = { 0 };
	uint64_t seed = 1;
	int made[8] = { 0 };

	(void)state;
	for (msec now = DAY; now < DAY + MINUTE; now += 5) {
		uint32_t host = random_below(&seed, 8);
		union address address = address_of(host, random_below(&seed, 60000));

		if (auth_throttle_next(&throttle, &address) > now)
			continue;
		auth_throttle_add(&throttle, &address, now);
		assert_true(++made[host] <= AUTH_BURST + (now - DAY) / AUTH_INTERVAL);
		assert_true(auth_throttle_next(&throttle, &address) <= now + AUTH_INTERVAL);
	}
	for (int host = 0; host < 8; host++)
		assert_true(made[host] >= 60);
	auth_throttle_free(&throttle);
}

static void a_crowd_of_guessers_neither_hides_one_nor_holds_up_others(void **state)
{
	struct auth_throttle throttle = { 0 };
	union address worst = address_of(0, 1), innocent = address_of(1, 1);

	(void)state;
	for (int i = 0; i < AUTH_BURST; i++)
		auth_throttle_add(&throttle, &worst, DAY);
	for (uint32_t host = 2; host < 10 * MAX_THROTTLED_ADDRESSES; host++) {
		union address address = address_of(host, 1);

		auth_throttle_add(&throttle, &address, DAY);
	}
	assert_int_equal(throttle.count, MAX_THROTTLED_ADDRESSES);
	assert_true(auth_throttle_next(&throttle, &worst) == DAY + AUTH_INTERVAL);
	assert_true(auth_throttle_next(&throttle, &innocent) <= DAY);
	auth_throttle_free(&throttle);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_address_gets_one_guess_a_second_on_whatever_port),
		cmocka_unit_test(a_crowd_of_guessers_neither_hides_one_nor_holds_up_others),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
