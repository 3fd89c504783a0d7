/* Screens whose rows come from one template, and the reuse of what templates have said. */
#include <stdio.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "tests/board/simulation.h"

#define LIST_PAGE                             \
	"[screen list]\n"                     \
	"rows = \"\"\"\r\n"                   \
	"    {% for item in var.items %}\r\n" \
	"    # {{ item }}\r\n"                \
	"    {% endfor %}\r\n"                \
	"    \"\"\"\r\n"

static void a_page_takes_as_many_parts_as_it_has_rows_and_no_turn_without(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 LIST_PAGE);

	(void)state;
	assert_shows(sim, BUILTIN);
	send_lines(sim, "var items [\"a\\nb\", \"[c]\", \"d\"]");
	assert_shows_for(sim, 5 * SECOND, "# a b|# [c]");
	assert_shows(sim, "# d");
	send_lines(sim, "var items [1]");
	assert_shows(sim, "# 1");
	send_lines(sim, "var items []");
	assert_shows(sim, BUILTIN);
	simulation_free(sim);
}

static void a_layout_is_a_page_only_with_a_statement(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "layout a all \"{% set n = 4 %}{{ n }}\\n{{ n + 1 }}\"");
	assert_shows(sim, "4|5");
	assert_false(try_lines(sim, "layout a all {% if %}"));
	assert_shows(sim, "4|5");
	send_lines(sim, "set a 2 Plain");
	assert_shows(sim, "|Plain");
	send_lines(sim, "layout a all {{ '' }}");
	assert_shows(sim, "");
	simulation_free(sim);
}

static void a_screen_that_is_switched_off_never_shows(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 "[screen a]\nrow1 = A\n");

	(void)state;
	send_lines(sim, "hold a");
	simulation_reload(sim, PANEL_16X2 "[screen a]\nrow1 = A\nenabled = no\n");
	assert_shows(sim, BUILTIN);
	assert_false(try_lines(sim, "show a"));
	assert_false(try_lines(sim, "hold a"));
	simulation_free(sim);
}

static void a_condition_follows_a_jump_of_the_wall_clock(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a 1 Day\nwhen a now().hour >= 7");
	assert_shows(sim, BUILTIN);
	sim->now.wall += 8 * HOUR;
	touch(sim);
	assert_shows(sim, "Day");
	simulation_free(sim);
}

static void costly_conditions_are_spread_over_several_frames_and_none_is_left_out(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);
	char lines[200];

	(void)state;
	for (int i = 0; i < 6; i++) {
		snprintf(lines, sizeof lines,
			 "set s%d 1 %d\nwhen s%d {%% for a in range(1000) %%}{%% for b in "
			 "range(1000) %%}"
			 "{{ '' if var.n }}{%% endfor %%}{%% endfor %%}",
			 i, i, i);
		assert_true(apply_lines(sim, lines));
	}
	send_lines(sim, "var n 0\nset last 1 Last\nwhen last var.n > 0");
	assert_true(sim->deadline == sim->now.mono + 1);
	for (int turn = 0; turn < 8; turn++) {
		snprintf(lines, sizeof lines, "var n %d", turn + 1);
		send_lines(sim, lines);
	}
	assert_shows(sim, "Last");
	assert_int_equal(*board_status(sim->board).overrun, 's');
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_page_takes_as_many_parts_as_it_has_rows_and_no_turn_without),
		cmocka_unit_test(a_layout_is_a_page_only_with_a_statement),
		cmocka_unit_test(a_screen_that_is_switched_off_never_shows),
		cmocka_unit_test(a_condition_follows_a_jump_of_the_wall_clock),
		cmocka_unit_test(
			costly_conditions_are_spread_over_several_frames_and_none_is_left_out),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
