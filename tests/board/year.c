/* A year of simulated time: through both changes of daylight saving, and past the end of a
 * 32-bit time_t on 19 January 2038. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "tests/board/simulation.h"

#define JULY_2037 (INT64_C(2130019200) * SECOND)

static void expect_picture(const struct simulation *sim, long hour, char *out, size_t size)
{
	time_t seconds = (time_t)(sim->now.wall / SECOND);
	struct tm local;
	size_t used = strftime(out, size, "%Y-%m-%d %H", localtime_r(&seconds, &local));

	/* The screens have an hour each, and the sensor is heard once a day. */
	if (hour % 2)
		snprintf(out, size, hour % 24 < 12 ? "Day %ld" : "Day --", hour / 24);
	else
		snprintf(out + used, size - used, "h");
}

static void a_year_passes_without_drift(void **state)
{
	struct simulation *sim = simulation_new(
		PANEL_16X2
		"backlight_when = now().hour >= 7\n[source day]\ntopic = t\nstale = 12h\n"
		"[screen clock]\ndwell = 1h\nrow1 = {{ now().strftime('%Y-%m-%d %H') }}h\n"
		"[screen day]\ndwell = 1h\nrow1 = Day {{ day }}\n");
	char expected[64], payload[24];
	int dark_hours = 0;

	(void)state;
	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", true);
	tzset();
	sim->now.wall = JULY_2037;
	for (long hour = 0; hour < 365L * 24; hour++) {
		snprintf(payload, sizeof payload, "%ld", hour / 24);
		if (hour % 24 == 0)
			publish(sim, "t", payload);
		expect_picture(sim, hour, expected, sizeof expected);
		assert_shows(sim, expected);
		dark_hours += !sim->frame.light;
		advance(sim, HOUR - 1);
		assert_shows(sim, expected);
		advance(sim, 1);
	}
	assert_shows(sim, "2038-07-01 02h");
	assert_int_equal(dark_hours, 365 * 7); /* one night has eight, and one has six */
	assert_in_range(sim->wake_ups, 365 * 24, 2 * 365 * 24);
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_year_passes_without_drift),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
