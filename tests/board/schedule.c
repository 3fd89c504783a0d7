/* Which screen shows, and for how long. */
#include <string.h>

#include "proto/base/alloc.h"
#include "tests/board/simulation.h"

static void screens_take_turns_in_order_of_creation(void **state)
{
	struct simulation *sim =
		simulation_new(PANEL_16X2 "[screen first]\nrow1 = First\ndwell = 2s\n");

	(void)state;
	send_lines(sim, "set z 1 Z\nset a 1 A\nscreen a dwell=7s");
	assert_shows_for(sim, 2 * SECOND, "First");
	advance(sim, SECOND);
	send_lines(sim, "set z 1 Z again");
	assert_shows_for(sim, 4 * SECOND, "Z again");
	assert_shows_for(sim, 7 * SECOND, "A");
	assert_shows(sim, "First");
	simulation_free(sim);
}

static void an_interrupted_turn_goes_on_where_it_was(void **state)
{
	static const char *const interruptions[] = {
		"say for=1s Other",
		"set o 1 Other\nscreen o priority=high ttl=1s",
		"set o 1 Other\nscreen o priority=hidden dwell=1s\nshow o",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(interruptions); i++) {
		struct simulation *sim = simulation_new(PANEL_16X2);

		send_lines(sim, "set a 1 A\nset a 3 Part two\nset b 1 B");
		assert_shows_for(sim, 5 * SECOND, "A");
		for (int times = 0; times < 2; times++) {
			advance(sim, 2 * SECOND);
			send_lines(sim, interruptions[i]);
			assert_shows_for(sim, SECOND, "Other");
		}
		assert_shows_for(sim, SECOND, "Part two");
		assert_shows_for(sim, 5 * SECOND, "B");
		assert_shows_for(sim, 5 * SECOND, "A");
		simulation_free(sim);
	}
}

static void a_lone_screen_that_grows_shows_its_first_part_first(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a 1 A");
	advance(sim, MINUTE);
	send_lines(sim, "set a 3 Part two");
	assert_shows_for(sim, 5 * SECOND, "A");
	assert_shows(sim, "Part two");
	simulation_free(sim);
}

static void a_held_alert_goes_when_it_is_over(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a 1 A\nset z 1 Leak\nscreen z priority=alert\nwhen z var.leak");
	send_lines(sim, "var leak on\nhold");
	assert_shows(sim, "Leak");
	send_lines(sim, "var leak off");
	assert_shows(sim, "A");
	simulation_free(sim);
}

static void the_only_screen_goes_at_its_ttl(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	assert_shows(sim, BUILTIN);
	send_lines(sim, "set a 1 A\nscreen a ttl=10s");
	advance(sim, 4 * SECOND);
	send_lines(sim, "set a 1 Refreshed");
	assert_shows_for(sim, 10 * SECOND, "Refreshed");
	assert_shows(sim, BUILTIN);
	send_lines(sim, "set a 1 A\nscreen a ttl=1d");
	assert_shows_for(sim, DAY, "A");
	assert_shows(sim, BUILTIN);
	simulation_free(sim);
}

static void a_late_command_does_not_revive_an_expired_screen(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a 1 Old\nscreen a ttl=1s");
	sim->now.mono += SECOND;
	send_lines(sim, "set a 2 New");
	assert_shows(sim, "|New");
	simulation_free(sim);
}

static void the_successor_of_a_deleted_screen_has_its_own_dwell(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a 1 A\nscreen a dwell=600s\nset b 1 B\nscreen b dwell=7s\nset c 1 C");
	advance(sim, 100 * SECOND);
	send_lines(sim, "del a");
	assert_shows_for(sim, 7 * SECOND, "B");
	simulation_free(sim);
}

static void a_higher_screen_takes_over_and_the_rotation_then_resumes(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim,
		   "set low 1 Low\nscreen low priority=low\nset h 1 H\nscreen h priority=hidden");
	assert_shows(sim, "Low");
	send_lines(sim, "set a 1 A\nset b 1 B\nset hot 1 Hot\nscreen hot priority=high\n"
			"when hot var.t > 30");
	assert_shows_for(sim, 5 * SECOND, "A");
	send_lines(sim, "var t 31");
	advance(sim, MINUTE);
	assert_shows(sim, "Hot");
	send_lines(sim, "var t");
	assert_shows_for(sim, 5 * SECOND, "B");
	assert_shows(sim, "A");
	simulation_free(sim);
}

static void a_tall_screen_is_shown_in_parts(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a all \"1\\n2\\n3\"");
	assert_shows_for(sim, 5 * SECOND, "1|2");
	assert_shows_for(sim, 5 * SECOND, "3");
	advance(sim, 5 * SECOND);
	send_lines(sim, "set a 3");
	assert_shows(sim, "1|2");
	assert_true(sim->deadline == NEVER);
	simulation_free(sim);
}

static void show_next_and_prev_last_one_turn(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a 1 A\nset b 1 B\nset c 1 C\nset h 1 H\nscreen h priority=hidden");
	send_lines(sim, "prev");
	assert_shows(sim, "C");
	send_lines(sim, "next\nnext");
	assert_shows(sim, "B");
	send_lines(sim, "show h");
	assert_shows_for(sim, 5 * SECOND, "H");
	send_lines(sim, "show c");
	assert_shows_for(sim, 5 * SECOND, "C");
	assert_shows(sim, "A");
	simulation_free(sim);
}

