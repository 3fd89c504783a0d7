/* Menus on a display with pixels. */
#include <string.h>

#include "tests/board/home.h"

#define OLED "[display]\nmodel = ssd1306\n"
#define MENU                                              \
	"[menu main]\nitems = heat, debt\n"               \
	"[action heat]\nrange = 16, 24\ncommand = ping\n" \
	"[action debt]\nrange = 123456789, 123456790\ncommand = ping\n"

static void press(struct home *home, enum navigation_key key)
{
	assert_null(board_key(home->board, key, home->now).action);
	touch(home);
}

/* The last column of text is blank in this menu, so only a band lights it. */
static uint64_t right_edge(const struct home *home)
{
	return home->frame.pixels.columns[frame_cell_box(&home->frame, 0, home->frame.cols - 1).x];
}

static void a_band_follows_the_chosen_line_under_a_rule(void **state)
{
	struct home *home = home_new(OLED MENU);
	const uint64_t rule = 1 << 11, band = 0x1ff << 15;

	(void)state;
	press(home, NAVIGATE_ENTER);
	assert_shows(home, "main|─────────────────────|>heat| debt");
	assert_int_equal(right_edge(home), rule | band);
	press(home, NAVIGATE_DOWN);
	assert_int_equal(right_edge(home), rule | band << 8);
	home_free(home);
}

static void four_rows_have_none_to_spare_for_the_rule(void **state)
{
	struct home *home = home_new(OLED "font = large\n" MENU);

	(void)state;
	press(home, NAVIGATE_ENTER);
	assert_shows(home, "main|>heat| debt");
	assert_int_equal(right_edge(home), 0xffff0000);
	home_free(home);
}

static void a_number_is_large_if_it_fits(void **state)
{
	struct home *home = home_new(OLED MENU);

	(void)state;
	press(home, NAVIGATE_ENTER);
	press(home, NAVIGATE_ENTER);
	assert_null(strstr(picture(home), "16"));
	assert_true(bitmap_is_lit(&home->frame.pixels, 51, 26)); /* the stem of the 1 */
	press(home, NAVIGATE_BACK);
	press(home, NAVIGATE_DOWN);
	press(home, NAVIGATE_ENTER);
	assert_non_null(strstr(picture(home), "<     123456789     >"));
	home_free(home);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_band_follows_the_chosen_line_under_a_rule),
		cmocka_unit_test(four_rows_have_none_to_spare_for_the_rule),
		cmocka_unit_test(a_number_is_large_if_it_fits),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
