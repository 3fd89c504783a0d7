/* When a client's screen shows, what the client is told, and what it may ask of the light. */
#include "services/lcdproc/draw.h"
#include "tests/lcdproc/fixture.h"

#define OWN_PAGE PANEL_16X2 "[screen page]\ndwell = 5s\nrow1 = page\n"

static void greeting_has_the_size_and_may_be_repeated(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_8X2);

	(void)state;
	add_screen(&fixture->one, "kept", "");
	assert_string_equal(
		send_and_read(&fixture->one, "hello"),
		"connect LCDproc 0.5.9 protocol 0.3 lcd wid 8 hgt 2 cellwid 5 cellhgt 8");
	assert_shows(fixture->sim, "kept");
	fixture_free(fixture);
}

static void screens_take_turns_with_pages(void **state)
{
	struct fixture *fixture = fixture_new(OWN_PAGE);

	(void)state;
	add_screen(&fixture->one, "a", "");
	add_screen(&fixture->one, "b", "-duration 12");
	assert_shows_for(fixture->sim, 5 * SECOND, "page");
	assert_string_equal(read_replies(&fixture->one), "listen a");
	assert_shows_for(fixture->sim, 4 * SECOND, "a");
	assert_string_equal(read_replies(&fixture->one), "ignore a|listen b");
	assert_shows_for(fixture->sim, 1500, "b");
	assert_string_equal(read_replies(&fixture->one), "ignore b");
	assert_shows(fixture->sim, "page");
	assert_string_equal(read_replies(&fixture->two), "");
	fixture_free(fixture);
}

static void a_still_screen_alone_wakes_nobody(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	add_screen(&fixture->one, "a", "-heartbeat on");
	pass_time(fixture, DAY);
	assert_shows(fixture->sim, "a");
	assert_int_equal(fixture->sim->wake_ups, 0);
	assert_string_equal(read_replies(&fixture->one), "");
	fixture_free(fixture);
}

static void each_priority_covers_the_one_before(void **state)
{
	static const char *const rising[][5] = {
		{ "background", "info", "foreground", "alert", "input" },
		{ "192", "191", "64" },
		{ "255", "65", "1" },
	};

	(void)state;
	for (int row = 0; row < 3; row++) {
		struct fixture *fixture = fixture_new(PANEL_16X2);

		add_screen(&fixture->one, "unseen", "-priority hidden");
		assert_shows(fixture->sim, BUILTIN);
		for (int i = 0; i < 5 && rising[row][i]; i++) {
			const char *name = rising[row][i];

			add_screen(&fixture->one, name, "");
			send_ok(&fixture->one, "screen_set %s -priority %s", name, name);
			for (int second = 0; second < 10; second++, pass_time(fixture, SECOND))
				assert_shows(fixture->sim, name);
		}
		fixture_free(fixture);
	}
}

static void an_alert_keeps_its_place_against_later_ones(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	add_screen(&fixture->one, "older", "");
	add_screen(&fixture->two, "first", "-priority alert");
	send_ok(&fixture->one, "screen_set older -priority alert");
	pass_time(fixture, MINUTE);
	assert_string_equal(read_replies(&fixture->one), "");
	assert_string_equal(send_and_read(&fixture->two, "screen_del first"),
			    "ignore first|success");
	assert_shows(fixture->sim, "older");
	fixture_free(fixture);
}

static void foreground_can_be_made_to_share(void **state)
{
	struct fixture *fixture = fixture_new(OWN_PAGE);

	(void)state;
	add_screen(&fixture->one, "idle", "");
	add_screen(&fixture->one, "song", "-priority foreground");
	for (int second = 0; second < 10; second++, pass_time(fixture, SECOND))
		assert_shows(fixture->sim, "song");
	fixture_reload(fixture, OWN_PAGE "[lcdproc]\nforeground = normal\n");
	assert_shows_for(fixture->sim, 5 * SECOND, "page");
	assert_shows_for(fixture->sim, 4 * SECOND, "song");
	assert_shows(fixture->sim, "page");
	fixture_free(fixture);
}

static void timeout_counts_only_time_in_view(void **state)
{
	struct fixture *fixture = fixture_new(OWN_PAGE);

	(void)state;
	add_screen(&fixture->one, "a", "-timeout 40");
	pass_time(fixture, (5 + 4 + 5 + 1) * SECOND - 1);
	assert_string_equal(read_replies(&fixture->one), "listen a|ignore a|listen a");
	pass_time(fixture, 1);
	assert_string_equal(read_replies(&fixture->one), "ignore a");
	assert_shows(fixture->sim, "page");
	assert_non_null(strstr(send_and_read(&fixture->one, "screen_del a"), "huh? no screen"));
	fixture_free(fixture);
}

