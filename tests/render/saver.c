/* Care against burn-in, on both kinds of display. */
#include <string.h>

#include "tests/board/simulation.h"

#define OLED "[display]\nmodel = ssd1306\n"

static void a_clock_does_not_keep_the_sweep_from_its_label(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2 "saver = 30m\n");

	(void)state;
	send_lines(sim, "set a 1 Time\nlayout a 2 {{ now().strftime('%M:%S') }}");
	advance(sim, 30 * MINUTE - 1);
	assert_shows(sim, "Time|29:59");
	advance(sim, 801);
	assert_shows(sim, "████████|████████");
	advance(sim, 30 * MINUTE);
	assert_shows(sim, "Time|00:00");
	simulation_free(sim);
}

static void an_alert_ends_a_sweep_at_once_and_is_never_swept(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2 "saver = 1m\n");

	(void)state;
	send_lines(sim, "set a 1 Label");
	advance(sim, MINUTE + 800);
	assert_shows(sim, "████████|████████");
	send_lines(sim, "say priority=alert for=forever Fire");
	for (int step = 0; step < 1000; step++) {
		assert_shows(sim, "Fire");
		advance(sim, 200);
	}
	simulation_free(sim);
}

static void an_alert_lights_a_shifted_dark_oled_and_loses_no_pixel(void **state)
{
	struct simulation *shifted = simulation_new(OLED),
			  *still = simulation_new(OLED "saver = off\n");
	const char *alert = "say priority=alert \"Fire\\n\\n\\n\\n\\n\\n\\n\\t█\"";

	(void)state;
	send_lines(shifted, "set a 1 Label");
	advance(shifted, 25 * MINUTE);
	assert_true(bitmap_is_lit(&shifted->frame.pixels, 2, 1));
	send_lines(shifted, "power off");
	send_lines(shifted, alert);
	send_lines(still, alert);
	assert_true(frame_is_lit(&shifted->frame));
	bitmap_shift(&still->frame.pixels, 2, 0); /* there is no room below */
	assert_true(frame_equal(&shifted->frame, &still->frame));
	simulation_free(shifted);
	simulation_free(still);
}

static void cells_that_change_or_are_blank_need_no_sweep(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2 "saver = 1m\n");

	(void)state;
	send_lines(sim, "set a 1 One\nset b 1 Two");
	for (int step = 0; step < 1000; step++) {
		advance(sim, 200);
		assert_int_equal(strlen(picture(sim)), 3);
	}
	simulation_free(sim);
}

static void the_picture_goes_round_six_places_even_under_an_alert(void **state)
{
	struct simulation *sim = simulation_new(OLED);

	(void)state;
	send_lines(sim, "set a 1 Label E\nlayout a 8 {{ 0 | bar(0, 1) }}\nscreen a priority=alert");

	struct bitmap first = sim->frame.pixels;
	int right = 0, down = 0;

	for (int step = 1; step <= 12; step++) {
		struct bitmap expected = first;

		assert_int_equal(sim->deadline - sim->now.mono, 5 * MINUTE);
		advance(sim, 5 * MINUTE);
		right = (right + 1) % 3;
		down = !down;
		bitmap_shift(&expected, right, down);
		assert_memory_equal(&sim->frame.pixels, &expected, sizeof expected);
	}
	simulation_free(sim);
}

static void nothing_is_pushed_off_the_glass(void **state)
{
	struct simulation *sim = simulation_new(OLED "font = large\n");

	(void)state;
	send_lines(sim, "set a 1 █\nset a 4 \"\\t█\"");

	struct frame first = sim->frame;

	assert_true(bitmap_is_lit(&first.pixels, 127, 63));
	for (int step = 0; step < 6; step++) {
		advance(sim, 5 * MINUTE);
		assert_true(frame_equal(&first, &sim->frame));
	}
	simulation_free(sim);
}

static void nothing_wakes_for_a_dark_display_or_without_the_saver(void **state)
{
	struct simulation *sim = simulation_new(OLED);

	(void)state;
	send_lines(sim, "set a 1 A\nbacklight off");
	assert_true(sim->deadline == NEVER);
	simulation_reload(sim, OLED "saver = off\n");
	send_lines(sim, "backlight on");
	assert_true(sim->deadline == NEVER);
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_clock_does_not_keep_the_sweep_from_its_label),
		cmocka_unit_test(an_alert_ends_a_sweep_at_once_and_is_never_swept),
		cmocka_unit_test(an_alert_lights_a_shifted_dark_oled_and_loses_no_pixel),
		cmocka_unit_test(cells_that_change_or_are_blank_need_no_sweep),
		cmocka_unit_test(the_picture_goes_round_six_places_even_under_an_alert),
		cmocka_unit_test(nothing_is_pushed_off_the_glass),
		cmocka_unit_test(nothing_wakes_for_a_dark_display_or_without_the_saver),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
