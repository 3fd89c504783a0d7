/* Situations in which drivers of these displays are known to go wrong, and what updates cost. */
#include "tests/display/model/fixture.h"

static const struct setup backpack = { .model = "hd44780", .cols = 16, .rows = 2 };

static void show_text(const char *text)
{
	struct frame frame = frame_of(text);

	show(&frame);
}

static void the_first_frame_is_right_from_any_bus_width(void **state)
{
	(void)state;
	/* 8-bit mode, 4-bit mode, and then halfway through each possible byte. */
	for (int half = -2; half < 16; half++) {
		fixture_start(backpack);
		lcd.busy_until = 0;
		lcd.pins = (struct lcd_pins){ 0 };
		lcd.eight_bit = half == -2;
		lcd.half = half < 0 ? -1 : half;
		show_text("first\n*frAme");
		assert_no_faults();
	}
}

static void a_backpack_with_rw_grounded_survives_its_stray_first_write(void **state)
{
	struct setup grounded = backpack;

	(void)state;
	grounded.pins = "rs=0, e=2, light=3, d4=4, d5=5, d6=6, d7=7";
	fixture_start(grounded);
	struct frame frame = frame_of("first");

	show(&frame);
	fixture_power_cycle();
	heal(&frame);
}

static void each_kind_of_noise_is_repaired_without_clear(void **state)
{
	(void)state;
	fixture_start(backpack);
	struct frame frame = frame_of("Kitchen\n*A 21.5");

	show(&frame);
	lcd.underline = lcd.blink = true;
	heal(&frame);
	lcd.shift = 3;
	heal(&frame);
	lcd.step = -1;
	heal(&frame);
	assert_int_equal(lcd.step, 1);
	lcd.half = 0;
	heal(&frame);
	lcd.cgram[2] ^= 0x1f;
	heal(&frame);
	assert_int_equal(lcd.clears, 0);
	assert_no_faults();
}

static void one_digit_is_one_address_and_one_byte(void **state)
{
	(void)state;
	for (size_t bus = 0; bus < every_bus_count; bus++) {
		fixture_start_sized(every_bus[bus], 16, 2);
		show_text("21.4\n100");
		lcd.commands = lcd.data_bytes = 0;
		show_text("21.5\n100");
		assert_int_equal(lcd.commands, 1);
		assert_int_equal(lcd.data_bytes, 1);
		show_text("21.5\n99");
		assert_memory_equal(&lcd.ddram[0x40], "99 ", 3);
	}
}

static void unchanged_cells_are_rewritten_where_that_beats_a_jump(void **state)
{
	(void)state;
	fixture_start(backpack);
	show_text("0.0..0");
	lcd.commands = lcd.data_bytes = 0;
	show_text("1.1..1");
	assert_int_equal(lcd.commands, 2);
	assert_int_equal(lcd.data_bytes, 4);
}

static void rows_start_where_the_module_has_them(void **state)
{
	(void)state;
	fixture_start_sized(backpack, 16, 4);
	show_text("1\n2\n3\n4");
	assert_int_equal(lcd.ddram[0x00], '1');
	assert_int_equal(lcd.ddram[0x40], '2');
	assert_int_equal(lcd.ddram[0x10], '3');
	assert_int_equal(lcd.ddram[0x50], '4');

	fixture_start((struct setup){ .model = "hd44780", .cols = 16, .rows = 1, .split = true });
	show_text("123456789");
	assert_int_equal(lcd.ddram[0x40], '9');
	assert_true(lcd.two_lines);

	fixture_start_sized(backpack, 16, 1);
	show_text("123456789");
	assert_int_equal(lcd.ddram[0x08], '9');
	assert_false(lcd.two_lines);
}

static struct frame page_of_letters(int shift)
{
	struct frame frame = frame_of("");

	for (int i = 0; i < 80; i++)
		frame.cells[i].code = (uint8_t)('A' + (i + shift) % 26);
	return frame;
}

static void assert_wire_time(struct frame from, struct frame to, int floor_us)
{
	show(&from);
	machine.i2c.wire_ns = 0;
	show(&to);
	assert_in_range(machine.i2c.wire_ns, 1, floor_us * 1100);
}

/* The floors are the cheapest safe sequences known; docs/performance.md lists them. */
static void updates_cost_at_most_a_tenth_above_the_floor(void **state)
{
	static const struct {
		struct setup setup;
		int digit_us, scattered_us, page_us;
	} floors[] = {
		{ { .model = "hd44780" }, 1010, 7310, 29450 },
		{ { .model = "amc2004a" }, 470, 2990, 7580 },
		{ { .model = "amc2004a", .khz = 400 }, 150, 1160, 5870 },
		{ { .model = "wh2004a2", .khz = 400 }, 120, 750, 1900 },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(floors); i++) {
		fixture_start_sized(floors[i].setup, 20, 4);
		struct frame blank = frame_of(""), scattered = blank;

		for (int row = 0; row < 4; row++)
			scattered.cells[row * 20 + 4].code = scattered.cells[row * 20 + 15].code =
				'1';
		assert_wire_time(frame_of("21.4"), frame_of("21.5"), floors[i].digit_us);
		assert_wire_time(blank, scattered, floors[i].scattered_us);
		assert_wire_time(page_of_letters(0), page_of_letters(1), floors[i].page_us);
		assert_no_faults();
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		fixture_test(the_first_frame_is_right_from_any_bus_width),
		fixture_test(a_backpack_with_rw_grounded_survives_its_stray_first_write),
		fixture_test(each_kind_of_noise_is_repaired_without_clear),
		fixture_test(one_digit_is_one_address_and_one_byte),
		fixture_test(unchanged_cells_are_rewritten_where_that_beats_a_jump),
		fixture_test(rows_start_where_the_module_has_them),
		fixture_test(updates_cost_at_most_a_tenth_above_the_floor),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
