#include "tests/lcdproc/fixture.h"

static void a_shared_key_follows_the_screen_in_view(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	send_ok(&fixture->one, "client_add_key Up Down");
	send_ok(&fixture->two, "client_add_key -shared Up");
	assert_false(lcdproc_server_press(fixture->server, "Up"));
	add_screen(&fixture->two, "b", "");
	assert_true(lcdproc_server_press(fixture->server, "Up"));
	assert_false(lcdproc_server_press(fixture->server, "Down"));
	assert_false(lcdproc_server_press(fixture->server, "up"));
	assert_string_equal(read_replies(&fixture->one), "");
	assert_string_equal(read_replies(&fixture->two), "key Up");
	send_lines(fixture->sim, "say Door");
	assert_false(lcdproc_server_press(fixture->server, "Up"));
	fixture_free(fixture);
}

static void an_exclusive_key_needs_no_screen_and_bears_no_rival(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	send_ok(&fixture->one, "client_add_key -exclusively A\nclient_add_key B");
	assert_string_equal(send_and_read(&fixture->two, "client_add_key A"),
			    "huh? key \"A\" is reserved already; use another|success");
	assert_string_equal(send_and_read(&fixture->two, "client_add_key -exclusively B C"),
			    "huh? key \"B\" is reserved already; use another|success");
	send_ok(&fixture->two, "client_del_key A");
	add_screen(&fixture->two, "b", "");
	assert_true(lcdproc_server_press(fixture->server, "A"));
	assert_true(lcdproc_server_press(fixture->server, "C"));
	assert_string_equal(read_replies(&fixture->one), "key A");
	assert_string_equal(read_replies(&fixture->two), "key C");
	fixture_free(fixture);
}

static void keys_end_when_released_or_with_their_client(void **state)
{
	struct fixture *fixture = fixture_new(PANEL_16X2);

	(void)state;
	send_ok(&fixture->one, "client_add_key -exclusively A B\nclient_del_key A");
	assert_false(lcdproc_server_press(fixture->server, "A"));
	assert_true(lcdproc_server_press(fixture->server, "B"));
	send_ok(&fixture->one, "bye");
	assert_false(lcdproc_server_press(fixture->server, "B"));
	send_ok(&fixture->two, "client_add_key -exclusively A B");
	fixture_free(fixture);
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
