/* What --check and `why` say of things that are accepted, but cannot show. */
#include <stdlib.h>
#include <string.h>

#include "board/screens.h"
#include "config/section.h"
#include "proto/base/alloc.h"
#include "tests/board/simulation.h"

#define NATIVE "[display]\nmodel = amc2004a\ndevice = /dev/i2c-1\n"
#define BACKPACK "[display]\nmodel = mc20805a\ndevice = /dev/i2c-1\n"
#define BIG "[screen a]\nrow1 = {{ 12 | big }}\n"

/* expected is a part of the text, or NULL if there must be none. */
static void assert_says(const char *input, struct strbuf *text, const char *expected)
{
	if (expected ? !strstr(strbuf_text(text), expected) : text->length > 0)
		fail_msg("for:\n%s\nexpected: %s\nbut got: %s", input,
			 expected ? expected : "nothing", strbuf_text(text));
	strbuf_free(text);
}

static void the_notes_name_the_line_and_the_reason(void **state)
{
	static const char *const cases[][2] = {
		{ NATIVE, NULL },
		{ NATIVE "Backlight_When = now().hour >= 7",
		  "note: test:4: Backlight_When has no effect: nothing can switch or dim this "
		  "panel's "
		  "light; add a dimmer" },
		{ NATIVE "brightness = 0", "test:4: brightness has no effect: nothing can dim" },
		{ NATIVE "brightness = 0\nbacklight_when = false\ndimmer = /sys/class/leds/a",
		  NULL },
		{ "[display]\ninterface = pcf8574",
		  "test:2: interface has no effect: without a device" },
		{ "[screen a]\n[screen b]\ncolor = red", "test:3: color has no effect" },
		{ "[display]\nlight_chip = pca9633\n[screen a]\ncolor = red", NULL },
		{ "[server]\nallow = 10.0.0.0/8", "test:2: allow has no effect" },
		{ "[server]\nallow = 10.0.0.0/8\nlisten = *", NULL },
		{ "[server]\nlisten = off\nremote_actions = yes", "remote_actions has no effect" },
		{ "[server]\nremote_actions = yes", NULL },
#if LCDMUX_WITH_WEB
		{ "[server]\nlisten = off\nremote_actions = yes\nallow = 10.0.0.0/8\n[web]\nlisten "
		  "= *",
		  NULL },
#endif
		{ "[mqtt]\nhost = a\nname = Hall", NULL },
		{ "[mqtt]\nhost = a\nname = Hall\ndiscovery = no", "test:3: name has no effect" },
		{ "[button a]\nplate = up", "test:2: plate has no effect" },
		{ "[action a]\ncommand = next\nlabel = A\n[action b]\ncommand = next\nconfirm = "
		  "yes\n"
		  "[menu m]\nitems = a",
		  "note: test:6: confirm has no effect" },
		{ "[action a]\ncommand = next\n[action b]\ncommand = next\nconfirm = yes\n"
		  "[menu m]\nitems = b",
		  NULL },
		{ BIG "row2 = Hall", "note: test:1: screen a: `big` in row 1 covers row 2" },
		{ BIG "row2 = {{ 50 | bar(0, 100) }}", "covers row 2" },
		{ BIG "row2 = {{ 34 | big }}", "covers row 2" },
		{ BIG "row3 = Hall", NULL },
		{ BIG "row2 = {{ fill }}°C", NULL },
		{ "[screen a]\nrow1 = {{ var.t | round | big }}\nrow2 = Hall", "covers row 2" },
		{ "[screen a]\nrow1 = Hall{{ fill }}{{ 12 | big }}\nrow2 = inside", NULL },
		{ "[screen a]\nrows = \"\"\"\na\n{{ 1 | big }}\nb\n\"\"\"",
		  "in row 2 covers row 3" },
		{ "[screen a]\nrow4 = {{ 1 | big }}\nrow5 = a", "in row 4 loses its lower half" },
		{ "[display]\nsize = 16x1\n" BIG, "in row 1 loses its lower half" },
#if LCDMUX_WITH_OLED
		{ "[display]\nmodel = ssd1306\n" BIG "row2 = Hall", "covers row 2" },
#endif
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		struct simulation *sim = simulation_new(cases[i][0]);
		struct strbuf notes = { 0 };

		config_hints(sim->config, &notes);
		assert_says(cases[i][0], &notes, cases[i][1]);
		simulation_free(sim);
	}
}

