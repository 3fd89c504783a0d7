/* Pages of items from sources, variables and the machine, as they show. */
#include <string.h>

#include "board/screen.h"
#include "tests/board/simulation.h"

#define KITCHEN "[source kitchen]\ntopic = k\nstale = 1m\n"
#define OLED "[display]\nmodel = ssd1306\n"

static void a_page_has_a_title_in_each_part_and_shows_what_is_missing(void **state)
{
	struct simulation *sim =
		simulation_new(KITCHEN "unit = °C\ndecimals = 1\n[screen hall]\ntitle = Hall\n"
				       "items = kitchen.temperature, kitchen.humidity as Air, "
				       "var.guest_count, sys.host\n");

	(void)state;
	assert_shows(sim,
		     "        Hall|Kitchen Temp      --|Air               --|Guest count       --");
	publish(sim, "k", "{\"temperature\": 21.54, \"humidity\": 48}");
	send_lines(sim, "var guest_count 3");
	assert_shows_for(
		sim, 5 * SECOND,
		"        Hall|Kitchen      21.5 °C|Air             48 %|Guest count        3");
	assert_shows(sim, "        Hall|Host              pi");
	advance(sim, 55 * SECOND);
	assert_null(strstr(picture(sim), "21.5"));
	simulation_free(sim);
}

static void a_source_describes_itself(void **state)
{
	struct simulation *sim = simulation_new(
		PANEL_16X2 "decimal_comma = yes\n[words]\nyes = Ja\n"
			   "[source p]\ntopic = p\nlabel = Grid {{ x }}\nunit = W\ndecimals = 1\n"
			   "[source z]\ntopic = z\n[screen s]\nitems = p, z['a, b'][1] as Two\n");

	(void)state;
	publish(sim, "p", "-0.04");
	publish(sim, "z", "{\"a, b\": [false, true]}");
	assert_shows(sim, "Grid {{ x }}|           0,0 W");
	advance(sim, 5 * SECOND);
	assert_shows(sim, "Two           Ja");
	simulation_free(sim);
}

static void a_long_value_has_one_item_a_line(void **state)
{
	struct simulation *sim = simulation_new(
		PANEL_16X2 "[screen s]\nitems = \"\"\"\n  sys.host as A, it's #1 as\n\"\"\"\n");

	(void)state;
	assert_shows(sim, "A, it's #1 as pi");
	simulation_free(sim);
}

static void a_value_that_is_too_wide_scrolls_even_with_overflow_cut(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);

	(void)state;
	send_lines(sim, "var total 1234567890\nscreen s overflow=cut items=var.total");
	assert_shows(sim, "Total|12345678");
	advance(sim, 2 * SECOND);
	assert_shows(sim, "Total|34567890");
	simulation_free(sim);
}

static void a_long_unit_is_cut_between_characters(void **state)
{
	struct simulation *sim =
		simulation_new("[display]\nsize = 40x2\n" KITCHEN
			       "unit = xääääääääääääääääääää\n[screen s]\nitems = kitchen\n");

	(void)state;
	publish(sim, "k", "7");
	assert_shows(sim, "Kitchen           7 xäääääääääääääääääää");
	simulation_free(sim);
}

static void the_options_of_screen_make_and_change_a_page(void **state)
{
	struct simulation *sim = simulation_new("");

	(void)state;
	send_lines(
		sim,
		"set s 1 Text\nscreen s items=\"sys.host as My Pi, sys.ip\" title=\"A \\\"B\\\"\"");
	assert_shows(sim, "       A \"B\"|My Pi             pi|IP          10.0.0.7");
	assert_false(try_lines(sim, "screen s title=New items=sys.hots"));
	assert_non_null(strstr(sim->error.text, "did you mean \"host\"?"));
	assert_false(try_lines(sim, "screen s items=sensor.outside"));
	assert_non_null(strstr(sim->error.text, "[homeassistant]"));
	assert_false(try_lines(sim, "screen s items=\"var.a var.b\""));
	assert_non_null(strstr(sim->error.text, "\"var.a var.b\" is no item"));
	send_lines(sim, "screen s title=");
	assert_shows(sim, "My Pi             pi|IP          10.0.0.7");
	send_lines(sim, "set s 1 Text");
	assert_shows(sim, "Text");
	simulation_free(sim);
}

static void a_pushed_page_outlasts_its_source(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 KITCHEN);

	(void)state;
	publish(sim, "k", "7");
	send_lines(sim, "screen s items=kitchen");
	simulation_reload(sim, PANEL_16X2 KITCHEN "label = Oven\n");
	assert_shows(sim, "Oven           7");
	simulation_reload(sim, PANEL_16X2);
	assert_shows(sim, "Kitchen       --");
	simulation_free(sim);
}

