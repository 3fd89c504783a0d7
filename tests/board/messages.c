/* How messages queue, wrap and end. */
#include "tests/board/home.h"

static void a_message_covers_the_screen_until_it_ends(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a 1 A\nset b 1 B");
	advance(home, 4 * SECOND);
	send_lines(home, "say for=30s Door open");
	assert_shows_for(home, 30 * SECOND, "Door open");
	assert_shows_for(home, SECOND, "A");
	home_free(home);
}

static void a_long_message_is_wrapped_into_parts(void **state)
{
	struct home *home = home_new(PANEL_8X2);

	(void)state;
	send_lines(home, "say \"The wash is done, unbelievably\\n\\n\\tok\\t\\n\"");
	assert_shows_for(home, 5 * SECOND, "The wash|is done,");
	assert_shows_for(home, 5 * SECOND, "unbeliev|ably");
	assert_shows_for(home, 5 * SECOND, "|   ok");
	assert_false(board_status(home->board).message_showing);
	home_free(home);
}

static void a_bar_takes_the_last_row(void **state)
{
	struct home *home = home_new(PANEL_8X2);

	(void)state;
	send_lines(home, "say bar=50 Copying files");
	assert_shows_for(home, 5 * SECOND, "Copying|████");
	assert_shows(home, "files|████");
	home_reload(home, "[display]\nsize = 16x1\n");
	send_lines(home, "dismiss all\nsay bar=100 Volume");
	assert_shows(home, "Volume █████████");
	home_free(home);
}

static void messages_queue_by_priority_and_an_interrupted_one_returns(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "say First\nsay priority=low Low\nsay Second");
	advance(home, 4 * SECOND);
	send_lines(home, "say priority=alert for=1s Fire");
	assert_shows_for(home, SECOND, "Fire");
	assert_shows_for(home, 5 * SECOND, "First");
	assert_shows_for(home, 5 * SECOND, "Second");
	assert_shows_for(home, 5 * SECOND, "Low");
	home_free(home);
}

static void an_id_replaces_and_dismisses(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "say id=a One\nsay id=b Two\nsay Three");
	advance(home, 4 * SECOND);
	send_lines(home, "say id=a Uno\nsay id=b Due");
	assert_shows_for(home, 5 * SECOND, "Uno");
	assert_shows(home, "Due");
	send_lines(home, "dismiss b");
	assert_shows(home, "Three");
	assert_false(try_lines(home, "dismiss b"));
	send_lines(home, "dismiss\ndismiss");
	assert_shows(home, BUILTIN);
	home_free(home);
}

static void a_message_that_waits_out_its_ttl_is_dropped_and_counted(void **state)
{
	struct home *home = home_new(PANEL_16X2);

	(void)state;
	send_lines(home, "set a 1 Alarm\nscreen a priority=alert\nsay Late\nsay ttl=1h Patient\n"
			 "say for=forever ttl=1s Endless");
	advance(home, 10 * MINUTE - 1);
	assert_shows(home, "Alarm");
	assert_true(board_status(home->board).messages_dropped == 0);
	advance(home, 1);
	assert_true(board_status(home->board).messages_dropped == 1);
	send_lines(home, "del a");
	assert_shows_for(home, 5 * SECOND, "Patient");
	assert_shows(home, "Endless");
	home_free(home);
}

static void a_forever_message_cycles_and_lets_others_go_first(void **state)
{
	struct home *home = home_new(PANEL_8X2);

	(void)state;
	send_lines(home, "say for=forever priority=alert Water in the cellar");
	assert_shows_for(home, 5 * SECOND, "Water in|the");
	assert_shows_for(home, 5 * SECOND, "cellar");
	send_lines(home, "say Post");
	assert_shows_for(home, 5 * SECOND, "Post");
	advance(home, DAY);
	assert_shows(home, "Water in|the");
	send_lines(home, "dismiss\nsay for=forever One\nsay for=forever Two");
	assert_shows_for(home, 5 * SECOND, "One");
	assert_shows_for(home, 5 * SECOND, "Two");
	send_lines(home, "dismiss");
	assert_shows(home, "Two");
	assert_true(home->deadline == NEVER);
	home_free(home);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_message_covers_the_screen_until_it_ends),
		cmocka_unit_test(a_long_message_is_wrapped_into_parts),
		cmocka_unit_test(a_bar_takes_the_last_row),
		cmocka_unit_test(messages_queue_by_priority_and_an_interrupted_one_returns),
		cmocka_unit_test(an_id_replaces_and_dismisses),
		cmocka_unit_test(a_message_that_waits_out_its_ttl_is_dropped_and_counted),
		cmocka_unit_test(a_forever_message_cycles_and_lets_others_go_first),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
