#include <limits.h>

#include "tests/text/scene.h"

static void what_falls_outside_is_left_out(void **state)
{
	(void)state;
	struct canvas canvas;

	start_canvas(&canvas, ROM_A00, 4, 2);
	canvas_put(&canvas, 0, 4, 'x');
	canvas_put(&canvas, 1, -1, 'x');
	canvas_put(&canvas, -1, 0, 'x');
	canvas_put(&canvas, 2, 0, 'x');
	canvas_hbar(&canvas, 0, INT_MIN, INT_MAX);
	canvas_hbar(&canvas, 0, 0, INT_MIN);
	canvas_vbar(&canvas, INT_MAX, 0, INT_MAX);
	canvas_big(&canvas, INT_MAX, INT_MAX, "8");
	canvas_big(&canvas, 0, -3, "8");
	canvas_hbar(&canvas, 1, 2, INT_MAX);

	struct frame frame = frame_of_canvas(&canvas);

	assert_row(&frame, 0, "");
	assert_row(&frame, 1, "  ██");
}

static void bars_are_exact_and_leave_the_rest(void **state)
{
	(void)state;
	struct canvas canvas;

	start_canvas(&canvas, ROM_A00, 6, 3);
	write_row(&canvas, 0, "\t\n...x");
	canvas_hbar(&canvas, 0, 1, 12);
	canvas_vbar(&canvas, 2, 5, 11);

	struct frame frame = frame_of_canvas(&canvas);

	assert_row(&frame, 0, " ██▍.x");
	assert_row(&frame, 1, "     ▃");
	assert_row(&frame, 2, "     █");
	assert_pixels(&frame, 0, 3, (struct glyph){ { 24, 24, 24, 24, 24, 24, 24, 24 } });
	assert_pixels(&frame, 1, 5, (struct glyph){ { 0, 0, 0, 0, 0, 31, 31, 31 } });
	assert_int_equal(frame.cells[1].code, 0xff);
	start_canvas(&canvas, ROM_A02, 6, 3);
	canvas_hbar(&canvas, 0, 1, 12);
	assert_true(frame_of_canvas(&canvas).cells[1].custom);
}

static struct frame frame_of_big(const char *text)
{
	struct canvas canvas;

	start_canvas(&canvas, ROM_A00, 20, 2);
	canvas_big(&canvas, 0, 0, text);
	return frame_of_canvas(&canvas);
}

static int width_in_big_type(const char *text)
{
	struct canvas canvas;

	start_canvas(&canvas, ROM_A00, 8, 2);
	return big_width(canvas.display, text);
}

static void large_type_keeps_other_characters_small(void **state)
{
	(void)state;
	struct frame frame = frame_of_big("-1.0°C");

	assert_row(&frame, 0, "▂  ▍ ▐▔▍");
	assert_row(&frame, 1, "   ▍.▐▂▍°C");
	assert_int_equal(width_in_big_type("-1.0°C"), 10);
}

static void a_large_clock_fits_and_keeps_its_width(void **state)
{
	(void)state;
	assert_int_equal(width_in_big_type("12:34"), 13);
	assert_int_equal(width_in_big_type("00 00"), 13);
	assert_int_equal(width_in_big_type("12:34:56"), 20);
	assert_int_equal(width_in_big_type(""), 0);
}

static void large_digits_all_differ(void **state)
{
	(void)state;
	for (char a[] = "0"; a[0] <= '9'; a[0]++) {
		for (char b[] = "0"; b[0] <= '9'; b[0]++) {
			struct frame first = frame_of_big(a), second = frame_of_big(b);

			assert_int_equal(frame_same_cells(&first, &second), a[0] == b[0]);
		}
	}
}

static void light_and_cursor_count_for_equality_but_are_not_cells(void **state)
{
	(void)state;
	struct frame plain = frame_of_text(ROM_A00, "x"), dark = plain, pointed = plain;
	struct frame other_rom = frame_of_text(ROM_A02, "x");

	assert_true(frame_equal(&plain, &dark));
	dark.light = false;
	pointed.cursor.style = CURSOR_BLOCK;
	assert_false(frame_equal(&plain, &dark));
	assert_false(frame_equal(&plain, &pointed));
	assert_true(frame_same_cells(&dark, &pointed));
	assert_false(frame_same_cells(&plain, &other_rom));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_falls_outside_is_left_out),
		cmocka_unit_test(bars_are_exact_and_leave_the_rest),
		cmocka_unit_test(large_type_keeps_other_characters_small),
		cmocka_unit_test(a_large_clock_fits_and_keeps_its_width),
		cmocka_unit_test(large_digits_all_differ),
		cmocka_unit_test(light_and_cursor_count_for_equality_but_are_not_cells),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
