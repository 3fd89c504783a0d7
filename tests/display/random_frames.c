/* Random frames through the diff and every bus: the glass is right after each, and on the way. */
#include "tests/display/model/fixture.h"

static void show_random_frames(int count, uint64_t *seed)
{
	struct frame frame = frame_of("");

	for (int i = 0; i < count; i++) {
		change_at_random(&frame, seed);
		show(&frame);
	}
	assert_no_faults();
	assert_int_equal(lcd.clears, 0);
}

static void glass_equals_frame_for_every_size_and_bus(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (size_t bus = 0; bus < every_bus_count; bus++) {
		struct setup split = every_bus[bus];

		for (int rows = 1; rows <= 4; rows *= 2)
			for (int cols = 8; cols <= 40 && cols * rows <= 80; cols++) {
				fixture_start_sized(every_bus[bus], cols, rows);
				show_random_frames(12, &seed);
			}
		split.split = true;
		fixture_start_sized(split, 16, 1);
		show_random_frames(50, &seed);
	}
}

static void named_modules_are_never_overrun(void **state)
{
	static const char *const models[] = { "amc2004a", "amc0802b", "wh2004a2", "mc20805a" };
	uint64_t seed = 2;

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(models); i++)
		for (int khz = 50; khz <= 1000; khz += 50) {
			fixture_start((struct setup){ .model = models[i], .khz = khz });
			show_random_frames(10, &seed);
		}
}

static void a_very_slow_clone_is_waited_for(void **state)
{
	uint64_t seed = 3;

	(void)state;
	for (size_t bus = 0; bus < every_bus_count; bus++) {
		struct setup slow = every_bus[bus];

		slow.slowdown = 100;
		fixture_start_sized(slow, 20, 4);
		show_random_frames(5, &seed);
	}
}

static struct frame before, next;
static int wrong_glyphs;

/* While its glyph is being loaded, a cell may be blank. */
static void count_wrong_glyphs(void)
{
	for (int i = 0; i < next.cols * next.rows; i++)
		if (!lcd_cell_shows(i, &next.cells[i]) && !lcd_cell_shows(i, &before.cells[i]) &&
		    !(next.cells[i].custom && lcd_cell(i).code == ' '))
			wrong_glyphs++;
}

static void no_cell_ever_shows_another_glyph(void **state)
{
	uint64_t seed = 4;

	(void)state;
	for (size_t bus = 0; bus < every_bus_count; bus++) {
		fixture_start_sized(every_bus[bus], bus % 2 ? 20 : 8, bus % 2 ? 4 : 2);
		before = next = frame_of("");
		/* Finer than after every message, since each holds whole operations or none. */
		lcd.after_operation = count_wrong_glyphs;
		for (int i = 0; i < 100; i++) {
			change_at_random(&next, &seed);
			show(&next);
			before = next;
		}
		assert_in_range(lcd.glyph_bytes, 500, 100 * 64);
		assert_int_equal(wrong_glyphs, 0);
	}
}

static void nor_does_one_when_another_program_left_its_glyphs(void **state)
{
	(void)state;
	fixture_start((struct setup){ .model = "amc2004a" });
	before = frame_of("*ABCDEFGH");
	show(&before);
	fixture_restart_panel();
	next = frame_of("*ZYXWVUTS");
	lcd.after_operation = count_wrong_glyphs;
	show(&next);
	assert_int_equal(wrong_glyphs, 0);
}

static int glyph_rows_sent_for(const char *text)
{
	struct frame frame = frame_of(text);

	lcd.glyph_bytes = 0;
	show(&frame);
	return lcd.glyph_bytes;
}

static void only_missing_glyphs_are_uploaded(void **state)
{
	(void)state;
	fixture_start((struct setup){ .model = "amc2004a" });
	assert_int_equal(glyph_rows_sent_for("*ABBA"), 2 * 8);
	assert_int_equal(glyph_rows_sent_for("*BAC"), 8);
	assert_int_equal(glyph_rows_sent_for("none"), 0);
	assert_int_equal(glyph_rows_sent_for("*DEFGHCB"), 5 * 8);
	/* A was unused for longest, so it alone makes way. */
	assert_int_equal(glyph_rows_sent_for("*I"), 8);
	assert_int_equal(glyph_rows_sent_for("*BCDEFGHI"), 0);
	assert_int_equal(glyph_rows_sent_for("*ACDEFGHI"), 8);
}

static void an_unchanged_frame_sends_nothing(void **state)
{
	uint64_t seed = 5;

	(void)state;
	for (size_t bus = 0; bus < every_bus_count; bus++) {
		fixture_start_sized(every_bus[bus], 20, 4);
		struct frame frame = frame_of("");

		for (int i = 0; i < 20; i++) {
			change_at_random(&frame, &seed);
			show(&frame);
			int64_t then = lcd.now;
			int calls = machine.i2c.calls;

			show(&frame);
			assert_int_equal(lcd.now, then);
			assert_int_equal(machine.i2c.calls, calls);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		fixture_test(glass_equals_frame_for_every_size_and_bus),
		fixture_test(named_modules_are_never_overrun),
		fixture_test(a_very_slow_clone_is_waited_for),
		fixture_test(no_cell_ever_shows_another_glyph),
		fixture_test(nor_does_one_when_another_program_left_its_glyphs),
		fixture_test(only_missing_glyphs_are_uploaded),
		fixture_test(an_unchanged_frame_sends_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