static void a_message_covers_the_screen_and_stops_its_clock(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	add_screen(&fixture->one, "a", "-timeout 8");
	send_lines(fixture->sim, "say for=3s Door");
	assert_string_equal(read_replies(&fixture->one), "ignore a");
	pass_time(fixture, 4 * SECOND - 1);
	assert_string_equal(read_replies(&fixture->one), "listen a");
	pass_time(fixture, 1);
	assert_shows(fixture->sim, BUILTIN);
	fixture_free(fixture);
}

static void screens_belong_to_their_client(void **state)
{
	struct fixture *fixture = fixture_new(OWN_PAGE);

	(void)state;
	add_screen(&fixture->one, "a", "");
	assert_non_null(strstr(send_and_read(&fixture->two, "screen_del a"), "huh?"));
	add_screen(&fixture->two, "a", "");
	send_ok(&fixture->two, "widget_set a w 1 1 other");
	send_lines(fixture->sim, "hold lcdproc-a-2");
	assert_shows(fixture->sim, "other");
	assert_false(try_lines(fixture->sim, "set lcdproc-a-2 1 mine"));
	assert_false(try_lines(fixture->sim, "del lcdproc-a-2"));
	read_replies(&fixture->two);
	assert_string_equal(send_and_read(&fixture->two, "bye\nnoop"), "");
	assert_false(try_lines(fixture->sim, "show lcdproc-a-2"));
	send_lines(fixture->sim, "show lcdproc-a");
	assert_shows(fixture->sim, "a");
	fixture_free(fixture);
}

static void an_id_cannot_forge_a_line(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	assert_string_equal(send_and_read(&fixture->one, "screen_add {%%s\\nkey \xe9}"),
			    "success|listen %s key \xe9");
	fixture_free(fixture);
}

/* One character a tick: '*' while lit. */
static void assert_light(struct fixture *fixture, const char *expected)
{
	char seen[32] = "";

	for (size_t i = 0; expected[i]; i++, pass_time(fixture, TICK))
		seen[i] = fixture->sim->frame.light ? '*' : '.';
	assert_string_equal(seen, expected);
}

static void light_obeys_the_user_then_the_client_then_the_screen(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	add_screen(&fixture->one, "a", "-backlight off");
	assert_light(fixture, "....");
	send_ok(&fixture->one, "backlight on");
	assert_light(fixture, "****");
	send_ok(&fixture->one, "backlight flash");
	assert_light(fixture, "*******.");
	send_ok(&fixture->one, "backlight blink");
	assert_light(fixture, "**************..*");
	send_ok(&fixture->one, "backlight on\nbacklight toggle");
	assert_light(fixture, "....");
	send_lines(fixture->sim, "backlight on");
	assert_light(fixture, "****");
	send_lines(fixture->sim, "backlight auto");
	add_screen(&fixture->two, "b", "-priority foreground");
	assert_light(fixture, "****");
	send_ok(&fixture->two, "screen_set b -backlight off -backlight toggle");
	assert_light(fixture, "****");
	fixture_free(fixture);
}

static void cursor_shows_with_its_screen(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);
	const struct cursor *cursor = &fixture->sim->frame.cursor;

	(void)state;
	add_screen(&fixture->one, "a", "-cursor block -cursor_x 16 -cursor_y 2");
	assert_int_equal(cursor->style, CURSOR_BLOCK);
	assert_int_equal(cursor->col, 15);
	assert_int_equal(cursor->row, 1);
	send_lines(fixture->sim, "say for=1s Door");
	assert_int_equal(cursor->style, CURSOR_OFF);
	pass_time(fixture, SECOND);
	send_ok(&fixture->one, "screen_set a -cursor under");
	assert_int_equal(cursor->style, CURSOR_UNDERLINE);
	send_ok(&fixture->one, "screen_set a -wid 40 -cursor_x 17");
	assert_int_equal(cursor->style, CURSOR_OFF);
	fixture_free(fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(greeting_has_the_size_and_may_be_repeated),
		cmocka_unit_test(screens_take_turns_with_pages),
		cmocka_unit_test(a_still_screen_alone_wakes_nobody),
		cmocka_unit_test(each_priority_covers_the_one_before),
		cmocka_unit_test(an_alert_keeps_its_place_against_later_ones),
		cmocka_unit_test(foreground_can_be_made_to_share),
		cmocka_unit_test(timeout_counts_only_time_in_view),
		cmocka_unit_test(a_message_covers_the_screen_and_stops_its_clock),
		cmocka_unit_test(screens_belong_to_their_client),
		cmocka_unit_test(an_id_cannot_forge_a_line),
		cmocka_unit_test(light_obeys_the_user_then_the_client_then_the_screen),
		cmocka_unit_test(cursor_shows_with_its_screen),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
