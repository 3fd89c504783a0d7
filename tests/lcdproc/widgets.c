/* What each widget draws, and when it moves. */
#include "proto/base/alloc.h"
#include "services/lcdproc/draw.h"
#include "tests/lcdproc/fixture.h"

#define PANEL_20X4 "[display]\nsize = 20x4\n"

/* The screen is called s, and the widget w. */
static struct fixture *fixture_with(const char *config, const char *type, const char *data)
{
	struct fixture *fixture = fixture_new(config);

	send_ok(&fixture->one, "screen_add s\nwidget_add s w %s\nwidget_set s w %s", type, data);
	return fixture;
}

static void assert_draws(const char *config, const char *type, const char *data,
			 const char *expected)
{
	struct fixture *fixture = fixture_with(config, type, data);

	assert_shows(fixture->sim, expected);
	assert_true(fixture->sim->deadline == NEVER);
	fixture_free(fixture);
}

static void still_widgets(void **state)
{
	(void)state;
	assert_draws(PANEL_8X2, "string", "3 2 {cut at the edge}", "|  cut at");
	assert_draws(PANEL_8X2, "string", "99 1 far", "       f");
	assert_draws(PANEL_8X2, "string", "0 1 hidden", "");
	assert_draws(PANEL_16X2, "title", "Hi", "██ Hi ██████████");
	assert_draws(PANEL_8X2, "hbar", "2 1 12", " ██▍");
	assert_draws(PANEL_8X2, "hbar", "7 1 9999999999", "      ██");
	assert_draws(PANEL_8X2, "hbar", "1 1 -5", "");
	assert_draws(PANEL_8X2, "vbar", "2 2 12", " ▄| █");
	assert_draws(PANEL_8X2, "icon", "2 1 arrow_left", " ←");
	assert_draws(PANEL_8X2, "scroller", "2 1 8 1 m 1 fits", " fits");
	assert_draws(PANEL_8X2, "scroller", "1 1 3 2 v 1 abcde", "abc|de");
	assert_draws(PANEL_8X2, "scroller", "1 1 3 1 h 0 frozen", "fro");
	assert_draws(PANEL_8X2, "scroller", "5 1 2 1 m 1 backwards", "");
	assert_draws(PANEL_20X4, "num", "2 11", "");
	assert_draws(PANEL_20X4, "num", "2 10", "| ·| ·");
	assert_draws("[display]\nsize = 16x1\n", "num", "1 7", " 7");
}

static void text_is_utf8_or_else_latin1_and_never_markup(void **state)
{
	(void)state;
	assert_draws(PANEL_16X2, "string", "1 1 {M\xfcsli 5\xb0}", "Müsli 5°");
	assert_draws(PANEL_16X2, "string", "1 1 {Müsli 5°}", "Müsli 5°");
	assert_draws(PANEL_16X2, "string", "1 1 \"{{ 1 }} %n\\nx\"", "{{ 1 }} %n x");
}

static void widgets_that_were_never_set_draw_nothing(void **state)
{
	static const char *const types[] = { "string", "title", "hbar",	    "vbar",
					     "icon",   "num",	"scroller", "frame" };
	struct fixture *fixture = fixture_new(PANEL_20X4);

	(void)state;
	send_ok(&fixture->one, "screen_add s");
	for (size_t i = 0; i < ARRAY_LEN(types); i++)
		send_ok(&fixture->one, "widget_add s w %s", types[i]);
	assert_shows(fixture->sim, "");
	fixture_free(fixture);
}

static void assert_all_differ(struct fixture *fixture, const char *const data[], size_t count)
{
	struct frame frames[32];

	for (size_t i = 0; i < count; i++) {
		send_ok(&fixture->one, "widget_set s w %s", data[i]);
		frames[i] = fixture->sim->frame;
		assert_string_not_equal(picture(fixture->sim), "");
		for (size_t j = 0; j < i; j++)
			assert_false(frame_equal(&frames[i], &frames[j]));
	}
	fixture_free(fixture);
}

static void digits_and_icons_can_be_told_apart(void **state)
{
	static const char *const digits[] = { "1 0", "1 1", "1 2", "1 3", "1 4", "1 5",
					      "1 6", "1 7", "1 8", "1 9", "1 10" };
	static const char *const icons[] = {
		"1 1 BLOCK_FILLED", "1 1 HEART_OPEN",  "1 1 HEART_FILLED",  "1 1 ELLIPSIS",
		"1 1 ARROW_UP",	    "1 1 ARROW_DOWN",  "1 1 ARROW_LEFT",    "1 1 ARROW_RIGHT",
		"1 1 CHECKBOX_OFF", "1 1 CHECKBOX_ON", "1 1 CHECKBOX_GRAY", "1 1 STOP",
		"1 1 PAUSE",	    "1 1 PLAY",	       "1 1 PLAYR",	    "1 1 FF",
		"1 1 FR",	    "1 1 NEXT",	       "1 1 PREV",	    "1 1 REC",
	};

	(void)state;
	assert_all_differ(fixture_with(PANEL_20X4, "num", "0 0"), digits, ARRAY_LEN(digits));
	assert_all_differ(fixture_with(PANEL_16X2, "num", "0 0"), digits, ARRAY_LEN(digits));
	assert_all_differ(fixture_with(PANEL_16X2, "icon", "0 0 REC"), icons, ARRAY_LEN(icons));
}

