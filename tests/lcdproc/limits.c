/* Each limit is reached, passed with a reply that names it, and free again afterwards. */
#include "tests/lcdproc/visit.h"

static void assert_refused(const char *reply, const char *words)
{
	if (strncmp(reply, "huh? ", 5) != 0 || !strstr(reply, words))
		fail_msg("expected \"%s\" in \"%s\"", words, reply);
}

static void widgets_of_a_screen(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	tell(&visit->one, "screen_add s");
	for (int i = 0; i < LCDPROC_MAX_WIDGETS; i++)
		tell(&visit->one, "widget_add s %d string", i);
	assert_refused(ask(&visit->one, "widget_add s more string"), "limit of 1024 widgets");
	tell(&visit->one, "widget_del s 0\nwidget_add s more string\nwidget_set s more 1 1 last");
	assert_shows(visit->home, "last");
	visit_free(visit);
}

static void items_of_a_menu(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	tell(&visit->one, "client_set -name Deep\nmenu_add_item {} 0 menu");
	for (int i = 1; i < LCDPROC_MAX_ITEMS; i++)
		tell(&visit->one, "menu_add_item %d %d menu", i - 1, i);
	assert_refused(ask(&visit->one, "menu_add_item {} more action"), "limit of 1024 items");
	tell(&visit->one, "menu_del_item 0 1\nmenu_add_item {} more action");
	visit_free(visit);
}

/* Returns how many of the longest texts fitted. */
static int fill_memory(struct visitor *visitor)
{
	int count = 0;

	tell(visitor, "screen_add s\nscreen_set s -priority hidden");
	while (!strstr(
		ask(visitor, "widget_add s %d title\nwidget_set s %d %01024d", count, count, 0),
		"huh?"))
		count++;
	return count;
}

static void memory_of_all_widgets(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	add_screen(&visit->two, "other", "");

	int fitted = fill_memory(&visit->one);

	assert_in_range(fitted, 950, LCDPROC_MAX_WIDGETS - 1);
	assert_refused(ask(&visit->two, "widget_set other w 1 1 %01024d", 0), "limit of 4 MiB");
	tell(&visit->two, "widget_set other w 1 1 still");
	assert_shows(visit->home, "still");
	tell(&visit->one, "screen_del s");
	assert_int_equal(fill_memory(&visit->one), fitted);
	visit_free(visit);
}

static void nested_frames(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	tell(&visit->one, "screen_add s\nwidget_add s 1 frame");
	for (int depth = 2; depth <= LCDPROC_MAX_FRAME_DEPTH; depth++)
		tell(&visit->one, "widget_add s %d frame -in %d", depth, depth - 1);
	for (int depth = 1; depth <= LCDPROC_MAX_FRAME_DEPTH; depth++)
		tell(&visit->one, "widget_set s %d 1 1 16 2 16 2 v 1", depth);
	assert_refused(ask(&visit->one, "widget_add s 9 frame -in 8"), "limit of 8");
	tell(&visit->one, "widget_add s w string -in 8\nwidget_set s w 1 1 deep");
	assert_shows(visit->home, "deep");
	visit_free(visit);
}

static void screens_count_with_all_others(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2 "[screen page]\nrow1 = page\n");

	(void)state;
	for (int i = 1; i < MAX_SCREENS; i++)
		tell(&visit->one, "screen_add %0100d", i);
	assert_refused(ask(&visit->two, "screen_add more"), "256");
	tell(&visit->one, "bye");
	tell(&visit->two, "screen_add more");
	visit_free(visit);
}

static void keys_of_a_client(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	for (int i = 0; i < LCDPROC_MAX_KEYS; i++)
		tell(&visit->one, "client_add_key %d", i);
	assert_refused(ask(&visit->one, "client_add_key more"), "limit of 64 keys");
	tell(&visit->one, "client_del_key 0\nclient_add_key more");
	visit_free(visit);
}

static void lengths_of_ids_and_texts(void **state)
{
	struct visit *visit = visit_new(PANEL_8X2);

	(void)state;
	add_screen(&visit->one, "s", "");
	tell(&visit->one, "screen_add %0255d\nwidget_add s %0255d num\nclient_add_key %0255d", 0, 0,
	     0);
	assert_refused(ask(&visit->one, "screen_add %0256d", 0), "limit of 255 bytes");
	assert_refused(ask(&visit->one, "widget_add s %0256d num", 0), "limit of 255 bytes");
	assert_refused(ask(&visit->one, "client_add_key %08000d", 0), "limit of 255 bytes");
	tell(&visit->one, "widget_set s w 1 1 ü%01023d", 0);
	assert_refused(ask(&visit->one, "widget_set s w 1 1 %01025d", 0), "limit of 1024 char");
	assert_shows(visit->home, "ü0000000");
	visit_free(visit);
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
