#include "tests/display/model/fixture.h"

static struct frame frame;

static void one_heal_repairs_any_disturbance(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (size_t bus = 0; bus < every_bus_count; bus++) {
		fixture_start_sized(every_bus[bus], bus % 2 ? 16 : 20, bus % 2 ? 2 : 4);
		frame = frame_of("");
		for (int i = 0; i < 1000; i++) {
			/* Showing also proves that no glyph spoilt last time is still trusted. */
			change_at_random(&frame, &seed);
			show(&frame);
			if (i % 10 == 0)
				fixture_power_cycle();
			else
				lcd_scramble(&seed);
			heal(&frame);
		}
		assert_no_faults();
	}
}

static void a_frame_drawn_on_a_disturbed_panel_is_healed_too(void **state)
{
	uint64_t seed = 2;

	(void)state;
	for (size_t bus = 0; bus < every_bus_count; bus++) {
		fixture_start_sized(every_bus[bus], 16, 2);
		frame = frame_of("");
		show(&frame);
		for (int i = 0; i < 200; i++) {
			lcd_scramble(&seed);
			change_at_random(&frame, &seed);
			heal(&frame);
		}
	}
}

static int64_t wrong_since, longest_wrong;
static int wrong_between_messages;

static void time_wrong_picture(void)
{
	if (wrong_since && lcd.now - wrong_since > longest_wrong)
		longest_wrong = lcd.now - wrong_since;
	if (lcd_shows_cells(&frame) && (lcd.two_lines || lcd.rows == 1) &&
	    (!described(&settings).can_switch_light || lcd.pins.light == frame.light))
		wrong_since = 0;
	else if (!wrong_since)
		wrong_since = lcd.now;
}

static void count_wrong_picture(void)
{
	wrong_between_messages += !lcd_shows_cells(&frame);
}

static void healing_leaves_a_healthy_picture_alone(void **state)
{
	uint64_t seed = 3;

	(void)state;
	for (size_t bus = 0; bus < every_bus_count; bus++) {
		fixture_start_sized(every_bus[bus], 20, 4);
		frame = frame_of("");
		longest_wrong = 0;
		for (int i = 0; i < 20; i++) {
			change_at_random(&frame, &seed);
			show(&frame);
			lcd.after_operation = time_wrong_picture;
			machine.i2c.after_message = count_wrong_picture;
			heal(&frame);
			lcd.after_operation = machine.i2c.after_message = NULL;
		}
		/* A 4-bit bus cannot be brought into step without passing through one-line mode.
		 * The glass takes 200 ms to respond. */
		assert_in_range(longest_wrong, 0, lcd.eight_bit ? 0 : 1000000);
		assert_int_equal(wrong_between_messages, 0);
		assert_int_equal(lcd.clears, 0);
		assert_no_faults();
	}
}

static void glyphs_off_the_glass_are_neither_healed_nor_trusted(void **state)
{
	uint64_t seed = 4;

	(void)state;
	fixture_start((struct setup){ .model = "amc2004a" });
	struct frame both = frame_of("*AB");

	frame = frame_of("*A");
	show(&both);
	show(&frame);
	lcd_scramble(&seed);
	lcd.glyph_bytes = 0;
	heal(&frame);
	assert_int_equal(lcd.glyph_bytes, 8);
	show(&both);
}

/* Each call wakes the daemon, and a heal is all that an idle one does. */
static void a_heal_takes_few_system_calls(void **state)
{
	static const struct setup setups[] = {
		{ .model = "amc2004a" },
		{ .model = "amc2004a", .khz = 400 },
		{ .model = "hd44780" },
		{ .model = "hd44780", .khz = 400 },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(setups); i++) {
		fixture_start_sized(setups[i], 20, 4);
		frame = frame_of("*ABCDEFGH");
		show(&frame);
		machine.i2c.calls = 0;
		heal(&frame);
		assert_in_range(machine.i2c.calls, 1, 10);
	}
}

static void a_write_cut_off_at_any_byte_is_followed_by_a_full_repaint(void **state)
{
	static const char *const models[] = { "amc0802b", "mc20805a" };

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(models); i++) {
		int cut = 0;

		do {
			fixture_start((struct setup){ .model = models[i] });
			frame = frame_of("*ABCDEFGH\nold text");
			show(&frame);
			frame = frame_of("*HIJ new\nZ words");
			machine.i2c.cut_after = ++cut;
			if (!try_heal(&frame))
				show(&frame);
		} while (machine.i2c.cut_after == 0);
		assert_true(cut > 80);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		fixture_test(one_heal_repairs_any_disturbance),
		fixture_test(a_frame_drawn_on_a_disturbed_panel_is_healed_too),
		fixture_test(healing_leaves_a_healthy_picture_alone),
		fixture_test(glyphs_off_the_glass_are_neither_healed_nor_trusted),
		fixture_test(a_heal_takes_few_system_calls),
		fixture_test(a_write_cut_off_at_any_byte_is_followed_by_a_full_repaint),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
