/* What a client's menu looks like, and what LCDd cannot be asked about. */
#include "tests/lcdproc/fixture.h"

/* u, d, e and b are up, down, enter and back. */
static void press(struct fixture *fixture, const char *letters)
{
	static const enum navigation_key keys[] = { ['u'] = NAVIGATE_UP,
						    ['d'] = NAVIGATE_DOWN,
						    ['e'] = NAVIGATE_ENTER,
						    ['b'] = NAVIGATE_BACK };

	for (; *letters; letters++)
		board_key(fixture->sim->board, keys[(unsigned char)*letters], fixture->sim->now);
	touch(fixture->sim);
}

static struct fixture *fixture_with(const char *config, const char *item)
{
	struct fixture *fixture = fixture_new(config);

	send_ok(&fixture->one, "client_set -name One\nmenu_add_item {} %s", item);
	return fixture;
}

static void clients_follow_the_users_items(void **state)
{
	struct fixture *fixture = fixture_with(
		PANEL_16X2 "[action own]\ncommand = next\n[menu main]\nitems = own\n", "r ring");

	(void)state;
	press(fixture, "ed");
	assert_shows(fixture->sim, " own|>One");
	send_ok(&fixture->one, "menu_set_item {} r -text \"{{ 1 }}\" -strings {Eco\\tWarm}");
	press(fixture, "ee");
	assert_shows(fixture->sim, ">{{ 1 }}    Warm");
	send_ok(&fixture->one, "menu_del_item {} r");
	assert_shows(fixture->sim, ">own");
	fixture_free(fixture);
}

static void a_password_shows_only_the_character_being_chosen(void **state)
{
	struct fixture *fixture =
		fixture_with(PANEL_16X2, "p alpha Code -value ABC -password_char *");

	(void)state;
	press(fixture, "ee");
	assert_shows(fixture->sim, ">Code        ***");
	press(fixture, "eeu");
	assert_non_null(strstr(picture(fixture->sim), "*C*"));
	press(fixture, "ee");
	read_replies(&fixture->one);
	press(fixture, "e");
	assert_non_null(strstr(read_replies(&fixture->one), "menuevent update p ACC|"));
	fixture_free(fixture);
}

static void a_number_beyond_its_limits_is_not_sent(void **state)
{
	struct fixture *fixture = fixture_with(PANEL_16X2, "n numeric Count -value 5 -maxvalue 5");

	(void)state;
	send_ok(&fixture->one, "menu_goto n");
	press(fixture, "uee");
	assert_non_null(strstr(picture(fixture->sim), "0 to 5|"));
	assert_string_equal(read_replies(&fixture->one), "");
	fixture_free(fixture);
}

static void an_ipv6_address_is_edited_in_full(void **state)
{
	struct fixture *fixture = fixture_with(PANEL_16X2, "i ip Host -v6 true -value fe80::9");

	(void)state;
	send_ok(&fixture->one, "menu_goto i");
	for (int digit = 1; digit < 32; digit++)
		press(fixture, "e");
	press(fixture, "ue");
	assert_non_null(
		strstr(read_replies(&fixture->one), "menuevent update i fe80:0:0:0:0:0:0:a|"));
	fixture_free(fixture);
}

static void a_client_cannot_keep_the_user_in_its_menu(void **state)
{
	struct fixture *fixture =
		fixture_with(PANEL_16X2, "s slider Trap -prev _none_ -next _none_");

	(void)state;
	send_ok(&fixture->one, "menu_goto s");
	press(fixture, "be");
	assert_string_equal(read_replies(&fixture->one), "");
	advance(fixture->sim, 30 * SECOND);
	assert_string_equal(read_replies(&fixture->one), "menuevent leave s");
	assert_shows(fixture->sim, BUILTIN);
	fixture_free(fixture);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(clients_follow_the_users_items),
		cmocka_unit_test(a_password_shows_only_the_character_being_chosen),
		cmocka_unit_test(a_number_beyond_its_limits_is_not_sent),
		cmocka_unit_test(an_ipv6_address_is_edited_in_full),
		cmocka_unit_test(a_client_cannot_keep_the_user_in_its_menu),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
