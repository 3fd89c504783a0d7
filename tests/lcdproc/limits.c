/* Each limit is reached, passed with a reply that names it, and free again afterwards. */
#include "tests/lcdproc/fixture.h"

static void assert_refused(const char *reply, const char *words)
{
	if (strncmp(reply, "huh? ", 5) != 0 || !strstr(reply, words))
		fail_msg("expected \"%s\" in \"%s\"", words, reply);
}

static void widgets_of_a_screen(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	send_ok(&fixture->one, "screen_add s");
	for (int i = 0; i < LCDPROC_MAX_WIDGETS; i++)
		send_ok(&fixture->one, "widget_add s %d string", i);
	assert_refused(send_and_read(&fixture->one, "widget_add s more string"),
		       "limit of 1024 widgets");
	send_ok(&fixture->one,
		"widget_del s 0\nwidget_add s more string\nwidget_set s more 1 1 last");
	assert_shows(fixture->sim, "last");
	fixture_free(fixture);
}

static void items_of_a_menu(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	send_ok(&fixture->one, "client_set -name Deep\nmenu_add_item {} 0 menu");
	for (int i = 1; i < LCDPROC_MAX_ITEMS; i++)
		send_ok(&fixture->one, "menu_add_item %d %d menu", i - 1, i);
	assert_refused(send_and_read(&fixture->one, "menu_add_item {} more action"),
		       "limit of 1024 items");
	send_ok(&fixture->one, "menu_del_item 0 1\nmenu_add_item {} more action");
	fixture_free(fixture);
}

/* Returns how many of the longest texts fitted. */
static int fill_memory(struct test_client *peer)
{
	int count = 0;

	send_ok(peer, "screen_add s\nscreen_set s -priority hidden");
	while (!strstr(send_and_read(peer, "widget_add s %d title\nwidget_set s %d %01024d", count,
				     count, 0),
		       "huh?"))
		count++;
	return count;
}

static void memory_of_all_widgets(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	add_screen(&fixture->two, "other", "");

	int fitted = fill_memory(&fixture->one);

	assert_in_range(fitted, 950, LCDPROC_MAX_WIDGETS - 1);
	assert_refused(send_and_read(&fixture->two, "widget_set other w 1 1 %01024d", 0),
		       "limit of 4 MiB");
	send_ok(&fixture->two, "widget_set other w 1 1 still");
	assert_shows(fixture->sim, "still");
	send_ok(&fixture->one, "screen_del s");
	assert_int_equal(fill_memory(&fixture->one), fitted);
	fixture_free(fixture);
}

static void nested_frames(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	send_ok(&fixture->one, "screen_add s\nwidget_add s 1 frame");
	for (int depth = 2; depth <= LCDPROC_MAX_FRAME_DEPTH; depth++)
		send_ok(&fixture->one, "widget_add s %d frame -in %d", depth, depth - 1);
	for (int depth = 1; depth <= LCDPROC_MAX_FRAME_DEPTH; depth++)
		send_ok(&fixture->one, "widget_set s %d 1 1 16 2 16 2 v 1", depth);
	assert_refused(send_and_read(&fixture->one, "widget_add s 9 frame -in 8"), "limit of 8");
	send_ok(&fixture->one, "widget_add s w string -in 8\nwidget_set s w 1 1 deep");
	assert_shows(fixture->sim, "deep");
	fixture_free(fixture);
}

static void screens_count_with_all_others(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2 "[screen page]\nrow1 = page\n");

	(void)state;
	for (int i = 1; i < MAX_SCREENS; i++)
		send_ok(&fixture->one, "screen_add %0100d", i);
	assert_refused(send_and_read(&fixture->two, "screen_add more"), "256");
	send_ok(&fixture->one, "bye");
	send_ok(&fixture->two, "screen_add more");
	fixture_free(fixture);
}

static void keys_of_a_client(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	for (int i = 0; i < LCDPROC_MAX_KEYS; i++)
		send_ok(&fixture->one, "client_add_key %d", i);
	assert_refused(send_and_read(&fixture->one, "client_add_key more"), "limit of 64 keys");
	send_ok(&fixture->one, "client_del_key 0\nclient_add_key more");
	fixture_free(fixture);
}

static void lengths_of_ids_and_texts(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_8X2);

	(void)state;
	add_screen(&fixture->one, "s", "");
	send_ok(&fixture->one, "screen_add %0255d\nwidget_add s %0255d num\nclient_add_key %0255d",
		0, 0, 0);
	assert_refused(send_and_read(&fixture->one, "screen_add %0256d", 0), "limit of 255 bytes");
	assert_refused(send_and_read(&fixture->one, "widget_add s %0256d num", 0),
		       "limit of 255 bytes");
	assert_refused(send_and_read(&fixture->one, "client_add_key %08000d", 0),
		       "limit of 255 bytes");
	send_ok(&fixture->one, "widget_set s w 1 1 ü%01023d", 0);
	assert_refused(send_and_read(&fixture->one, "widget_set s w 1 1 %01025d", 0),
		       "limit of 1024 char");
	assert_shows(fixture->sim, "ü0000000");
	fixture_free(fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(widgets_of_a_screen),		 cmocka_unit_test(items_of_a_menu),
		cmocka_unit_test(memory_of_all_widgets),	 cmocka_unit_test(nested_frames),
		cmocka_unit_test(screens_count_with_all_others), cmocka_unit_test(keys_of_a_client),
		cmocka_unit_test(lengths_of_ids_and_texts),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
