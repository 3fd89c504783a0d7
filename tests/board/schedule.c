/* Which screen shows, and for how long. */
#include <string.h>

#include "proto/base/alloc.h"
#include "tests/board/home.h"

static void screens_take_turns_in_order_of_creation(void **state)
{
	struct home *home = home_new(PANEL_16X2 "[screen first]\nrow1 = First\ndwell = 2s\n");

	(void)state;
	send_lines(home, "set z 1 Z\nset a 1 A\nscreen a dwell=7s");
	assert_shows_for(home, 2 * SECOND, "First");
	advance(home, SECOND);
	send_lines(home, "set z 1 Z again");
	assert_shows_for(home, 4 * SECOND, "Z again");
	assert_shows_for(home, 7 * SECOND, "A");
	assert_shows(home, "First");
	home_free(home);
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
		struct home *home = home_new(PANEL_16X2);

		send_lines(home, "set a 1 A\nset a 3 Part two\nset b 1 B");
		assert_shows_for(home, 5 * SECOND, "A");
		for (int times = 0; times < 2; times++) {
			advance(home, 2 * SECOND);
			send_lines(home, interruptions[i]);
			assert_shows_for(home, SECOND, "Other");
		}
		assert_shows_for(home, SECOND, "Part two");
		assert_shows_for(home, 5 * SECOND, "B");
		assert_shows_for(home, 5 * SECOND, "A");
		home_free(home);
	}
}

static void a_lone_screen_that_grows_shows_its_first_part_first(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a 1 A");
	advance(home, MINUTE);
	send_lines(home, "set a 3 Part two");
	assert_shows_for(home, 5 * SECOND, "A");
	assert_shows(home, "Part two");
	home_free(home);
}

static void a_held_alert_goes_when_it_is_over(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a 1 A\nset z 1 Leak\nscreen z priority=alert\nwhen z var.leak");
	send_lines(home, "var leak on\nhold");
	assert_shows(home, "Leak");
	send_lines(home, "var leak off");
	assert_shows(home, "A");
	home_free(home);
}

static void the_only_screen_goes_at_its_ttl(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	assert_shows(home, BUILTIN);
	send_lines(home, "set a 1 A\nscreen a ttl=10s");
	advance(home, 4 * SECOND);
	send_lines(home, "set a 1 Refreshed");
	assert_shows_for(home, 10 * SECOND, "Refreshed");
	assert_shows(home, BUILTIN);
	send_lines(home, "set a 1 A\nscreen a ttl=1d");
	assert_shows_for(home, DAY, "A");
	assert_shows(home, BUILTIN);
	home_free(home);
}

static void a_late_command_does_not_revive_an_expired_screen(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a 1 Old\nscreen a ttl=1s");
	home->now.mono += SECOND;
	send_lines(home, "set a 2 New");
	assert_shows(home, "|New");
	home_free(home);
}

static void the_successor_of_a_deleted_screen_has_its_own_dwell(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a 1 A\nscreen a dwell=600s\nset b 1 B\nscreen b dwell=7s\nset c 1 C");
	advance(home, 100 * SECOND);
	send_lines(home, "del a");
	assert_shows_for(home, 7 * SECOND, "B");
	home_free(home);
}

static void a_higher_screen_takes_over_and_the_rotation_then_resumes(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home,
		   "set low 1 Low\nscreen low priority=low\nset h 1 H\nscreen h priority=hidden");
	assert_shows(home, "Low");
	send_lines(home, "set a 1 A\nset b 1 B\nset hot 1 Hot\nscreen hot priority=high\n"
			 "when hot var.t > 30");
	assert_shows_for(home, 5 * SECOND, "A");
	send_lines(home, "var t 31");
	advance(home, MINUTE);
	assert_shows(home, "Hot");
	send_lines(home, "var t");
	assert_shows_for(home, 5 * SECOND, "B");
	assert_shows(home, "A");
	home_free(home);
}

static void a_tall_screen_is_shown_in_parts(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a all \"1\\n2\\n3\"");
	assert_shows_for(home, 5 * SECOND, "1|2");
	assert_shows_for(home, 5 * SECOND, "3");
	advance(home, 5 * SECOND);
	send_lines(home, "set a 3");
	assert_shows(home, "1|2");
	assert_true(home->deadline == NEVER);
	home_free(home);
}