static void scrollers_bounce_and_loop(void **state)
{
	struct fixture *fixture = fixture_with(PANEL_8X2, "scroller", "1 1 3 1 h 2 abcde");

	(void)state;
	assert_shows_for(fixture->sim, 2 * TICK, "abc");
	assert_shows_for(fixture->sim, 2 * TICK, "bcd");
	assert_shows_for(fixture->sim, 4 * TICK, "cde");
	assert_shows_for(fixture->sim, 2 * TICK, "bcd");
	assert_shows_for(fixture->sim, 4 * TICK, "abc");
	assert_int_equal(fixture->sim->wake_ups, 5);
	fixture_free(fixture);

	fixture = fixture_with(PANEL_8X2, "scroller", "1 1 4 1 m -2 abcdef");
	assert_shows_for(fixture->sim, TICK, "  ab");
	assert_shows_for(fixture->sim, TICK, "abcd");
	assert_shows_for(fixture->sim, TICK, "cdef");
	assert_shows_for(fixture->sim, TICK, "ef");
	assert_shows(fixture->sim, "  ab");
	fixture_free(fixture);
}

static void frames_scroll_and_own_their_children(void **state)
{
	struct fixture *fixture = fixture_with(PANEL_8X2, "frame", "3 2 8 2 6 2 v 8");

	(void)state;
	send_ok(&fixture->one, "widget_add s a string -in w\nwidget_set s a 1 1 one\n"
			       "widget_add s b string -in w\nwidget_set s b 2 2 two");
	assert_shows_for(fixture->sim, SECOND, "|  one");
	assert_shows_for(fixture->sim, SECOND, "|   two");
	assert_non_null(
		strstr(send_and_read(&fixture->one, "widget_add s c string -in a"), "is no frame"));
	send_ok(&fixture->one, "widget_del s a");
	assert_shows_for(fixture->sim, SECOND, "");
	send_ok(&fixture->one, "widget_del s w");
	assert_shows(fixture->sim, "");
	assert_non_null(strstr(send_and_read(&fixture->one, "widget_del s b"), "no widget"));
	fixture_free(fixture);
}

static void a_refused_change_keeps_the_picture(void **state)
{
	struct fixture *fixture = fixture_with(PANEL_8X2, "scroller", "1 1 8 1 h 1 kept");

	(void)state;
	assert_string_equal(send_and_read(&fixture->one, "widget_set s w 2 2 8 2 x 1 lost"),
			    "huh? a scroller has no direction \"x\"; use one of the letters hvm");
	assert_string_equal(send_and_read(&fixture->one, "widget_set s w 1 1 lost"),
			    "huh? wrong number of arguments; each scroller takes X Y RIGHT BOTTOM "
			    "DIRECTION SPEED TEXT");
	assert_shows(fixture->sim, "kept");
	fixture_free(fixture);
}

static const char *any_number(uint64_t *seed)
{
	static const char *const numbers[] = { "0",  "1",  "1",	 "1",	       "2",
					       "2",  "3",  "4",	 "9",	       "20",
					       "21", "-1", "-7", "2147483647", "-2147483648" };

	return numbers[random_below(seed, ARRAY_LEN(numbers))];
}

/* Sanitizers watch the arithmetic. */
static void nothing_moves_before_its_deadline_whatever_the_numbers(void **state)
{
	struct fixture *fixture = fixture_with(PANEL_20X4, "frame", "1 1 20 4 20 4 v 0");
	struct simulation *sim = fixture->sim;
	uint64_t seed = 6;
	int moves = 0;

	(void)state;
	send_ok(&fixture->one, "widget_add s t title -in w\nwidget_add s r scroller -in w\n"
			       "widget_add s h hbar -in w\nwidget_add s v vbar -in w\n"
			       "widget_add s n num -in w\nwidget_add s x string -in w");
	for (int round = 0; round < 400; round++) {
		const char *n[6], *text = &"a text that is longer than the panel"[round % 36];

		for (size_t i = 0; i < ARRAY_LEN(n); i++)
			n[i] = any_number(&seed);
		send_and_read(&fixture->one, "widget_set s w 1 %s 20 4 20 %s v %s", n[5], n[0],
			      n[1]);
		send_and_read(&fixture->one, "widget_set s r %s %s %s %s %c %s {%s}", n[0], n[1],
			      n[2], n[3], "hvm"[round % 3], n[4], text);
		send_and_read(&fixture->one, "widget_set s %c %s %s %s", "hvx"[round % 3], n[2],
			      n[3], n[4]);
		send_and_read(&fixture->one, "widget_set s n %s %s\nwidget_set s t {%s}", n[4],
			      n[3], text);
		for (int tick = 0; tick < 20; tick++) {
			struct frame before = sim->frame;

			advance(sim, TICK);
			moves += !frame_equal(&before, &sim->frame);
			before = sim->frame;
			touch(sim);
			assert_true(frame_equal(&before, &sim->frame));
		}
	}
	assert_true(moves > 500);
	fixture_free(fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(still_widgets),
		cmocka_unit_test(text_is_utf8_or_else_latin1_and_never_markup),
		cmocka_unit_test(widgets_that_were_never_set_draw_nothing),
		cmocka_unit_test(digits_and_icons_can_be_told_apart),
		cmocka_unit_test(scrollers_bounce_and_loop),
		cmocka_unit_test(frames_scroll_and_own_their_children),
		cmocka_unit_test(a_refused_change_keeps_the_picture),
		cmocka_unit_test(nothing_moves_before_its_deadline_whatever_the_numbers),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
