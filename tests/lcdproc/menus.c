/* What a client's menu looks like, and what LCDd cannot be asked about. */
#include "tests/lcdproc/visit.h"

/* u, d, e and b are up, down, enter and back. */
static void press(struct visit *visit, const char *letters)
{
	static const enum navigation_key keys[] = { ['u'] = NAVIGATE_UP,
						    ['d'] = NAVIGATE_DOWN,
						    ['e'] = NAVIGATE_ENTER,
						    ['b'] = NAVIGATE_BACK };

	for (; *letters; letters++)
		board_key(visit->home->board, keys[(unsigned char)*letters], visit->home->now);
	touch(visit->home);
}

static struct visit *visit_with(const char *config, const char *item)
{
	struct visit *visit = visit_new(config);

	tell(&visit->one, "client_set -name One\nmenu_add_item {} %s", item);
	return visit;
}

static void clients_follow_the_users_items(void **state)
{
	struct visit *visit = visit_with(
		PANEL_16X2 "[action own]\ncommand = next\n[menu main]\nitems = own\n", "r ring");

	(void)state;
	press(visit, "ed");
	assert_shows(visit->home, " own|>One");
	tell(&visit->one, "menu_set_item {} r -text \"{{ 1 }}\" -strings {Eco\\tWarm}");
	press(visit, "ee");
	assert_shows(visit->home, ">{{ 1 }}    Warm");
	tell(&visit->one, "menu_del_item {} r");
	assert_shows(visit->home, ">own");
	visit_free(visit);
}

static void a_password_shows_only_the_character_being_chosen(void **state)
{
	struct visit *visit = visit_with(PANEL_16X2, "p alpha Code -value ABC -password_char *");

	(void)state;
	press(visit, "ee");
	assert_shows(visit->home, ">Code        ***");
	press(visit, "eeu");
	assert_non_null(strstr(picture(visit->home), "*C*"));
	press(visit, "ee");
	heard(&visit->one);
	press(visit, "e");
	assert_non_null(strstr(heard(&visit->one), "menuevent update p ACC|"));
	visit_free(visit);
}

static void a_number_beyond_its_limits_is_not_sent(void **state)
{
	struct visit *visit = visit_with(PANEL_16X2, "n numeric Count -value 5 -maxvalue 5");

	(void)state;
	tell(&visit->one, "menu_goto n");
	press(visit, "uee");
	assert_non_null(strstr(picture(visit->home), "0 to 5|"));
	assert_string_equal(heard(&visit->one), "");
	visit_free(visit);
}

static void an_ipv6_address_is_edited_in_full(void **state)
{
	struct visit *visit = visit_with(PANEL_16X2, "i ip Host -v6 true -value fe80::9");

	(void)state;
	tell(&visit->one, "menu_goto i");
	for (int digit = 1; digit < 32; digit++)
		press(visit, "e");
	press(visit, "ue");
	assert_non_null(strstr(heard(&visit->one), "menuevent update i fe80:0:0:0:0:0:0:a|"));
	visit_free(visit);
}

static void a_client_cannot_keep_the_user_in_its_menu(void **state)
{
	struct visit *visit = visit_with(PANEL_16X2, "s slider Trap -prev _none_ -next _none_");

	(void)state;
	tell(&visit->one, "menu_goto s");
	press(visit, "be");
	assert_string_equal(heard(&visit->one), "");
	advance(visit->home, 30 * SECOND);
	assert_string_equal(heard(&visit->one), "menuevent leave s");
	assert_shows(visit->home, BUILTIN);
	visit_free(visit);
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
