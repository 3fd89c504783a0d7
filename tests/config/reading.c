#include <stdlib.h>
#include <string.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "services/mqtt/settings.h"
#include "tests/unit.h"
#if LCDMUX_WITH_LCDPROC
#include "services/lcdproc/settings.h"
#endif
#if LCDMUX_WITH_WEB
#include "services/web/settings.h"
#endif

static struct config *try_parse(const char *text, struct mistakes *mistakes)
{
	return config_parse(&(struct config_text){ "f", text, strlen(text) }, 1, NULL, mistakes);
}

static struct config *parse(const char *text)
{
	struct mistakes mistakes = { 0 };
	struct config *config = try_parse(text, &mistakes);

	mistakes_report(&mistakes);
	return allocated(config);
}

static void an_empty_file_gives_the_defaults(void **state)
{
	struct config *config = parse("");

	(void)state;
	assert_int_equal(config->panel.interface, INTERFACE_VIRTUAL);
	assert_true(config->board.display.cols == 20 && config->board.display.rows == 4);
	assert_true(config->max_fps == 10 && config->board.scroll_step == 350);
	assert_true(config->panel.heal == 30 * SECOND && config->board.saver == NEVER);
	assert_int_equal(config->server.listen.count, 2);
	assert_string_equal(address_format(&config->server.listen.addresses[1]).text, "[::1]:4478");
	assert_null(mqtt_settings(config)->host);
	assert_true(mqtt_settings(config)->discovery && mqtt_settings(config)->port == 1883);
#if LCDMUX_WITH_LCDPROC
	assert_int_equal(lcdproc_settings(config)->listen.count, 0);
#endif
#if LCDMUX_WITH_WEB
	assert_int_equal(web_settings(config)->listen.count, 0);
#endif
	config_free(config);
}

static void comments_and_quotes_follow_the_kind_of_value(void **state)
{
	struct config *config = parse("; top\n"
				      " [ MQTT ] # broker\n"
				      "HOST=b.local ; why\n"
				      "tls = Yes\n"
				      "name = Bob's LCD # it's his\n"
				      "username = \" u \" # quoted\n"
				      "password = a #b ;c\n"
				      "group = a/b ,c,\n"
				      "[screen s]\n"
				      "when = all == 'a #b' # really\n"
				      "row1 = No. #1 ; {{ all }}\n"
				      "Row2 = \"  {{ all | default(\"x\") }} \" # padded\n"
				      "row3 = \"a\" and \"b\"\n"
				      "row4 =\n"
				      "[source all]\n"
				      "topic = # # everything\n");
	const struct screen_spec *screen = config->board.screens;

	(void)state;
	assert_string_equal(mqtt_settings(config)->host, "b.local");
	assert_int_equal(mqtt_settings(config)->port, 8883);
	assert_string_equal(mqtt_settings(config)->name, "Bob's LCD");
	assert_string_equal(mqtt_settings(config)->username, " u ");
	assert_string_equal(mqtt_settings(config)->password, "a #b ;c");
	assert_int_equal(mqtt_settings(config)->groups.count, 2);
	assert_string_equal(screen->when, "all == 'a #b'");
	assert_string_equal(screen->rows[0], "No. #1 ; {{ all }}");
	assert_string_equal(screen->rows[1], "  {{ all | default(\"x\") }} ");
	assert_string_equal(screen->rows[2], "\"a\" and \"b\"");
	assert_string_equal(config->board.sources[0].address, "#");
	config_free(config);
}

static void a_colour_in_a_list_or_a_command_is_no_comment(void **state)
{
	struct config *config = parse("[action a]\n"
				      "options = #ff0000, #00FF00, #0000ff #ffffff is too bright\n"
				      "command = color {{ value }}\n"
				      "[action b]\ncommand = color #ff8000 # amber\n"
				      "[action c]\ncommand = next #facade\n");
	const struct action_spec *actions = config->board.actions;

	(void)state;
	assert_int_equal(actions[0].option_count, 3);
	assert_string_equal(actions[0].options[2], "#0000ff");
	assert_string_equal(actions[1].command, "color #ff8000");
	assert_string_equal(actions[2].command, "next");
	config_free(config);
}

