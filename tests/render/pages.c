/* Fonts, tall pieces, bands and parts. */
#include <string.h>

#include "proto/base/alloc.h"
#include "tests/board/simulation.h"

#define OLED "[display]\nmodel = ssd1306\nsaver = off\n"
#define PANEL_20X4 "[display]\nsize = 20x4\n"

static void layout(struct simulation *sim, int row, const char *template)
{
	char *line = xasprintf("layout a %d %s", row, template);

	send_lines(sim, line);
	free(line);
}

static void a_screen_has_its_own_font_and_parts(void **state)
{
	struct simulation *sim = simulation_new(OLED "[screen a]\nfont = huge\n"
						     "row1 = a{{ fill }}b\nrow2 = c\nrow3 = d\n");

	(void)state;
	assert_int_equal(sim->frame.cols, 21);
	assert_shows_for(sim, 5 * SECOND, "a      b|c");
	assert_shows_for(sim, 5 * SECOND, "d");
	simulation_reload(sim, OLED "size = 96x16\n[screen a]\nfont = huge\nrow1 = a{{ fill }}b\n");
	assert_shows(sim, "a          b");
	simulation_reload(sim, PANEL_20X4 "[screen a]\nfont = huge\nrow1 = a{{ fill }}b\n");
	assert_shows(sim, "a                  b");
	simulation_free(sim);
}

static void auto_shrinks_at_once_and_grows_at_the_next_turn(void **state)
{
	struct simulation *sim = simulation_new(OLED);

	(void)state;
	send_lines(sim,
		   "var x 1\nlayout a 1 T{{ fill }}{{ var.x }}\nscreen a font=auto\nset b 1 B");
	assert_shows(sim, "T      1");
	advance(sim, SECOND);
	send_lines(sim, "var x 1234567"); /* it would fit, but run into its label */
	assert_shows(sim, "T        1234567");
	send_lines(sim, "var x 1");
	assert_shows_for(sim, 4 * SECOND, "T              1");
	assert_shows_for(sim, 5 * SECOND, "B");
	assert_shows(sim, "T      1");

	send_lines(sim, "del b\nvar x 1234567");
	advance(sim, MINUTE);
	send_lines(sim, "var x 1");
	assert_shows_for(sim, 5 * SECOND, "T              1");
	assert_shows(sim, "T      1");
	assert_true(sim->deadline == NEVER);
	simulation_free(sim);
}

static void the_rows_below_get_the_cells_that_are_left(void **state)
{
	struct simulation *sim = simulation_new(OLED);

	(void)state;
	layout(sim, 1, "{{ icon('sun', rows=3) }}Top");
	layout(sim, 2, "a{{ fill }}b");
	layout(sim, 4, "Below");
	assert_shows(sim, "☀   Top|    a               b||Below");
	layout(sim, 1, "{{ fill }}{{ icon('sun', rows=3) }}{{ fill }}");
	layout(sim, 3, "Whole");
	assert_shows(sim, "        ☀|a                   b|            Whole|Below");
	simulation_free(sim);
}

static void text_scrolls_beside_a_tall_piece(void **state)
{
	struct simulation *sim = simulation_new(OLED);

	(void)state;
	layout(sim, 1, "{{ icon('note', rows=2) }}abcdefghijklmnopqrst");
	layout(sim, 2, "ABCDEFGHIJKLMNOPQRST");
	assert_shows_for(sim, SECOND, "♪  abcdefghijklmnopqr|   ABCDEFGHIJKLMNOPQR");
	assert_shows(sim, "♪  bcdefghijklmnopqrs|   BCDEFGHIJKLMNOPQRS");
	send_lines(sim, "screen a overflow=cut");
	assert_shows(sim, "♪  abcdefghijklmnopqr|   ABCDEFGHIJKLMNOPQR");
	assert_true(sim->deadline == NEVER);
	simulation_free(sim);
}

static void a_tall_piece_is_not_split_between_parts(void **state)
{
	struct simulation *sim = simulation_new(OLED "font = large\n");

	(void)state;
	layout(sim, 1, "One");
	layout(sim, 4, "{{ icon('sun', rows=2) }}Two");
	layout(sim, 5, "Three");
	assert_shows_for(sim, 5 * SECOND, "One");
	assert_shows_for(sim, 5 * SECOND, "☀   Two|    Three");
	simulation_free(sim);
}

static bool has_ink(const struct simulation *sim, int x)
{
	for (int y = 0; y < sim->frame.height; y++)
		if (bitmap_is_lit(&sim->frame.pixels, x, y))
			return true;
	return false;
}