static void hold_outranks_all_but_alerts_and_messages(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a 1 A\nset b 1 B\nhold b\nset hi 1 High\nscreen hi priority=high");
	advance(sim, HOUR);
	assert_shows(sim, "B");
	send_lines(sim, "say Hello");
	assert_shows_for(sim, 5 * SECOND, "Hello");
	send_lines(sim, "screen hi priority=alert\nshow a");
	assert_shows(sim, "High");
	send_lines(sim, "del hi");
	assert_shows(sim, "B");
	send_lines(sim, "next");
	assert_shows_for(sim, 5 * SECOND, "A");
	advance(sim, HOUR);
	send_lines(sim, "resume");
	assert_shows_for(sim, 5 * SECOND, "B");
	send_lines(sim, "hold\ndel a");
	assert_false(board_status(sim->board).holding);
	simulation_free(sim);
}

static void a_held_screen_that_is_taller_than_the_panel_still_turns_its_parts(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a all \"1\\n2\\n3\"\nset b 1 B\nhold");
	assert_shows_for(sim, 5 * SECOND, "1|2");
	assert_shows_for(sim, 5 * SECOND, "3");
	assert_shows(sim, "1|2");
	simulation_free(sim);
}

static void a_jump_of_the_wall_clock_moves_only_the_clock(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 "[source s]\ntopic = t\nstale = 3s\n");

	(void)state;
	publish(sim, "t", "7");
	send_lines(sim,
		   "layout a 1 {{ now().strftime('%Y') }} {{ s }}\nset b 1 B\nscreen b ttl=8s");
	sim->now.wall += 365 * DAY;
	touch(sim);
	assert_shows_for(sim, 3 * SECOND, "2027 7");
	assert_shows_for(sim, 2 * SECOND, "2027 --");
	assert_shows_for(sim, 3 * SECOND, "B");
	simulation_free(sim);
}

static void a_refused_command_changes_nothing(void **state)
{
	struct simulation *sim =
		simulation_new(PANEL_16X2 "[screen fixed]\nrow1 = Fixed\npriority = low\n");
	static const char *const writes[] = { "set fixed 1 x", "layout fixed 1 x", "del fixed",
					      "screen fixed dwell=1", "when fixed 1" };

	(void)state;
	for (size_t i = 0; i < sizeof writes / sizeof *writes; i++) {
		assert_false(try_lines(sim, writes[i]));
		assert_int_equal(sim->error.code, ERROR_READ_ONLY);
	}
	assert_false(try_lines(sim, "layout new 1 {{ nowhere }}"));
	assert_shows(sim, "Fixed");
	send_lines(sim, "set a all \"1\\n2\"");
	assert_false(try_lines(sim, "layout a all \"fine\\n{{ 1 + }}\""));
	assert_shows(sim, "1|2");
	assert_false(try_lines(sim, "show fixd"));
	assert_non_null(strstr(sim->error.text, "did you mean \"fixed\""));
	simulation_free(sim);
}

static void a_reload_keeps_what_it_does_not_affect(void **state)
{
	struct simulation *sim =
		simulation_new(PANEL_16X2 "[source s]\ntopic = t\n[screen a]\nrow1 = A\n"
					  "[screen b]\nrow1 = B {{ s }}\n");

	(void)state;
	publish(sim, "t", "7");
	send_lines(sim, "set pushed 1 Pushed\nset taken 1 Pushed too\nshow b");
	advance(sim, 2 * SECOND);
	simulation_reload(sim, PANEL_16X2 "[source s]\ntopic = t\n[screen taken]\nrow1 = Mine\n"
					  "[screen b]\nrow1 = New B {{ s }}\n");
	assert_shows_for(sim, 3 * SECOND, "New B 7");
	assert_shows_for(sim, 5 * SECOND, "Pushed");
	assert_shows_for(sim, 5 * SECOND, "Mine");
	assert_shows(sim, "New B 7");
	simulation_free(sim);
}

static void an_idle_board_sleeps(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	advance(sim, HOUR);
	assert_int_equal(sim->wake_ups, 60); /* the built-in clock */
	send_lines(sim, "set a 1 Still");
	assert_true(sim->deadline == NEVER);
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(screens_take_turns_in_order_of_creation),
		cmocka_unit_test(an_interrupted_turn_goes_on_where_it_was),
		cmocka_unit_test(a_lone_screen_that_grows_shows_its_first_part_first),
		cmocka_unit_test(a_held_alert_goes_when_it_is_over),
		cmocka_unit_test(the_only_screen_goes_at_its_ttl),
		cmocka_unit_test(a_late_command_does_not_revive_an_expired_screen),
		cmocka_unit_test(the_successor_of_a_deleted_screen_has_its_own_dwell),
		cmocka_unit_test(a_higher_screen_takes_over_and_the_rotation_then_resumes),
		cmocka_unit_test(a_tall_screen_is_shown_in_parts),
		cmocka_unit_test(show_next_and_prev_last_one_turn),
		cmocka_unit_test(hold_outranks_all_but_alerts_and_messages),
		cmocka_unit_test(a_held_screen_that_is_taller_than_the_panel_still_turns_its_parts),
		cmocka_unit_test(a_jump_of_the_wall_clock_moves_only_the_clock),
		cmocka_unit_test(a_refused_command_changes_nothing),
		cmocka_unit_test(a_reload_keeps_what_it_does_not_affect),
		cmocka_unit_test(an_idle_board_sleeps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