static void show_next_and_prev_last_one_turn(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a 1 A\nset b 1 B\nset c 1 C\nset h 1 H\nscreen h priority=hidden");
	send_lines(home, "prev");
	assert_shows(home, "C");
	send_lines(home, "next\nnext");
	assert_shows(home, "B");
	send_lines(home, "show h");
	assert_shows_for(home, 5 * SECOND, "H");
	send_lines(home, "show c");
	assert_shows_for(home, 5 * SECOND, "C");
	assert_shows(home, "A");
	home_free(home);
}

static void hold_outranks_all_but_alerts_and_messages(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a 1 A\nset b 1 B\nhold b\nset hi 1 High\nscreen hi priority=high");
	advance(home, HOUR);
	assert_shows(home, "B");
	send_lines(home, "say Hello");
	assert_shows_for(home, 5 * SECOND, "Hello");
	send_lines(home, "screen hi priority=alert\nshow a");
	assert_shows(home, "High");
	send_lines(home, "del hi");
	assert_shows(home, "B");
	send_lines(home, "next");
	assert_shows_for(home, 5 * SECOND, "A");
	advance(home, HOUR);
	send_lines(home, "resume");
	assert_shows_for(home, 5 * SECOND, "B");
	send_lines(home, "hold\ndel a");
	assert_false(board_status(home->board).holding);
	home_free(home);
}

static void a_held_screen_that_is_taller_than_the_panel_still_turns_its_parts(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a all \"1\\n2\\n3\"\nset b 1 B\nhold");
	assert_shows_for(home, 5 * SECOND, "1|2");
	assert_shows_for(home, 5 * SECOND, "3");
	assert_shows(home, "1|2");
	home_free(home);
}

static void a_jump_of_the_wall_clock_moves_only_the_clock(void **state)
{
	struct home *home = home_new(PANEL_16X2 "[source s]\ntopic = t\nstale = 3s\n");

	(void)state;
	publish(home, "t", "7");
	send_lines(home,
		   "layout a 1 {{ now().strftime('%Y') }} {{ s }}\nset b 1 B\nscreen b ttl=8s");
	home->now.wall += 365 * DAY;
	touch(home);
	assert_shows_for(home, 3 * SECOND, "2027 7");
	assert_shows_for(home, 2 * SECOND, "2027 --");
	assert_shows_for(home, 3 * SECOND, "B");
	home_free(home);
}

static void a_refused_command_changes_nothing(void **state)
{
	struct home *home = home_new(PANEL_16X2 "[screen fixed]\nrow1 = Fixed\npriority = low\n");
	static const char *const writes[] = { "set fixed 1 x", "layout fixed 1 x", "del fixed",
					      "screen fixed dwell=1", "when fixed 1" };

	(void)state;
	for (size_t i = 0; i < sizeof writes / sizeof *writes; i++) {
		assert_false(try_lines(home, writes[i]));
		assert_int_equal(home->error.code, ERROR_READ_ONLY);
	}
	assert_false(try_lines(home, "layout new 1 {{ nowhere }}"));
	assert_shows(home, "Fixed");
	send_lines(home, "set a all \"1\\n2\"");
	assert_false(try_lines(home, "layout a all \"fine\\n{{ 1 + }}\""));
	assert_shows(home, "1|2");
	assert_false(try_lines(home, "show fixd"));
	assert_non_null(strstr(home->error.text, "did you mean \"fixed\""));
	home_free(home);
}

static void a_reload_keeps_what_it_does_not_affect(void **state)
{
	struct home *home = home_new(PANEL_16X2 "[source s]\ntopic = t\n[screen a]\nrow1 = A\n"
						"[screen b]\nrow1 = B {{ s }}\n");

	(void)state;
	publish(home, "t", "7");
	send_lines(home, "set pushed 1 Pushed\nset taken 1 Pushed too\nshow b");
	advance(home, 2 * SECOND);
	home_reload(home, PANEL_16X2 "[source s]\ntopic = t\n[screen taken]\nrow1 = Mine\n"
				     "[screen b]\nrow1 = New B {{ s }}\n");
	assert_shows_for(home, 3 * SECOND, "New B 7");
	assert_shows_for(home, 5 * SECOND, "Pushed");
	assert_shows_for(home, 5 * SECOND, "Mine");
	assert_shows(home, "New B 7");
	home_free(home);
}

static void an_idle_board_sleeps(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	advance(home, HOUR);
	assert_int_equal(home->wake_ups, 60); /* the built-in clock */
	send_lines(home, "set a 1 Still");
	assert_true(home->deadline == NEVER);
	home_free(home);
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
