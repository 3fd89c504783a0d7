#include "tests/lcdproc/visit.h"

static void a_shared_key_follows_the_screen_in_view(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	tell(&visit->one, "client_add_key Up Down");
	tell(&visit->two, "client_add_key -shared Up");
	assert_false(lcdproc_server_press(visit->server, "Up"));
	add_screen(&visit->two, "b", "");
	assert_true(lcdproc_server_press(visit->server, "Up"));
	assert_false(lcdproc_server_press(visit->server, "Down"));
	assert_false(lcdproc_server_press(visit->server, "up"));
	assert_string_equal(heard(&visit->one), "");
	assert_string_equal(heard(&visit->two), "key Up");
	send_lines(visit->home, "say Door");
	assert_false(lcdproc_server_press(visit->server, "Up"));
	visit_free(visit);
}

static void an_exclusive_key_needs_no_screen_and_bears_no_rival(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	tell(&visit->one, "client_add_key -exclusively A\nclient_add_key B");
	assert_string_equal(ask(&visit->two, "client_add_key A"),
			    "huh? key \"A\" is reserved already; use another|success");
	assert_string_equal(ask(&visit->two, "client_add_key -exclusively B C"),
			    "huh? key \"B\" is reserved already; use another|success");
	tell(&visit->two, "client_del_key A");
	add_screen(&visit->two, "b", "");
	assert_true(lcdproc_server_press(visit->server, "A"));
	assert_true(lcdproc_server_press(visit->server, "C"));
	assert_string_equal(heard(&visit->one), "key A");
	assert_string_equal(heard(&visit->two), "key C");
	visit_free(visit);
}

static void keys_end_when_released_or_with_their_client(void **state)
{
	struct visit *visit = visit_new(PANEL_16X2);

	(void)state;
	tell(&visit->one, "client_add_key -exclusively A B\nclient_del_key A");
	assert_false(lcdproc_server_press(visit->server, "A"));
	assert_true(lcdproc_server_press(visit->server, "B"));
	tell(&visit->one, "bye");
	assert_false(lcdproc_server_press(visit->server, "B"));
	tell(&visit->two, "client_add_key -exclusively A B");
	visit_free(visit);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_shared_key_follows_the_screen_in_view),
		cmocka_unit_test(an_exclusive_key_needs_no_screen_and_bears_no_rival),
		cmocka_unit_test(keys_end_when_released_or_with_their_client),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
