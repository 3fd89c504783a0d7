/* When the panel and its light are written, on a clock of the test's own. */
#include "display/refresher.h"
#include "tests/display/model/fixture.h"

enum { LIGHT = 0x62 };

static struct refresher *refresher;
static struct frame frame;

static void start(msec heal_period, enum light_chip chip)
{
	fixture_start((struct setup){ .model = "amc0802b" });
	settings.heal = heal_period;
	settings.light_chip = chip;
	settings.light_address = LIGHT;
	refresher = refresher_new(&settings);
	frame = frame_of("*A page");
	refresher_take_frame(refresher, &frame, false);
}

static int stop(void **state)
{
	refresher_free(refresher);
	return fixture_stop(state);
}

static void new_frames_do_not_put_off_the_heal(void **state)
{
	uint64_t seed = 1;

	(void)state;
	start(30 * SECOND, LIGHT_CHIP_NONE);
	assert_int_equal(refresher_run(refresher, 0), 30 * SECOND);
	lcd_scramble(&seed);
	for (msec now = SECOND; now <= 30 * SECOND; now += SECOND) {
		change_at_random(&frame, &seed);
		refresher_take_frame(refresher, &frame, false);
		assert_int_equal(refresher_run(refresher, now),
				 now < 30 * SECOND ? 30 * SECOND : MINUTE);
	}
	assert_glass(&frame);
	assert_int_equal(refresher_health(refresher)->heals, 1);
}

/* Returns the time of the next try. */
static msec assert_retries_slow_down(void)
{
	static const msec delays[] = { 100, 200, 400, 800, 1600, 2000, 2000 };
	msec now = 0;

	for (size_t i = 0; i < ARRAY_LEN(delays); i++) {
		assert_int_equal(refresher_run(refresher, now), now + delays[i]);
		now += delays[i];
	}
	return now;
}

static void an_absent_panel_is_tried_ever_more_slowly(void **state)
{
	(void)state;
	start(NEVER, LIGHT_CHIP_NONE);
	machine.i2c.nacks = 1000;
	msec now = assert_retries_slow_down();

	machine.i2c.nacks = 0;
	assert_true(refresher_run(refresher, now) == NEVER);
	assert_glass(&frame);
	assert_int_equal(refresher_health(refresher)->faults, 1);
}

static void so_is_an_absent_light_and_the_text_is_left_alone(void **state)
{
	(void)state;
	start(NEVER, LIGHT_CHIP_PCA9633);
	msec now = assert_retries_slow_down();

	assert_true(refresher_health(refresher)->light_faulty &&
		    !refresher_health(refresher)->faulty);
	assert_true(lcd_shows_cells(&frame));
	assert_int_equal(lcd.glyph_bytes, GLYPH_HEIGHT);
	machine.i2c.other_device[LIGHT] = true;
	assert_true(refresher_run(refresher, now) == NEVER);
	assert_false(refresher_health(refresher)->light_faulty);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(new_frames_do_not_put_off_the_heal, stop),
		cmocka_unit_test_teardown(an_absent_panel_is_tried_ever_more_slowly, stop),
		cmocka_unit_test_teardown(so_is_an_absent_light_and_the_text_is_left_alone, stop),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
