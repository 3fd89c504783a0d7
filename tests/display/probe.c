/* The two aids for setting up: --probe and --test-pattern. */
#include <errno.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "display/lock.h"
#include "display/pattern.h"
#include "display/probe.h"
#include "hw/i2c.h"
#include "tests/display/model/fixture.h"

static char output[4096];

static bool probe(void)
{
	FILE *out = fmemopen(output, sizeof(output), "w");
	bool found = panel_probe(&settings, out);

	fclose(out);
	return found;
}

static void probing_only_knocks_at_display_addresses(void **state)
{
	(void)state;
	fixture_start((struct setup){ .model = "amc2004a" });
	assert_true(probe());
	assert_contains(output,
			"model = rw1063\nsize = 20x4\ndevice = /dev/i2c-900\naddress = 0x3c\n");
	assert_int_equal(machine.i2c.bytes, 0);
	assert_int_equal(machine.i2c.reads, 0);
	for (int address = 0; address < 128; address++)
		assert_int_equal(machine.i2c.addressed[address],
				 address / 8 == 0x20 / 8 || address / 8 == 0x38 / 8);
}

static void a_backpack_is_found_without_the_quick_command(void **state)
{
	(void)state;
	fixture_start((struct setup){ .model = "mc20805a" });
	machine.i2c.functions = I2C_FUNC_I2C;
	assert_true(probe());
	assert_contains(output, "model = hd44780\n");
	assert_contains(output, "address = 0x27\n");
	assert_int_equal(machine.i2c.bytes, 0);
}

static void further_finds_are_comments(void **state)
{
	(void)state;
	fixture_start((struct setup){ .model = "mc20805a" });
	machine.i2c.other_device[0x3c] = true;
	assert_true(probe());
	assert_contains(output, "\naddress = 0x27\n");
	assert_contains(output, "\n# [display]\n");
	assert_contains(output, "\n# model = rw1063\n# size = 20x4\n# device = /dev/i2c-900\n"
				"# address = 0x3c\n");
}

static void a_display_in_use_gives_way_to_a_free_one_unless_it_is_configured(void **state)
{
	struct error error;

	(void)state;
	fixture_start((struct setup){ .model = "mc20805a" });
	snprintf(settings.device, sizeof(settings.device), "/dev/i2c-9%d", getpid());
	machine.i2c.other_device[0x3f] = true;

	int lock = panel_lock(&settings, &error);

	assert_true(probe());
	assert_contains(output, "\naddress = 0x27\n");
	assert_null(strstr(output, "in use"));

	settings.address = 0x20;
	assert_true(probe());
	assert_contains(output, "0x27 answers. It is in use");
	assert_contains(output, "\n# address = 0x27\n");
	assert_contains(output, "\naddress = 0x3f\n");

	machine.i2c.other_device[0x3f] = false;
	assert_true(probe());
	assert_contains(output, "\naddress = 0x27\n");
	close(lock);
}

static void a_doubtful_address_is_only_a_comment(void **state)
{
	static const int doubtful[] = { 0x20, 0x23, 0x38, 0x3a };

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(doubtful); i++) {
		fixture_start((struct setup){ .model = "amc2004a" });
		machine.i2c.other_device[doubtful[i]] = true;
		assert_true(probe());
		assert_contains(output, "\naddress = 0x3c\n");

		machine.i2c.address = 0;
		assert_true(probe());
		assert_contains(output, "relay board; use this only if you are sure");
		for (const char *line = output; *line; line = strchr(line, '\n') + 1)
			assert_true(*line == '#' || *line == '\n');
	}
}

static void the_adapters_of_video_outputs_are_known_by_name(void **state)
{
	static const char *const video[] = { "fef04500.i2c", "107d508200.i2c", "i915 gmbus dpb",
					     "bcm2835 (i2c@7e805000)", "DesignWare HDMI" };
	static const char *const others[] = { "bcm2835 (i2c@7e804000)", "mv64xxx_i2c adapter",
					      "Synopsys DesignWare I2C adapter", NULL };

	(void)state;
	fixture_start((struct setup){ .model = "amc2004a" });
	for (size_t i = 0; i < ARRAY_LEN(others); i++) {
		machine.i2c.name = others[i];
		assert_false(i2c_leads_to_monitor(settings.device));
	}
	for (size_t i = 0; i < ARRAY_LEN(video); i++) {
		machine.i2c.name = video[i];
		assert_true(i2c_leads_to_monitor(settings.device));
	}
	assert_true(probe()); /* a bus that is asked for by name is probed all the same */
	assert_false(panel_probe(NULL, stdout));
	assert_int_equal(machine.i2c.calls, 16);
}

static void lights_are_looked_for_only_beside_their_display_and_never_at_0x30(void **state)
{
	(void)state;
	for (int address = 0x3d; address <= 0x3e; address++) {
		struct probe_results results = { .count = 0 };

		fixture_start((struct setup){ .model = "amc2004a" });
		machine.i2c.address = address;
		machine.i2c.other_device[0x23] = machine.i2c.other_device[0x60] = true;
		probe_find(settings.device, NULL, &results);
		assert_int_equal(results.count, 2);
		assert_int_equal(results.candidates[0].address, address);
		assert_int_equal(results.candidates[0].light_address, address == 0x3e ? 0x60 : 0);
		assert_true(results.candidates[1].doubtful);
		assert_int_equal(machine.i2c.addressed[0x60], address == 0x3e);
		assert_false(machine.i2c.addressed[0x30]);
		assert_int_equal(machine.i2c.bytes + machine.i2c.reads, 0);
		strbuf_free(&results.notes);
	}
}