static void each_mistake_has_its_line_and_advice(void **state)
{
	static const char *const cases[][2] = {
		{ "[screen a]\ndwel = 1", "f:2: unknown key \"dwel\"; did you mean \"dwell\"?" },
		{ "[dispaly]\nsize = 1",
		  "f:1: unknown section [dispaly]; did you mean [display]?" },
		{ "[server]\nhost = a", "f:2: unknown key \"host\" in [server]; it belongs under" },
		{ "[mqtt]\nport = 1\n[MQTT]\nPort = 2", "f:4: \"port\" is repeated, after f:2" },
		{ "[screen a]\n[screen a]", "f:2: \"a\" is repeated" },
		{ "[screen a]\nrow1 = a\nrow01 = b", "f:3: \"row1\" is repeated" },
		{ "[screen a]\nrow33 = x", "f:2: unknown key \"row33\"; use row1 up to the limit" },
		{ "[screen]", "f:1: this section needs a name" },
		{ "[mqtt x]", "f:1: this section takes no name" },
		{ "[display\nsize = 1", "f:1: the \"]\" is missing" },
		{ "model = hd44780", "f:1: \"model\" is in no section" },
		{ "[mqtt]\nhost: a", "f:2: this is no key" },
		{ "[mqtt]\nhost =", "f:2: host has no value" },
		{ "[mqtt]\nhost = mqtt://u:p@b", "f:2: host: this is more than a host" },
		{ "[mqtt]\nbase = a/#", "f:2: base: \"a/#\" cannot start a topic" },
		{ "[mqtt]\nkeepalive = 4s", "f:2: keepalive: \"4s\" is out of range" },
		{ "[mqtt]\npassword = x", "f:2: a password needs a username" },
		{ "[source sys]\ntopic = a", "f:1: " },
		{ "[source a]", "f:1: [source a] has no topic" },
		{ "[source a]\ntopic = a/#/b", "f:2: topic: \"a/#/b\" is not a topic" },
		{ "[screen a]\nrow1 = {{ kitchen }}", "f:2: row1: " },
		{ "[display]\ndevice = /dev/i2c-1", "f:2: " },
		{ "[display]\nmodel = amc2004\ndevice = /dev/i2c-1", "f:2: model: " },
		{ "[display]\naddress = 0x78", "f:2: address: " },
		{ "[display]\nmax_fps = 0", "f:2: max_fps: " },
		{ "[server]\nlisten = pi.local:1",
		  "f:2: listen: \"pi.local:1\" is not an address" },
		{ "[server]\nlisten = 0.0.0.0:4478", "f:2: listening beyond loopback" },
#if LCDMUX_WITH_WEB
		{ "[web]\nlisten = [::]:80", "f:2: listening beyond loopback" },
#endif
#if LCDMUX_WITH_LCDPROC
		{ "[lcdproc]\nlisten = *", "f:2: LCDproc's protocol has no token" },
#endif
		{ "[server]\nallow = 10.0.0.0/33", "f:2: allow: the prefix length" },
		{ "[server]\ntoken_file = /no/such", "f:2: token_file: cannot read the file" },
		{ "[button b]\ngpio = /dev/gpiochip0:1\npress = nxet", "f:3: press: \"nxet\"" },
		{ "[button b]\ngpio = /dev/gpiochip0:1\npress = quit",
		  "f:3: press: \"quit\" needs" },
		{ "[glyph g]\npixels = ..#..", "f:2: pixels: " },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		struct mistakes mistakes = { 0 };

		assert_null(try_parse(cases[i][0], &mistakes));
		if (mistakes.count != 1 || !strchr(mistakes.items[0].text, ';') ||
		    strncmp(mistakes.items[0].text, cases[i][1], strlen(cases[i][1])) != 0) {
			mistakes_report(&mistakes);
			fail_msg("expected only: %s", cases[i][1]);
		}
		mistakes_free(&mistakes);
	}
}

/* The first mistake of a text that must have one, for free(). */
static char *first_mistake(const char *text)
{
	struct mistakes mistakes = { 0 };

	assert_null(try_parse(text, &mistakes));

	char *first = xstrdup(mistakes.items[0].text);

	mistakes_free(&mistakes);
	return first;
}

