/* The backlight, the power, blinking and the screen saver. */
#include "tests/board/simulation.h"

#define NO_LIGHT "[display]\nmodel = amc0802b\ndevice = /dev/i2c-1\n"

static void assert_lit_for(struct simulation *sim, msec duration)
{
	assert_true(sim->frame.light);
	advance(sim, duration - 1);
	assert_true(sim->frame.light);
	advance(sim, 1);
	assert_false(sim->frame.light);
}

static void the_light_follows_its_condition_and_a_message_wakes_it(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 "backlight_when = now().hour >= 7\n");

	(void)state;
	send_lines(sim, "set a 1 A");
	assert_false(sim->frame.light);
	send_lines(sim, "say Hello");
	assert_lit_for(sim, 30 * SECOND);
	send_lines(sim, "say for=2m Long");
	assert_lit_for(sim, 2 * MINUTE);
	advance(sim, 7 * HOUR - 150 * SECOND);
	assert_lit_for(sim, 17 * HOUR);
	simulation_free(sim);
}

static void the_light_times_out_and_a_press_in_the_dark_only_lights_it(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 "backlight_timeout = 2m\n");

	(void)state;
	assert_lit_for(sim, 2 * MINUTE);
	assert_false(board_press(sim->board, sim->now));
	touch(sim);
	advance(sim, MINUTE);
	assert_true(board_press(sim->board, sim->now));
	touch(sim);
	assert_lit_for(sim, 2 * MINUTE);
	send_lines(sim, "backlight off");
	assert_false(board_press(sim->board, sim->now));
	touch(sim);
	assert_lit_for(sim, 30 * SECOND);
	simulation_free(sim);
}

static void an_alert_overrides_power_off_and_the_content_is_kept(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a 1 A\nbacklight off\npower off\nsay for=1s Unseen");
	assert_shows(sim, "");
	assert_false(sim->frame.light);
	advance(sim, SECOND);
	send_lines(sim, "say priority=alert Fire");
	assert_shows(sim, "Fire");
	assert_lit_for(sim, 5 * SECOND);
	assert_shows(sim, "");
	send_lines(sim, "power on");
	assert_shows(sim, "A");
	assert_false(sim->frame.light);
	simulation_free(sim);
}

static void blinking_uses_the_light_or_else_the_text(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);

	(void)state;
	send_lines(sim, "say blink=on Ring");
	assert_lit_for(sim, 500);
	assert_shows(sim, "Ring");
	assert_true(board_status(sim->board).backlight);
	advance(sim, 500);
	assert_true(sim->frame.light);
	simulation_reload(sim, NO_LIGHT);
	assert_shows_for(sim, 500, "Ring");
	assert_shows_for(sim, 500, "");
	assert_false(try_lines(sim, "backlight off"));
	assert_int_equal(sim->error.code, ERROR_UNSUPPORTED);
	simulation_free(sim);
}

static void the_saver_turns_every_pixel_on_and_off(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2 "saver = 30m\n");

	(void)state;
	send_lines(sim, "set a 1 A");
	for (int sweep = 0; sweep < 2; sweep++) {
		assert_shows_for(sim, 30 * MINUTE, "A");
		advance(sim, 800);
		assert_shows(sim, "████████|████████");
		advance(sim, SECOND);
		assert_shows_for(sim, 200, "");
	}
	simulation_free(sim);
}

static void the_saver_never_covers_a_message_or_an_alert(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2 "saver = 1m\n");

	(void)state;
	send_lines(sim, "set a 1 A");
	advance(sim, MINUTE + 500);
	send_lines(sim, "say for=forever Read me");
	assert_shows(sim, "Read me");
	assert_true(sim->deadline == NEVER);
	send_lines(sim, "dismiss\nscreen a priority=alert");
	assert_true(sim->deadline == NEVER);
	simulation_free(sim);
}

static void only_the_winstar_has_a_saver_by_default(void **state)
{
	struct simulation *sim = simulation_new("[display]\nmodel = wh2004a2\n");

	(void)state;
	assert_true(sim->config->board.saver == 30 * MINUTE);
	simulation_reload(sim, "[display]\nmodel = amc2004a\n");
	assert_true(sim->config->board.saver == NEVER);
	simulation_free(sim);
}

static void brightness_follows_its_expression_until_it_is_set(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 "brightness = var.lux / 2\n");

	(void)state;
	assert_int_equal(sim->frame.brightness, 100);
	send_lines(sim, "var lux 61");
	assert_int_equal(sim->frame.brightness, 31);
	send_lines(sim, "var lux 9000");
	assert_int_equal(sim->frame.brightness, 100);
	send_lines(sim, "brightness 0");
	assert_int_equal(sim->frame.brightness, 0);
	send_lines(sim, "say priority=alert Fire");
	assert_int_equal(sim->frame.brightness, 100);
	send_lines(sim, "dismiss\nvar lux 20\nbrightness auto");
	assert_int_equal(sim->frame.brightness, 10);
	assert_false(try_lines(sim, "brightness 101"));
	simulation_free(sim);
}

static void the_nearest_colour_decides(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 "color = #102030\n");
	static const char *const faulty[] = { "color #12345", "color 1,2", "color 1,2,3,",
					      "color 1,2,256", "color gren" };

	(void)state;
	assert_int_equal(sim->frame.color, 0x102030);
	send_lines(sim, "color 0,128,255");
	assert_int_equal(sim->frame.color, 0x0080ff);
	send_lines(sim, "screen a color=green");
	assert_int_equal(sim->frame.color, 0x00ff00);
	send_lines(sim, "say priority=alert color=blue");
	assert_shows(sim, "color=blue");
	assert_int_equal(sim->frame.color, 0xff0000);
	send_lines(sim, "dismiss\ndel a\ncolor auto");
	for (size_t i = 0; i < sizeof faulty / sizeof *faulty; i++)
		assert_false(try_lines(sim, faulty[i]));
	assert_int_equal(sim->frame.color, 0x102030);
	simulation_free(sim);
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