/* The first key of a service's section, such as `host` or `listen`, switches the service on. */
static void no_key_of_a_service_that_is_off_passes_in_silence(void **state)
{
	(void)state;
	for (const struct section *const *each = config_sections(); *each; each++) {
		const struct section *section = *each;

		if (!section->keys || section->limit || !section->size || section == &words_section)
			continue;
		for (const struct key *key = section->keys + 1; key->name; key++) {
			char *text =
				xasprintf("[%s]\n%s = %s", section->name, key->name, key->example);
			struct mistakes mistakes = { 0 };
			struct strbuf notes = { 0 };
			struct config *config =
				config_parse(&(struct config_text){ "f", text, strlen(text) }, 1,
					     NULL, &mistakes);

			if (config) {
				config_hints(config, &notes);
				assert_says(text, &notes, " has no effect: ");
			}
			config_free(config);
			mistakes_free(&mistakes);
			free(text);
		}
	}
}

static void saved_pages_add_their_notes_to_those_of_the_files(void **state)
{
	static const char pages[] = "[screen b]\ncolor = red\n";
	struct simulation *sim = simulation_new(BIG "row2 = Hall");
	struct mistakes mistakes = { 0 };
	struct strbuf notes = { 0 };
	struct config *extended = config_extend(
		sim->config, &(struct config_text){ PAGES_FILE, pages, strlen(pages) }, &mistakes);

	(void)state;
	config_hints(extended, &notes);
	assert_says(pages, &notes, "below it\nnote: pages.conf:2: color has no effect");
	config_free(extended);
	simulation_free(sim);
}

static void why_tells_the_truth_about_the_light(void **state)
{
	static const struct {
		const char *config, *line, *expected;
	} cases[] = {
		{ NATIVE, "power on", NULL },
		{ NATIVE "backlight_when = false", "power on", "backlight_when has no effect" },
		{ NATIVE "backlight_timeout = 1s", "power on", "backlight_timeout has no effect" },
		{ NATIVE "brightness = 0", "power on", "brightness 0 has no effect" },
		{ BACKPACK, "brightness 0", "brightness 0 has no effect" },
		{ BACKPACK, "color red", "color has no effect" },
		{ BACKPACK, "screen a color=red", "color has no effect" },
		{ BACKPACK "backlight_when = false", "power on", "the light is off" },
		{ NATIVE "dimmer = /sys/class/leds/a", "brightness 0", "the light is off" },
		{ NATIVE "light_chip = pca9633", "color red\nbrightness 5", NULL },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		struct simulation *sim = simulation_new(cases[i].config);
		struct strbuf all = { 0 }, rest = { 0 };

		send_lines(sim, "set a 1 Text");
		send_lines(sim, cases[i].line);

		struct board *dry_run = board_dry_run(sim->board, sim->now, NULL);
		struct evaluation evaluation = board_evaluation(dry_run, sim->now);

		board_explain(dry_run, screens_find(board_status(dry_run).screens, "a"),
			      &evaluation, &all);
		strbuf_puts(&rest, all.data + strlen("screen a is showing\n"));
		assert_false(strstr(all.data, "no effect") && strstr(all.data, "is off"));
		assert_says(cases[i].config, &rest, cases[i].expected);
		strbuf_free(&all);
		board_free_dry_run(dry_run);
		simulation_free(sim);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_notes_name_the_line_and_the_reason),
		cmocka_unit_test(no_key_of_a_service_that_is_off_passes_in_silence),
		cmocka_unit_test(saved_pages_add_their_notes_to_those_of_the_files),
		cmocka_unit_test(why_tells_the_truth_about_the_light),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
