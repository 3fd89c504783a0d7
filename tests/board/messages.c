/* How messages queue, wrap and end. */
#include "tests/board/simulation.h"

static void a_message_covers_the_screen_until_it_ends(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a 1 A\nset b 1 B");
	advance(sim, 4 * SECOND);
	send_lines(sim, "say for=30s Door open");
	assert_shows_for(sim, 30 * SECOND, "Door open");
	assert_shows_for(sim, SECOND, "A");
	simulation_free(sim);
}

static void a_long_message_is_wrapped_into_parts(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);

	(void)state;
	send_lines(sim, "say \"The wash is done, unbelievably\\n\\n\\tok\\t\\n\"");
	assert_shows_for(sim, 5 * SECOND, "The wash|is done,");
	assert_shows_for(sim, 5 * SECOND, "unbeliev|ably");
	assert_shows_for(sim, 5 * SECOND, "|   ok");
	assert_false(board_status(sim->board).message_showing);
	simulation_free(sim);
}

static void a_bar_takes_the_last_row(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);

	(void)state;
	send_lines(sim, "say bar=50 Copying files");
	assert_shows_for(sim, 5 * SECOND, "Copying|████");
	assert_shows(sim, "files|████");
	simulation_reload(sim, "[display]\nsize = 16x1\n");
	send_lines(sim, "dismiss all\nsay bar=100 Volume");
	assert_shows(sim, "Volume █████████");
	simulation_free(sim);
}

static void messages_queue_by_priority_and_an_interrupted_one_returns(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "say First\nsay priority=low Low\nsay Second");
	advance(sim, 4 * SECOND);
	send_lines(sim, "say priority=alert for=1s Fire");
	assert_shows_for(sim, SECOND, "Fire");
	assert_shows_for(sim, 5 * SECOND, "First");
	assert_shows_for(sim, 5 * SECOND, "Second");
	assert_shows_for(sim, 5 * SECOND, "Low");
	simulation_free(sim);
}

static void an_id_replaces_and_dismisses(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "say id=a One\nsay id=b Two\nsay Three");
	advance(sim, 4 * SECOND);
	send_lines(sim, "say id=a Uno\nsay id=b Due");
	assert_shows_for(sim, 5 * SECOND, "Uno");
	assert_shows(sim, "Due");
	send_lines(sim, "dismiss b");
	assert_shows(sim, "Three");
	assert_false(try_lines(sim, "dismiss b"));
	send_lines(sim, "dismiss\ndismiss");
	assert_shows(sim, BUILTIN);
	simulation_free(sim);
}

static void a_message_that_waits_out_its_ttl_is_dropped_and_counted(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "set a 1 Alarm\nscreen a priority=alert\nsay Late\nsay ttl=1h Patient\n"
			"say for=forever ttl=1s Endless");
	advance(sim, 10 * MINUTE - 1);
	assert_shows(sim, "Alarm");
	assert_true(board_status(sim->board).messages_dropped == 0);
	advance(sim, 1);
	assert_true(board_status(sim->board).messages_dropped == 1);
	send_lines(sim, "del a");
	assert_shows_for(sim, 5 * SECOND, "Patient");
	assert_shows(sim, "Endless");
	simulation_free(sim);
}

static void a_forever_message_cycles_and_lets_others_go_first(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);

	(void)state;
	send_lines(sim, "say for=forever priority=alert Water in the cellar");
	assert_shows_for(sim, 5 * SECOND, "Water in|the");
	assert_shows_for(sim, 5 * SECOND, "cellar");
	send_lines(sim, "say Post");
	assert_shows_for(sim, 5 * SECOND, "Post");
	advance(sim, DAY);
	assert_shows(sim, "Water in|the");
	send_lines(sim, "dismiss\nsay for=forever One\nsay for=forever Two");
	assert_shows_for(sim, 5 * SECOND, "One");
	assert_shows_for(sim, 5 * SECOND, "Two");
	send_lines(sim, "dismiss");
	assert_shows(sim, "Two");
	assert_true(sim->deadline == NEVER);
	simulation_free(sim);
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
