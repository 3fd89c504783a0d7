/* Menus on a display with pixels. */
#include <string.h>

#include "tests/board/simulation.h"

#define OLED "[display]\nmodel = ssd1306\n"
#define MENU                                              \
	"[menu main]\nitems = heat, debt\n"               \
	"[action heat]\nrange = 16, 24\ncommand = ping\n" \
	"[action debt]\nrange = 123456789, 123456790\ncommand = ping\n"

static void press(struct simulation *sim, enum navigation_key key)
{
	assert_null(board_key(sim->board, key, sim->now).name);
	touch(sim);
}

/* The last column of text is blank in this menu, so only a band lights it. */
static uint64_t right_edge(const struct simulation *sim)
{
	int x = frame_cell_box(&sim->frame, 0, sim->frame.cols - 1).x;
	uint64_t column = 0;

	for (int y = 0; y < sim->frame.height; y++)
		column |= (uint64_t)bitmap_is_lit(&sim->frame.pixels, x, y) << y;
	return column;
}

static void a_band_follows_the_chosen_line_under_a_rule(void **state)
{
	struct simulation *sim = simulation_new(OLED MENU);
	const uint64_t rule = 1 << 11, band = 0x1ff << 15;

	(void)state;
	press(sim, NAVIGATE_ENTER);
	assert_shows(sim, "main|─────────────────────|>heat| debt");
	assert_int_equal(right_edge(sim), rule | band);
	press(sim, NAVIGATE_DOWN);
	assert_int_equal(right_edge(sim), rule | band << 8);
	simulation_free(sim);
}

static void four_rows_have_none_to_spare_for_the_rule(void **state)
{
	struct simulation *sim = simulation_new(OLED "font = large\n" MENU);

	(void)state;
	press(sim, NAVIGATE_ENTER);
	assert_shows(sim, "main|>heat| debt");
	assert_int_equal(right_edge(sim), 0xffff0000);
	simulation_free(sim);
}

static void a_number_is_large_if_it_fits(void **state)
{
	struct simulation *sim = simulation_new(OLED MENU);

	(void)state;
	press(sim, NAVIGATE_ENTER);
	press(sim, NAVIGATE_ENTER);
	assert_null(strstr(picture(sim), "16"));
	assert_true(bitmap_is_lit(&sim->frame.pixels, 51, 26)); /* the stem of the 1 */
	press(sim, NAVIGATE_BACK);
	press(sim, NAVIGATE_DOWN);
	press(sim, NAVIGATE_ENTER);
	assert_non_null(strstr(picture(sim), "<     123456789     >"));
	simulation_free(sim);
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
