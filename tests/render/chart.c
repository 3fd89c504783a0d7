/* Charts, from the template to the cells and pixels. */
#include <time.h>

#include "tests/board/simulation.h"

static void assert_row_is(const char *template, const char *expected)
{
	struct simulation *sim = simulation_new(PANEL_8X2);
	struct strbuf line = { 0 };

	strbuf_printf(&line, "layout a 1 %s", template);
	send_lines(sim, strbuf_text(&line));
	assert_shows(sim, expected);
	strbuf_free(&line);
	simulation_free(sim);
}

static void each_number_gets_a_cell(void **state)
{
	(void)state;
	assert_row_is("{{ [1, 2, 3, 4, 5, 6, 7, 8] | chart }}", "▁▂▃▄▅▆▇█");
	assert_row_is("<{{ [-1, none, 6] | chart }}>", "<▁ █>");
	assert_row_is("{{ [0, 7] | chart }}{{ fill }}x", "▁█     x");
}

static void numbers_are_averaged_or_stretched_to_fit(void **state)
{
	(void)state;
	assert_row_is("Watts {{ [0, 0, 6, 8] | chart }}", "Watts ▁█");
	assert_row_is("{{ [0, 2, 4, 6] | chart(0, 7, 2) }}", "▂▆");
	assert_row_is("{{ [0, 7] | chart(0, 7, 6) }}", "▁▁▁███");
}

static void the_scale_holds_whichever_ends_are_given(void **state)
{
	(void)state;
	assert_row_is("{{ [-5, 3, 99] | chart(0, 7) }}", "▁▄█");
	assert_row_is("{{ [3, 7] | chart(0) }}", "▄█");
	assert_row_is("{{ [0, 3] | chart(max=7) }}", "▁▄");
	assert_row_is("{{ [5, 5] | chart }}", "▄▄");
	assert_row_is("{{ [0, -2] | chart(0) }}", "▁▁");
	assert_row_is("{{ [8, 9] | chart(max=7) }}", "██");
}

static void an_oled_gives_each_pixel_column_its_own_number(void **state)
{
	struct simulation *sim = simulation_new("[display]\nmodel = ssd1306\n");
	static const int numbers[] = { 0, 6, 1, 5, 2, 4, 3, 3, 6, 0, 6, 0 };

	(void)state;
	send_lines(sim, "layout a 1 {{ [0, 6, 1, 5, 2, 4, 3, 3, 6, 0, 6, 0] | chart(0, 6, 2) }}");
	for (int x = 0; x < 12; x++)
		assert_int_equal(sim->frame.pixels.pages[0][x], 0x7f << (6 - numbers[x]) & 0x7f);
	assert_int_equal(bitmap_extent(&sim->frame.pixels).width, 12);
	simulation_free(sim);
}

static void charts_beyond_the_panel_take_no_time(void **state)
{
	struct simulation *sim = simulation_new("[display]\nmodel = ssd1306\n");
	clock_t start = clock();

	(void)state;
	send_lines(sim, "layout a 1 {% set c = [0, 1] | chart(cells=1024) %}"
			"{% for i in range(20000) %}{{ c }}{% endfor %}");
	advance(sim, 2 * SECOND);
	assert_int_equal(bitmap_extent(&sim->frame.pixels).width, 126);
	assert_true(clock() - start < 5 * CLOCKS_PER_SEC);
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_number_gets_a_cell),
		cmocka_unit_test(numbers_are_averaged_or_stretched_to_fit),
		cmocka_unit_test(the_scale_holds_whichever_ends_are_given),
		cmocka_unit_test(an_oled_gives_each_pixel_column_its_own_number),
		cmocka_unit_test(charts_beyond_the_panel_take_no_time),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
