/* Gaps, scrolling, bars and large type within a screen. */
#include <stdio.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "tests/board/simulation.h"

static void gaps_stretch(void **state)
{
	static const char *const cases[][2] = {
		{ "set a 1 Left\tright", "Left       right" },
		{ "set a 1 \tcentred\t", "    centred" },
		{ "set a 1 a\tb\tc", "a      b       c" },
		{ "set a 1 \tfills all of it!\t", "fills all of it!" },
		{ "set a 1 far too long\tfor it", "far too long for" },
		{ "set a 1 \"two\\nlines\"", "two lines" },
		{ "set a 1 {{ 1/0 }} %s %n", "{{ 1/0 }} %s %n" },
		{ "layout a 1 [{{ 50 | bar(0, 100) }}]", "[███████       ]" },
		{ "layout a 1 {{ 100 | bar(0, 100, 4) }}{{ fill }}x", "████           x" },
		{ "layout a 1 x{{ fill }}{{ 100 | bar(0, 100) }}", "x ██████████████" },
		{ "layout a 1 [{{ 'hi' | scroll }}]", "[hi            ]" },
		{ "layout a 1 {{ fill }}{{ 'hi' | scroll }}{{ fill }}", "       hi" },
	};
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		send_lines(sim, cases[i][0]);
		assert_shows(sim, cases[i][1]);
	}
	simulation_free(sim);
}

static void a_wide_row_rests_scrolls_and_rests(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);

	(void)state;
	send_lines(sim, "set a 1 abcdefghij\nset a 2 still");
	assert_shows_for(sim, SECOND, "abcdefgh|still");
	assert_shows_for(sim, 350, "bcdefghi|still");
	assert_shows_for(sim, SECOND, "cdefghij|still");
	assert_shows(sim, "abcdefgh|still");
	send_lines(sim, "screen a overflow=cut");
	assert_true(sim->deadline == NEVER);
	simulation_free(sim);
}

static void scroll_moves_only_its_own_part(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);

	(void)state;
	send_lines(sim, "layout a 1 <{{ 'abcdefg' | scroll }}>");
	assert_shows_for(sim, SECOND, "<abcdef>");
	assert_shows_for(sim, SECOND, "<bcdefg>");
	send_lines(sim, "screen a overflow=cut\nset a 2 abcdefghij");
	assert_shows_for(sim, SECOND, "<abcdef>|abcdefgh");
	assert_shows_for(sim, SECOND, "<bcdefg>|abcdefgh");
	simulation_free(sim);
}

static void a_row_that_is_sent_again_or_with_other_numbers_scrolls_on(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);
	static const char *const numbers[] = { "9.5", "9.5", "10.25", "-3", "7" };
	char line[64];

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(numbers); i++) {
		snprintf(line, sizeof line, "set a 1 It is %s in the shed", numbers[i]);
		send_lines(sim, line);
		advance(sim, SECOND);
	}
	assert_shows(sim, "the shed");
	send_lines(sim, "set a 1 It was 7 in the shed");
	assert_shows_for(sim, SECOND, "It was 7");
	simulation_free(sim);
}

static void a_screen_stays_for_one_pass_and_a_minute_at_most(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);
	char line[512] = "set a 1 ";

	(void)state;
	send_lines(sim, "set a 1 abcdefghijklmnopqrstuvwxyz\nset b 1 B");
	advance(sim, SECOND + 17 * 350);
	assert_shows_for(sim, SECOND, "stuvwxyz");
	assert_shows_for(sim, 5 * SECOND, "B");
	memset(line + strlen(line), 'x', 400);
	send_lines(sim, line);
	assert_shows_for(sim, MINUTE, "xxxxxxxx");
	simulation_free(sim);
}

static void a_sparkline_records_while_its_screen_is_away(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);

	(void)state;
	send_lines(sim, "layout a 1 {{ var.v | spark('8m', 4) }}\nscreen a priority=hidden");
	for (int level = 0; level < 3; level++) {
		send_lines(sim, level == 1 ? "var v 10" : "var v 0");
		advance(sim, 2 * MINUTE - (level == 2));
	}
	send_lines(sim, "show a");
	assert_shows(sim, " ▁█▁");
	simulation_free(sim);
}

static int count_custom(const struct frame *frame, int row)
{
	int count = 0;

	for (int col = 0; col < frame->cols; col++)
		count += frame->cells[row * frame->cols + col].custom;
	return count;
}

static void a_big_clock_a_bar_and_an_icon_fit_together(void **state)
{
	static const char *const configs[] = { "[display]\nrom = a00\n", "[display]\nrom = a02\n" };

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(configs); i++) {
		struct simulation *sim = simulation_new(configs[i]);

		send_lines(sim, "layout a 1 {{ '23:48' | big }}\nset a 2 \tWed\n"
				"layout a 3 {{ 33 | bar(0, 100) }}\nlayout a 4 {{ icon('drop') }}");
		assert_true(count_custom(&sim->frame, 0) > 0 && count_custom(&sim->frame, 1) > 0);
		assert_non_null(strstr(picture(sim), "Wed|██████"));
		assert_non_null(strstr(picture(sim), "|💧"));
		assert_int_equal(frame_cell_pixels(&sim->frame, 2, 6).rows[3], 0x1c);
		simulation_free(sim);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(gaps_stretch),
		cmocka_unit_test(a_wide_row_rests_scrolls_and_rests),
		cmocka_unit_test(scroll_moves_only_its_own_part),
		cmocka_unit_test(a_row_that_is_sent_again_or_with_other_numbers_scrolls_on),
		cmocka_unit_test(a_screen_stays_for_one_pass_and_a_minute_at_most),
		cmocka_unit_test(a_sparkline_records_while_its_screen_is_away),
		cmocka_unit_test(a_big_clock_a_bar_and_an_icon_fit_together),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