static void big_text_shrinks_and_is_never_cut(void **state)
{
	struct simulation *sim = simulation_new(OLED);
	int height = BITMAP_HEIGHT;

	(void)state;
	for (int digits = 1; digits <= 16; digits++) {
		char *template =
			xasprintf("{{ '%.*s' | big(rows=8) }}", digits, "1111111111111111");

		layout(sim, 1, template);
		free(template);

		struct box extent = bitmap_extent(&sim->frame.pixels);
		int shown = 0;

		for (int x = 0; x < sim->frame.width; x++)
			shown += has_ink(sim, x) && !(x && has_ink(sim, x - 1));
		assert_int_equal(shown, digits);
		assert_in_range(extent.height, 36, height);
		height = extent.height;
	}
	simulation_free(sim);
}

static void a_character_module_stacks_graphs_and_has_tall_digits(void **state)
{
	struct simulation *sim = simulation_new(PANEL_20X4);

	(void)state;
	layout(sim, 1, "{{ [0, 5, 10] | chart(cells=3, rows=2) }}{{ 'x' | inverse }}");
	layout(sim, 2, "y{{ 'z' | qr }}");
	assert_shows(sim, " ▁█x|▁██y--");
	layout(sim, 1, "{{ '1.1°' | big(rows=4) }}");
	layout(sim, 2, "y");
	assert_shows(sim, "  ▌   ▌°|  ▌   ▌ y|  ▌   ▌|  ▌.  ▌");
	simulation_free(sim);
}

static struct bitmap corner_of(const struct simulation *sim, int y)
{
	struct bitmap corner = { 0 };

	for (int down = 0; down < 7; down++)
		for (int x = 0; x < 23; x++)
			if (bitmap_is_lit(&sim->frame.pixels, x, y + down))
				bitmap_light(&corner, x, down);
	return corner;
}

static void a_tall_spark_names_its_least_and_greatest_value(void **state)
{
	struct simulation *sim = simulation_new(OLED "decimal_comma = yes\n");

	(void)state;
	send_lines(sim, "var t 19.25\nlayout a 1 {{ var.t | spark('2m', rows=4) }}");
	advance(sim, MINUTE);
	send_lines(sim, "var t 21.5");
	advance(sim, 30 * SECOND);

	struct bitmap shown[] = { corner_of(sim, 2), corner_of(sim, 24) };

	send_lines(sim, "set a 1 21,5\nset a 2 19,3");

	struct bitmap expected[] = { corner_of(sim, 0), corner_of(sim, 8) };

	assert_memory_equal(shown, expected, sizeof shown);
	simulation_free(sim);
}

static void only_a_row_that_is_all_inverse_is_a_band(void **state)
{
	struct simulation *sim = simulation_new(OLED "font = medium\n");

	(void)state;
	layout(sim, 1, "{{ 'a' | inverse }}{{ fill }}{{ 'b' | inverse }}");
	layout(sim, 2, "{{ 'a' | inverse }}{{ fill }}b");
	for (int x = 0; x < sim->frame.width; x++) {
		assert_true(bitmap_is_lit(&sim->frame.pixels, x, 0));
		assert_int_equal(bitmap_is_lit(&sim->frame.pixels, x, 12), x < 6);
	}
	simulation_free(sim);
}

static void the_saver_moves_a_page_whose_bands_reach_every_edge(void **state)
{
	struct simulation *sim = simulation_new("[display]\nmodel = ssd1306\nfont = large\n");

	(void)state;
	layout(sim, 1, "{{ 'Top' | inverse }}");
	layout(sim, 4, "{{ 'End' | inverse }}");

	struct bitmap expected = sim->frame.pixels;

	assert_true(bitmap_is_lit(&expected, 127, 63));
	advance(sim, 5 * MINUTE);
	bitmap_shift(&expected, 1, 1);
	bitmap_crop(&expected, 128, 64);
	assert_memory_equal(&sim->frame.pixels, &expected, sizeof expected);
	simulation_free(sim);
}

static void a_message_takes_the_largest_font_that_breaks_no_word(void **state)
{
	struct simulation *sim = simulation_new(OLED "message_font = auto\n");

	(void)state;
	send_lines(sim, "say id=a Door open");
	assert_shows(sim, "  Door|  open");
	send_lines(sim, "say id=a Dishwasher done");
	assert_shows(sim, "|Dishwasher done");
	simulation_reload(sim, OLED "message_font = huge\n");
	assert_shows_for(sim, 5 * SECOND, "Dishwash|er done");
	simulation_free(sim);
}