static void a_word_from_elsewhere_leads_to_the_key_of_this_section(void **state)
{
	static const char *const cases[][2] = {
		{ "[source a]\nvalue = {{ value_json.a }}\ntopic = a", "\"value_template\"?" },
		{ "[source a]\nwhen = payload.id == 1\ntopic = a", "\"match\"?" },
		{ "[source a]\nTimeout = 60\ntopic = a", "\"stale\"?" },
		{ "[source a]\nexpire_after = 60\ntopic = a", "\"stale\"?" },
		{ "[screen a]\nmatch = true", "\"when\"?" },
		{ "[screen a]\ntemplate = a", "\"rows\"?" },
		{ "[screen a]\ntimeout = 5s", "\"dwell\"?" },
		{ "[display]\nwhen = true", "\"backlight_when\"?" },
		{ "[display]\ntimeout = 5m", "\"backlight_timeout\"?" },
		{ "[server]\nport = 1", "\"listen\"?" },
		{ "[server]\ntoken = a", "\"token_file\"?" },
		{ "[mqtt]\ntopic = a", "\"base\"?" },
		{ "[action a]\ntopic = a\ncommand = next", "\"publish\"?" },
		{ "[button a]\ncommand = next\ngpio = /dev/gpiochip0:1", "\"press\"?" },
		{ "[mqtt]\nlabel = a", "it belongs under [source NAME] or [action NAME] or [menu" },
		{ "[mqtt]\nFrobnicate = a", "unknown key \"Frobnicate\" in [mqtt]" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		char *mistake = first_mistake(cases[i][0]);

		if (!strstr(mistake, cases[i][1]))
			fail_msg("%s lacks %s", mistake, cases[i][1]);
		free(mistake);
	}
}

/* Takes over text, which is faulty, and has "4dor" in a secret. */
static void assert_secret_is_kept(char *text)
{
	struct mistakes mistakes = { 0 };

	assert_null(try_parse(text, &mistakes));
	for (size_t i = 0; i < mistakes.count; i++)
		if (strstr(mistakes.items[i].text, "4dor"))
			fail_msg("%s", mistakes.items[i].text);
	mistakes_free(&mistakes);
	free(text);
}

static void no_mistake_quotes_a_misplaced_secret(void **state)
{
	static const char *const secrets[] = { "Tr0ub4dor-3", "/Tr0ub4dor/3==", "Tr0ub4dor=3",
					       "\"Tr0ub4dor 3\"", "'Tr0ub4dor'" };
	int file_keys = 0;

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(secrets); i++) {
		for (const struct section *const *each = config_sections(); *each; each++) {
			for (const struct key *key = (*each)->keys; key && key->name; key++) {
				if (!strstr(key->name, "_file") || key->parse == assign_path)
					continue;
				file_keys++;
				assert_secret_is_kept(xasprintf("[%s]\n%s = %s", (*each)->name,
								key->name, secrets[i]));
			}
		}
		assert_secret_is_kept(xstrdup(secrets[i]));
		assert_secret_is_kept(xasprintf("[mqtt]\npassword %s", secrets[i]));
		assert_secret_is_kept(xasprintf("[mqtt]\npassword: %s", secrets[i]));
		assert_secret_is_kept(xasprintf("[mqtt]\npassword =\n%s", secrets[i]));
		assert_secret_is_kept(xasprintf("[server]\ntoken = %s", secrets[i]));
		assert_secret_is_kept(xasprintf("[mqtt]\nhost = mqtt://a:%s@b", secrets[i]));
		assert_secret_is_kept(
			xasprintf("[homeassistant]\nurl = http://a:%s@b", secrets[i]));
	}
	assert_true(file_keys > 0);
}

static void all_mistakes_come_together_and_in_order(void **state)
{
	struct mistakes mistakes = { 0 };

	(void)state;
	assert_null(try_parse("[server]\nlisten = *\nx = 1\n[nope]\ny\n[source s]\nstale = x",
			      &mistakes));
	assert_int_equal(mistakes.count, 6);
	for (size_t i = 0; i < mistakes.count; i++)
		assert_int_equal(mistakes.items[i].line, i + 2);
	mistakes_free(&mistakes);
}

static bool admits(const char *network_text, const char *peer)
{
	struct network network;
	union address address;
	struct error error;

	assert_true(network_parse(network_text, &network, &error));
	assert_true(address_parse(peer, 1, &address, &error));
	return network_contains(&network, &address);
}

static void networks_match_by_prefix_in_both_families(void **state)
{
	(void)state;
	assert_true(admits("192.168.1.0/24", "192.168.1.255"));
	assert_true(admits("192.168.1.7/23", "[::ffff:192.168.0.1]:5"));
	assert_false(admits("192.168.1.0/24", "192.168.2.1"));
	assert_false(admits("192.168.1.5", "192.168.1.4"));
	assert_true(admits("0.0.0.0/0", "10.1.2.3"));
	assert_false(admits("0.0.0.0/0", "fd00::1"));
	assert_true(admits("fd00::/8", "[fdab::1]"));
	assert_false(admits("fd00::/8", "fe80::1"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_empty_file_gives_the_defaults),
		cmocka_unit_test(comments_and_quotes_follow_the_kind_of_value),
		cmocka_unit_test(a_colour_in_a_list_or_a_command_is_no_comment),
		cmocka_unit_test(each_mistake_has_its_line_and_advice),
		cmocka_unit_test(a_word_from_elsewhere_leads_to_the_key_of_this_section),
		cmocka_unit_test(no_mistake_quotes_a_misplaced_secret),
		cmocka_unit_test(all_mistakes_come_together_and_in_order),
		cmocka_unit_test(networks_match_by_prefix_in_both_families),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
