/* When a client's screen shows, what the client is told, and what it may ask of the light. */
#include "render/widget_motion.h"
#include "tests/lcdproc/visit.h"

#define OWN_PAGE PANEL_16X2 "[screen page]\ndwell = 5s\nrow1 = page\n"

static void greeting_has_the_size_and_may_be_repeated(void **state)
{
	struct visit *visit = visit_new(PANEL_8X2);

	(void)state;
	add_screen(&visit->one, "kept", "");
	assert_string_equal(
		ask(&visit->one, "hello"),
		"connect LCDproc 0.5.9 protocol 0.3 lcd wid 8 hgt 2 cellwid 5 cellhgt 8");
	assert_shows(visit->home, "kept");
	visit_free(visit);
}

static void screens_take_turns_with_pages(void **state)
{
	struct visit *visit = visit_new(OWN_PAGE);

	(void)state;
	add_screen(&visit->one, "a", "");
	add_screen(&visit->one, "b", "-duration 12");
	assert_shows_for(visit->home, 5 * SECOND, "page");
	assert_string_equal(heard(&visit->one), "listen a");
	assert_shows_for(visit->home, 4 * SECOND, "a");
	assert_string_equal(heard(&visit->one), "ignore a|listen b");
	assert_shows_for(visit->home, 1500, "b");
	assert_string_equal(heard(&visit->one), "ignore b");
	assert_shows(visit->home, "page");
	assert_string_equal(heard(&visit->two), "");
	visit_free(visit);
}

static void a_still_screen_alone_wakes_nobody(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	add_screen(&visit->one, "a", "-heartbeat on");
	pass(visit, DAY);
	assert_shows(visit->home, "a");
	assert_int_equal(visit->home->wake_ups, 0);
	assert_string_equal(heard(&visit->one), "");
	visit_free(visit);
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
		struct visit *visit = visit_new(PANEL_16X2);

		add_screen(&visit->one, "unseen", "-priority hidden");
		assert_shows(visit->home, BUILTIN);
		for (int i = 0; i < 5 && rising[row][i]; i++) {
			const char *name = rising[row][i];

			add_screen(&visit->one, name, "");
			tell(&visit->one, "screen_set %s -priority %s", name, name);
			for (int second = 0; second < 10; second++, pass(visit, SECOND))
				assert_shows(visit->home, name);
		}
		visit_free(visit);
	}
}

static void an_alert_keeps_its_place_against_later_ones(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	add_screen(&visit->one, "older", "");
	add_screen(&visit->two, "first", "-priority alert");
	tell(&visit->one, "screen_set older -priority alert");
	pass(visit, MINUTE);
	assert_string_equal(heard(&visit->one), "");
	assert_string_equal(ask(&visit->two, "screen_del first"), "ignore first|success");
	assert_shows(visit->home, "older");
	visit_free(visit);
}

static void foreground_can_be_made_to_share(void **state)
{
	struct visit *visit = visit_new(OWN_PAGE);

	(void)state;
	add_screen(&visit->one, "idle", "");
	add_screen(&visit->one, "song", "-priority foreground");
	for (int second = 0; second < 10; second++, pass(visit, SECOND))
		assert_shows(visit->home, "song");
	visit_reload(visit, OWN_PAGE "[lcdproc]\nforeground = normal\n");
	assert_shows_for(visit->home, 5 * SECOND, "page");
	assert_shows_for(visit->home, 4 * SECOND, "song");
	assert_shows(visit->home, "page");
	visit_free(visit);
}

static void timeout_counts_only_time_in_view(void **state)
{
	struct visit *visit = visit_new(OWN_PAGE);

	(void)state;
	add_screen(&visit->one, "a", "-timeout 40");
	pass(visit, (5 + 4 + 5 + 1) * SECOND - 1);
	assert_string_equal(heard(&visit->one), "listen a|ignore a|listen a");
	pass(visit, 1);
	assert_string_equal(heard(&visit->one), "ignore a");
	assert_shows(visit->home, "page");
	assert_non_null(strstr(ask(&visit->one, "screen_del a"), "huh? no screen"));
	visit_free(visit);
}

