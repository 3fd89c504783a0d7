/* Care against burn-in, on both kinds of display. */
#include <string.h>

#include "tests/board/home.h"

#define OLED "[display]\nmodel = ssd1306\n"

static void a_clock_does_not_keep_the_sweep_from_its_label(void **state)
{
	struct home *home = home_new(PANEL_8X2 "saver = 30m\n");

	(void)state;
	send_lines(home, "set a 1 Time\nlayout a 2 {{ now().strftime('%M:%S') }}");
	advance(home, 30 * MINUTE - 1);
	assert_shows(home, "Time|29:59");
	advance(home, 801);
	assert_shows(home, "████████|████████");
	advance(home, 30 * MINUTE);
	assert_shows(home, "Time|00:00");
	home_free(home);
}

static void an_alert_ends_a_sweep_at_once_and_is_never_swept(void **state)
{
	struct home *home = home_new(PANEL_8X2 "saver = 1m\n");

	(void)state;
	send_lines(home, "set a 1 Label");
	advance(home, MINUTE + 800);
	assert_shows(home, "████████|████████");
	send_lines(home, "say priority=alert for=forever Fire");
	for (int step = 0; step < 1000; step++) {
		assert_shows(home, "Fire");
		advance(home, 200);
	}
	home_free(home);
}

static void an_alert_lights_a_shifted_dark_oled_and_loses_no_pixel(void **state)
{
	struct home *shifted = home_new(OLED), *still = home_new(OLED "saver = off\n");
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
	home_free(shifted);
	home_free(still);
}

static void cells_that_change_or_are_blank_need_no_sweep(void **state)
{
	struct home *home = home_new(PANEL_8X2 "saver = 1m\n");

	(void)state;
	send_lines(home, "set a 1 One\nset b 1 Two");
	for (int step = 0; step < 1000; step++) {
		advance(home, 200);
		assert_int_equal(strlen(picture(home)), 3);
	}
	home_free(home);
}

static void the_picture_goes_round_six_places_even_under_an_alert(void **state)
{
	struct home *home = home_new(OLED);

	(void)state;
	send_lines(home,
		   "set a 1 Label E\nlayout a 8 {{ 0 | bar(0, 1) }}\nscreen a priority=alert");

	struct bitmap first = home->frame.pixels;
	int right = 0, down = 0;

	for (int step = 1; step <= 12; step++) {
		struct bitmap expected = first;

		assert_int_equal(home->deadline - home->now.mono, 5 * MINUTE);
		advance(home, 5 * MINUTE);
		right = (right + 1) % 3;
		down = !down;
		bitmap_shift(&expected, right, down);
		assert_memory_equal(&home->frame.pixels, &expected, sizeof expected);
	}
	home_free(home);
}

static void nothing_is_pushed_off_the_glass(void **state)
{
	struct home *home = home_new(OLED "font = large\n");

	(void)state;
	send_lines(home, "set a 1 █\nset a 4 \"\\t█\"");

	struct frame first = home->frame;

	assert_true(bitmap_is_lit(&first.pixels, 127, 63));
	for (int step = 0; step < 6; step++) {
		advance(home, 5 * MINUTE);
		assert_true(frame_equal(&first, &home->frame));
	}
	home_free(home);
}

static void nothing_wakes_for_a_dark_display_or_without_the_saver(void **state)
{
	struct home *home = home_new(OLED);

	(void)state;
	send_lines(home, "set a 1 A\nbacklight off");
	assert_true(home->deadline == NEVER);
	home_reload(home, OLED "saver = off\n");
	send_lines(home, "backlight on");
	assert_true(home->deadline == NEVER);
	home_free(home);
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