static void a_crowd_of_doubtful_addresses_does_not_hide_a_display(void **state)
{
	struct probe_results results = { .count = 0 };

	(void)state;
	fixture_start((struct setup){ .model = "amc2004a" });
	for (int address = 0x20; address < 0x27; address++)
		machine.i2c.other_device[address] = true;
	for (int bus = 0; bus < 10; bus++)
		probe_find(settings.device, NULL, &results);
	assert_int_equal(results.count, MAX_CANDIDATES);
	for (size_t i = 0; i < MAX_CANDIDATES; i++)
		assert_int_equal(results.candidates[i].doubtful, i >= 10);
}

static void assert_configures(const struct appearance *module, const char *size, int address)
{
	struct panel_settings tried = { .device = "/dev/i2c-900", .address = address };
	struct error error;
	const char *key;

	assert_true(panel_parse_model(module->model, &tried, &error));
	assert_true(!module->interface || panel_parse_interface(module->interface, &tried, &error));
	assert_true(!size || panel_parse_size(size, &tried, &error));
	if (!panel_settings_complete(&tried, &key, &error))
		fail_msg("%s: %s", module->looks, error.text);
}

static void every_appearance_is_a_valid_configuration(void **state)
{
	const struct appearance *module;

	(void)state;
	for (int address = 0; address < 128; address++) {
		assert_int_equal(probe_appearance(address, 0) != NULL,
				 address / 8 == 0x20 / 8 || address / 8 == 0x38 / 8);
		for (size_t i = 0; (module = probe_appearance(address, i)); i++)
			for (size_t size = 0; size == 0 || module->sizes[size]; size++)
				assert_configures(module, module->sizes[size], address);
	}
}

static void the_pattern_can_be_shown_once_and_stays(void **state)
{
	struct frame pattern;
	struct error error;

	(void)state;
	fixture_start((struct setup){ .model = "mc20805a" });
	snprintf(settings.device, sizeof(settings.device), "/dev/i2c-9%d", getpid());
	machine.i2c.nacks = 1;
	assert_null(pattern_show(&settings, &error));
	assert_contains(error.text, "no answer from 0x27");

	struct shown_pattern *shown = pattern_show(&settings, &error);

	assert_non_null(shown);
	pattern_release(shown);
	pattern_draw(&settings, &pattern);
	assert_glass(&pattern);
}

static void a_bus_that_answers_everything_is_skipped(void **state)
{
	(void)state;
	fixture_start((struct setup){ .model = "amc2004a" });
	for (int address = 0; address < 128; address++)
		machine.i2c.other_device[address] = true;
	assert_false(probe());
	assert_contains(output, "every address answers");
}

static void finding_nothing_says_why(void **state)
{
	(void)state;
	fixture_start((struct setup){ .model = "amc2004a" });
	machine.i2c.bound_address = 0x3c;
	assert_false(probe());
	assert_contains(output, "a kernel driver is bound to 0x3c");
	assert_contains(output, "no display answers");
	assert_int_equal(strstr(output, "pins = dc=24") != NULL, model_named("sh1107") != NULL);
	assert_false(machine.i2c.addressed[0x3c]);

	machine.i2c.max_length = -1; /* not even an empty message */
	assert_false(probe());
	assert_contains(output, "cannot probe without sending data; try address");

	machine.open_error = EACCES;
	assert_false(probe());
	assert_contains(output, "no permission");
	assert_null(strstr(output, "raspi-config"));

	machine.open_error = ENOENT;
	assert_false(probe());
	assert_contains(output, "raspi-config");
}

static void the_pattern_marks_rows_edges_rom_and_glyphs(void **state)
{
	struct frame pattern, other_rom;
	struct strbuf text = { 0 };

	(void)state;
	fixture_start((struct setup){ .model = "amc0802b" });
	settings.rom = ROM_A02;
	pattern_draw(&settings, &other_rom);
	settings.rom = ROM_A00;
	pattern_draw(&settings, &pattern);
	assert_int_equal(pattern.cells[1].code, 0xdf);
	assert_int_equal(other_rom.cells[1].code, 0xb0);
	assert_true(pattern.cells[2].custom);
	pattern_explain(&settings, &text);
	assert_contains(text.data, "|1°▄ABCD>|\n|2°▄EFGH>|\n");
	assert_contains(text.data, "rom = a02");
	strbuf_free(&text);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		fixture_test(probing_only_knocks_at_display_addresses),
		fixture_test(a_backpack_is_found_without_the_quick_command),
		fixture_test(further_finds_are_comments),
		fixture_test(a_display_in_use_gives_way_to_a_free_one_unless_it_is_configured),
		fixture_test(a_doubtful_address_is_only_a_comment),
		fixture_test(the_adapters_of_video_outputs_are_known_by_name),
		fixture_test(lights_are_looked_for_only_beside_their_display_and_never_at_0x30),
		fixture_test(a_crowd_of_doubtful_addresses_does_not_hide_a_display),
		fixture_test(every_appearance_is_a_valid_configuration),
		fixture_test(the_pattern_can_be_shown_once_and_stays),
		fixture_test(a_bus_that_answers_everything_is_skipped),
		fixture_test(finding_nothing_says_why),
		fixture_test(the_pattern_marks_rows_edges_rom_and_glyphs),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