static void the_lines_of_a_menu_can_be_tall(void **state)
{
	struct simulation *sim = simulation_new(
		OLED "[menu main]\nlabel = {{ 'Hall' | inverse }}\nitems = a, b\n"
		     "[action a]\nlabel = {{ icon('sun', rows=2) }}A\ncommand = ping\n"
		     "[action b]\nlabel = {{ icon('moon', rows=2) }}B\ncommand = ping\n");

	(void)state;
	board_key(sim->board, NAVIGATE_ENTER, sim->now);
	touch(sim);
	assert_shows(sim, "Hall||>☀  A|| 🌙  B");
	simulation_free(sim);
}

static void add_random_piece(struct strbuf *row, uint64_t *seed)
{
	static const char *const tall[] = { "'-12,5°C Küche'[:n] | big(",
					    "icon('sun', ",
					    "n | bar(0, 9, ",
					    "range(n * 9 + 1) | list | chart(",
					    "var.x | spark('1m', n, ",
					    "('x' * n * 9) | qr(" };
	static const char *const plain[] = { "fill", "'word ' * n", "'漢字 שלום' * n", "n | big",
					     "('long ' * n) | scroll" };

	strbuf_printf(row, "{%% set n = %u %%}{{ ", random_below(seed, 12));
	if (random_below(seed, 2))
		strbuf_printf(row, "%srows=%u)", tall[random_below(seed, ARRAY_LEN(tall))],
			      1 + random_below(seed, random_below(seed, 4) ? 4 : 16));
	else
		strbuf_printf(row, "(%s)", plain[random_below(seed, ARRAY_LEN(plain))]);
	strbuf_puts(row, random_below(seed, 4) ? " }}" : " | inverse }}");
}

/* `get` tells the picture that was last drawn, so no deadline was missed; and it stays on the
 * glass. */
static void any_page_draws_on_any_display(void **state)
{
	static const char *const displays[] = {
		OLED,
		OLED "size = 128x32\n",
		OLED "size = 72x40\n",
		OLED "size = 96x16\n",
		"[display]\nmodel = sh1107\nsize = 128x128\nsaver = off\n",
		PANEL_20X4,
		PANEL_8X2,
	};
	static const char *const fonts[] = { "small", "medium", "large", "huge", "auto" };
	uint64_t seed = 1;

	(void)state;
	for (size_t round = 0; round < 1000; round++) {
		struct simulation *sim = simulation_new(displays[round % ARRAY_LEN(displays)]);
		struct strbuf lines = { 0 };
		struct frame asked;

		strbuf_puts(&lines, "var x 3\n");
		for (unsigned row = 1 + random_below(&seed, 6); row > 0; row--) {
			strbuf_printf(&lines, "layout a %u ", row);
			for (unsigned pieces = 1 + random_below(&seed, 3); pieces > 0; pieces--)
				add_random_piece(&lines, &seed);
			strbuf_putc(&lines, '\n');
		}
		strbuf_printf(&lines, "screen a font=%s",
			      fonts[random_below(&seed, ARRAY_LEN(fonts))]);
		send_lines(sim, strbuf_text(&lines));
		advance(sim, (msec)random_below(&seed, 7000));
		board_free_dry_run(board_dry_run(sim->board, sim->now, &asked));
		assert_true(frame_equal(&asked, &sim->frame));
		assert_true(sim->deadline > sim->now.mono);
		if (asked.width) {
			assert_in_range(asked.needed.height, 0, asked.height);
			assert_in_range(bitmap_extent(&asked.pixels).width, 0, asked.width);
			assert_in_range(bitmap_extent(&asked.pixels).height, 0, asked.height);
		}
		strbuf_free(&lines);
		simulation_free(sim);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_screen_has_its_own_font_and_parts),
		cmocka_unit_test(auto_shrinks_at_once_and_grows_at_the_next_turn),
		cmocka_unit_test(the_rows_below_get_the_cells_that_are_left),
		cmocka_unit_test(text_scrolls_beside_a_tall_piece),
		cmocka_unit_test(a_tall_piece_is_not_split_between_parts),
		cmocka_unit_test(big_text_shrinks_and_is_never_cut),
		cmocka_unit_test(a_character_module_stacks_graphs_and_has_tall_digits),
		cmocka_unit_test(a_tall_spark_names_its_least_and_greatest_value),
		cmocka_unit_test(only_a_row_that_is_all_inverse_is_a_band),
		cmocka_unit_test(the_saver_moves_a_page_whose_bands_reach_every_edge),
		cmocka_unit_test(a_message_takes_the_largest_font_that_breaks_no_word),
		cmocka_unit_test(the_lines_of_a_menu_can_be_tall),
		cmocka_unit_test(any_page_draws_on_any_display),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
