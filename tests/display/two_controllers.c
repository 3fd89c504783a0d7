/* A 40x4. The model is one of its two controllers at a time, and sees the other's traffic too. */
#include <string.h>

#include "tests/display/model/fixture.h"

enum { COLS = 40, HALF_ROWS = 2, HALF_CELLS = COLS * HALF_ROWS };

static struct frame half_of(const struct frame *frame, int half)
{
	struct frame part = *frame;

	part.rows = HALF_ROWS;
	memcpy(part.cells, &frame->cells[(ptrdiff_t)half * HALF_CELLS],
	       HALF_CELLS * sizeof(*part.cells));
	part.cursor.row -= half * HALF_ROWS;
	if (part.cursor.row < 0 || part.cursor.row >= HALF_ROWS)
		part.cursor = (struct cursor){ .style = CURSOR_OFF };
	return part;
}

static void try_half(struct setup setup, int half, uint64_t *seed)
{
	fixture_start_sized(setup, COLS, 2 * HALF_ROWS);
	lcd.rows = HALF_ROWS;
	machine.wiring.line[PIN_E] = settings.pins.line[half ? PIN_E2 : PIN_E];
	lcd.pins = (struct lcd_pins){ 0 };
	struct frame frame = frame_of("");

	for (int i = 0; i < 40; i++) {
		change_at_random(&frame, seed);
		struct frame part = half_of(&frame, half);

		assert_true(try_show(&frame));
		assert_glass(&part);
		lcd_scramble(seed);
		assert_true(try_heal(&frame));
		assert_glass(&part);
	}
	assert_no_faults();
}

static void each_half_shows_its_rows_glyphs_and_cursor_and_heals(void **state)
{
	static const struct setup setups[] = {
		{ .model = "hd44780", .pins = "e2=1" },
		{ .model = "hd44780", .pins = "e=1, e2=2" },
		{ .model = "hd44780", .interface = "gpio", .pins = GPIO_4_BIT ", e2=27" },
		{ .model = "hd44780", .interface = "gpio", .pins = GPIO_8_BIT ", e2=27" },
	};
	uint64_t seed = 1;

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(setups); i++)
		for (int half = 0; half < 2; half++)
			try_half(setups[i], half, &seed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		fixture_test(each_half_shows_its_rows_glyphs_and_cursor_and_heals),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