static void item_gives_a_row_in_any_template(void **state)
{
	struct simulation *sim = simulation_new("");

	(void)state;
	send_lines(sim, "var a 1\nvar b 2\nvar c 3\nlayout s all {% for n in 'abc' if n != 'b' %}"
			"{{ item('var.' ~ n) }}{% endfor %}");
	assert_shows(sim, "A                  1|C                  3");
	send_lines(sim, "layout s all > {{ item('var.a', 'One') }}\n"
			"layout s 2 {{ item('var.a') }}{{ item('var.b') }}");
	assert_shows(sim, "> One              1|A       1 B        2");
	simulation_free(sim);
}

static void a_name_from_a_payload_is_never_a_template(void **state)
{
	struct simulation *sim = simulation_new("[display]\nsize = 40x2\n");

	(void)state;
	send_lines(sim, "var a 1\nvar name var.a + 41\nlayout s 1 {{ item(var.name, 'X') }}");
	assert_string_equal(picture(sim) + strlen("X") + 37, "--");
	simulation_free(sim);
}

static void a_graph_is_recorded_out_of_view_and_over_a_reload(void **state)
{
	static const char config[] = PANEL_16X2 "[screen s]\nitems = var.t\ngraph = 16m\n";
	struct simulation *sim = simulation_new(config);

	(void)state;
	send_lines(sim, "var t 1\nset other 1 x\nhold other");
	advance(sim, 8 * MINUTE);
	simulation_reload(sim, config);
	send_lines(sim, "var t 9");
	advance(sim, 8 * MINUTE - SECOND);
	send_lines(sim, "hold s");
	assert_non_null(strstr(picture(sim), "T              9|▁▁▁▁▁▁▁"));
	assert_non_null(strstr(picture(sim), "███████"));
	simulation_reload(sim, PANEL_16X2 "[screen s]\nitems = var.t\n");
	advance(sim, SECOND);
	assert_false(store_has_histories(board_store(sim->board)));
	simulation_free(sim);
}

static void a_page_at_rest_never_wakes(void **state)
{
	struct simulation *sim = simulation_new("[display]\nsaver = off\n");

	(void)state;
	send_lines(sim, "var a 1\nscreen s items=var.a,sys.host");
	assert_true(sim->deadline == NEVER);
	simulation_free(sim);
}

static void a_single_number_is_large_and_never_cut(void **state)
{
	struct simulation *sim = simulation_new("");

	(void)state;
	send_lines(sim, "var watts 12\nscreen s items=var.watts");
	assert_null(strstr(picture(sim), "12"));
	assert_true(sim->frame.cells[3 * 20 + 19].custom);
	send_lines(sim, "var watts 123456789");
	assert_shows(sim, "Watts      123456789");
	simulation_free(sim);
}

static bool is_lit_below(const struct simulation *sim, int top)
{
	return sim->frame.needed.y + sim->frame.needed.height > top;
}

static void an_oled_shrinks_its_font_at_once_and_grows_it_later(void **state)
{
	struct simulation *sim = simulation_new(OLED "saver = off\n");

	(void)state;
	send_lines(sim, "var first 1\nvar second 2\nscreen s items=var.first,var.second");
	assert_true(is_lit_below(sim, 24));
	send_lines(sim, "var first 1234567890");
	assert_false(is_lit_below(sim, 24));
	send_lines(sim, "var first 1");
	assert_false(is_lit_below(sim, 24));
	assert_non_null(strstr(picture(sim), "First             1|"));
	advance(sim, 6 * SECOND);
	assert_true(is_lit_below(sim, 24));
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_page_has_a_title_in_each_part_and_shows_what_is_missing),
		cmocka_unit_test(a_source_describes_itself),
		cmocka_unit_test(a_long_value_has_one_item_a_line),
		cmocka_unit_test(a_value_that_is_too_wide_scrolls_even_with_overflow_cut),
		cmocka_unit_test(a_long_unit_is_cut_between_characters),
		cmocka_unit_test(the_options_of_screen_make_and_change_a_page),
		cmocka_unit_test(a_pushed_page_outlasts_its_source),
		cmocka_unit_test(item_gives_a_row_in_any_template),
		cmocka_unit_test(a_name_from_a_payload_is_never_a_template),
		cmocka_unit_test(a_graph_is_recorded_out_of_view_and_over_a_reload),
		cmocka_unit_test(a_page_at_rest_never_wakes),
		cmocka_unit_test(a_single_number_is_large_and_never_cut),
		cmocka_unit_test(an_oled_shrinks_its_font_at_once_and_grows_it_later),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
