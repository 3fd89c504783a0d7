/* The backlight, the power, blinking and the screen saver. */
#include "tests/board/home.h"

#define NO_LIGHT "[display]\nmodel = amc0802b\ndevice = /dev/i2c-1\n"

static void assert_lit_for(struct home *home, msec duration)
{
	assert_true(home->frame.light);
	advance(home, duration - 1);
	assert_true(home->frame.light);
	advance(home, 1);
	assert_false(home->frame.light);
}

static void the_light_follows_its_condition_and_a_message_wakes_it(void **state)
{
	struct home *home = home_new(PANEL_16X2 "backlight_when = now().hour >= 7\n");

	(void)state;
	send_lines(home, "set a 1 A");
	assert_false(home->frame.light);
	send_lines(home, "say Hello");
	assert_lit_for(home, 30 * SECOND);
	send_lines(home, "say for=2m Long");
	assert_lit_for(home, 2 * MINUTE);
	advance(home, 7 * HOUR - 150 * SECOND);
	assert_lit_for(home, 17 * HOUR);
	home_free(home);
}

static void the_light_times_out_and_a_press_in_the_dark_only_lights_it(void **state)
{
	struct home *home = home_new(PANEL_16X2 "backlight_timeout = 2m\n");

	(void)state;
	assert_lit_for(home, 2 * MINUTE);
	assert_false(board_press(home->board, home->now));
	touch(home);
	advance(home, MINUTE);
	assert_true(board_press(home->board, home->now));
	touch(home);
	assert_lit_for(home, 2 * MINUTE);
	send_lines(home, "backlight off");
	assert_false(board_press(home->board, home->now));
	touch(home);
	assert_lit_for(home, 30 * SECOND);
	home_free(home);
}

static void an_alert_overrides_power_off_and_the_content_is_kept(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a 1 A\nbacklight off\npower off\nsay for=1s Unseen");
	assert_shows(home, "");
	assert_false(home->frame.light);
	advance(home, SECOND);
	send_lines(home, "say priority=alert Fire");
	assert_shows(home, "Fire");
	assert_lit_for(home, 5 * SECOND);
	assert_shows(home, "");
	send_lines(home, "power on");
	assert_shows(home, "A");
	assert_false(home->frame.light);
	home_free(home);
}

static void blinking_uses_the_light_or_else_the_text(void **state)
{
	struct home *home = home_new(PANEL_8X2);

	(void)state;
	send_lines(home, "say blink=on Ring");
	assert_lit_for(home, 500);
	assert_shows(home, "Ring");
	assert_true(board_status(home->board).backlight);
	advance(home, 500);
	assert_true(home->frame.light);
	home_reload(home, NO_LIGHT);
	assert_shows_for(home, 500, "Ring");
	assert_shows_for(home, 500, "");
	assert_false(try_lines(home, "backlight off"));
	assert_int_equal(home->error.code, ERROR_UNSUPPORTED);
	home_free(home);
}

static void the_saver_turns_every_pixel_on_and_off(void **state)
{
	struct home *home = home_new(PANEL_8X2 "saver = 30m\n");

	(void)state;
	send_lines(home, "set a 1 A");
	for (int sweep = 0; sweep < 2; sweep++) {
		assert_shows_for(home, 30 * MINUTE, "A");
		advance(home, 800);
		assert_shows(home, "████████|████████");
		advance(home, SECOND);
		assert_shows_for(home, 200, "");
	}
	home_free(home);
}

static void the_saver_never_covers_a_message_or_an_alert(void **state)
{
	struct home *home = home_new(PANEL_8X2 "saver = 1m\n");

	(void)state;
	send_lines(home, "set a 1 A");
	advance(home, MINUTE + 500);
	send_lines(home, "say for=forever Read me");
	assert_shows(home, "Read me");
	assert_true(home->deadline == NEVER);
	send_lines(home, "dismiss\nscreen a priority=alert");
	assert_true(home->deadline == NEVER);
	home_free(home);
}

static void only_the_winstar_has_a_saver_by_default(void **state)
{
	struct home *home = home_new("[display]\nmodel = wh2004a2\n");

	(void)state;
	assert_true(home->config->board.saver == 30 * MINUTE);
	home_reload(home, "[display]\nmodel = amc2004a\n");
	assert_true(home->config->board.saver == NEVER);
	home_free(home);
}

static void brightness_follows_its_expression_until_it_is_set(void **state)
{
	struct home *home = home_new(PANEL_16X2 "brightness = var.lux / 2\n");

	(void)state;
	assert_int_equal(home->frame.brightness, 100);
	send_lines(home, "var lux 61");
	assert_int_equal(home->frame.brightness, 31);
	send_lines(home, "var lux 9000");
	assert_int_equal(home->frame.brightness, 100);
	send_lines(home, "brightness 0");
	assert_int_equal(home->frame.brightness, 0);
	send_lines(home, "say priority=alert Fire");
	assert_int_equal(home->frame.brightness, 100);
	send_lines(home, "dismiss\nvar lux 20\nbrightness auto");
	assert_int_equal(home->frame.brightness, 10);
	assert_false(try_lines(home, "brightness 101"));
	home_free(home);
}

static void the_nearest_colour_decides(void **state)
{
	struct home *home = home_new(PANEL_16X2 "color = #102030\n");
	static const char *const faulty[] = { "color #12345", "color 1,2", "color 1,2,3,",
					      "color 1,2,256", "color gren" };

	(void)state;
	assert_int_equal(home->frame.color, 0x102030);
	send_lines(home, "color 0,128,255");
	assert_int_equal(home->frame.color, 0x0080ff);
	send_lines(home, "screen a color=green");
	assert_int_equal(home->frame.color, 0x00ff00);
	send_lines(home, "say priority=alert color=blue");
	assert_shows(home, "color=blue");
	assert_int_equal(home->frame.color, 0xff0000);
	send_lines(home, "dismiss\ndel a\ncolor auto");
	for (size_t i = 0; i < sizeof faulty / sizeof *faulty; i++)
		assert_false(try_lines(home, faulty[i]));
	assert_int_equal(home->frame.color, 0x102030);
	home_free(home);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(brightness_follows_its_expression_until_it_is_set),
		cmocka_unit_test(the_nearest_colour_decides),
		cmocka_unit_test(the_light_follows_its_condition_and_a_message_wakes_it),
		cmocka_unit_test(the_light_times_out_and_a_press_in_the_dark_only_lights_it),
		cmocka_unit_test(an_alert_overrides_power_off_and_the_content_is_kept),
		cmocka_unit_test(blinking_uses_the_light_or_else_the_text),
		cmocka_unit_test(the_saver_turns_every_pixel_on_and_off),
		cmocka_unit_test(the_saver_never_covers_a_message_or_an_alert),
		cmocka_unit_test(only_the_winstar_has_a_saver_by_default),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