static void a_message_covers_the_screen_and_stops_its_clock(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	add_screen(&visit->one, "a", "-timeout 8");
	send_lines(visit->home, "say for=3s Door");
	assert_string_equal(heard(&visit->one), "ignore a");
	pass(visit, 4 * SECOND - 1);
	assert_string_equal(heard(&visit->one), "listen a");
	pass(visit, 1);
	assert_shows(visit->home, BUILTIN);
	visit_free(visit);
}

static void screens_belong_to_their_client(void **state)
{
	struct visit *visit = visit_new(OWN_PAGE);

	(void)state;
	add_screen(&visit->one, "a", "");
	assert_non_null(strstr(ask(&visit->two, "screen_del a"), "huh?"));
	add_screen(&visit->two, "a", "");
	tell(&visit->two, "widget_set a w 1 1 other");
	send_lines(visit->home, "hold lcdproc-a-2");
	assert_shows(visit->home, "other");
	assert_false(try_lines(visit->home, "set lcdproc-a-2 1 mine"));
	assert_false(try_lines(visit->home, "del lcdproc-a-2"));
	heard(&visit->two);
	assert_string_equal(ask(&visit->two, "bye\nnoop"), "");
	assert_false(try_lines(visit->home, "show lcdproc-a-2"));
	send_lines(visit->home, "show lcdproc-a");
	assert_shows(visit->home, "a");
	visit_free(visit);
}

static void an_id_cannot_forge_a_line(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	assert_string_equal(ask(&visit->one, "screen_add {%%s\\nkey \xe9}"),
			    "success|listen %s key \xe9");
	visit_free(visit);
}

/* One character a tick: '*' while lit. */
static void assert_light(struct visit *visit, const char *expected)
{
	char seen[32] = "";

	for (size_t i = 0; expected[i]; i++, pass(visit, TICK))
		seen[i] = visit->home->frame.light ? '*' : '.';
	assert_string_equal(seen, expected);
}

static void light_obeys_the_user_then_the_client_then_the_screen(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	add_screen(&visit->one, "a", "-backlight off");
	assert_light(visit, "....");
	tell(&visit->one, "backlight on");
	assert_light(visit, "****");
	tell(&visit->one, "backlight flash");
	assert_light(visit, "*******.");
	tell(&visit->one, "backlight blink");
	assert_light(visit, "**************..*");
	tell(&visit->one, "backlight on\nbacklight toggle");
	assert_light(visit, "....");
	send_lines(visit->home, "backlight on");
	assert_light(visit, "****");
	send_lines(visit->home, "backlight auto");
	add_screen(&visit->two, "b", "-priority foreground");
	assert_light(visit, "****");
	tell(&visit->two, "screen_set b -backlight off -backlight toggle");
	assert_light(visit, "****");
	visit_free(visit);
}

static void cursor_shows_with_its_screen(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);
	const struct cursor *cursor = &visit->home->frame.cursor;

	(void)state;
	add_screen(&visit->one, "a", "-cursor block -cursor_x 16 -cursor_y 2");
	assert_int_equal(cursor->style, CURSOR_BLOCK);
	assert_int_equal(cursor->col, 15);
	assert_int_equal(cursor->row, 1);
	send_lines(visit->home, "say for=1s Door");
	assert_int_equal(cursor->style, CURSOR_OFF);
	pass(visit, SECOND);
	tell(&visit->one, "screen_set a -cursor under");
	assert_int_equal(cursor->style, CURSOR_UNDERLINE);
	tell(&visit->one, "screen_set a -wid 40 -cursor_x 17");
	assert_int_equal(cursor->style, CURSOR_OFF);
	visit_free(visit);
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
