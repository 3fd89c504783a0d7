/* The two aids for setting up: --probe and --test-pattern. */
#include "display/probe.h"

#include <errno.h>
#include <linux/i2c.h>

#include "display/pattern.h"
#include "tests/display/model/bench.h"

static char output[2048];

static bool probe(void)
{
	FILE *out = fmemopen(output, sizeof(output), "w");
	bool found = panel_probe(settings.device, out);

	fclose(out);
	return found;
}

static void probing_only_knocks_at_display_addresses(void **state)
{
	(void)state;
	bench_start((struct setup){ .model = "amc2004a" });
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
	bench_start((struct setup){ .model = "mc20805a" });
	machine.i2c.functions = I2C_FUNC_I2C;
	assert_true(probe());
	assert_contains(output, "model = hd44780\n");
	assert_contains(output, "address = 0x27\n");
	assert_int_equal(machine.i2c.bytes, 0);
}

static void further_finds_are_comments(void **state)
{
	(void)state;
	bench_start((struct setup){ .model = "mc20805a" });
	machine.i2c.other_device[0x3c] = true;
	assert_true(probe());
	assert_contains(output, "\naddress = 0x27\n");
	assert_contains(output, "\n# [display]\n");
	assert_contains(output, "\n# model = rw1063\n# size = 20x4\n# device = /dev/i2c-900\n"
				"# address = 0x3c\n");
}

static void a_bus_that_answers_everything_is_skipped(void **state)
{
	(void)state;
	bench_start((struct setup){ .model = "amc2004a" });
	for (int address = 0; address < 128; address++)
		machine.i2c.other_device[address] = true;
	assert_false(probe());
	assert_contains(output, "every address answers");
}

static void finding_nothing_says_why(void **state)
{
	(void)state;
	bench_start((struct setup){ .model = "amc2004a" });
	machine.i2c.bound_address = 0x3c;
	assert_false(probe());
	assert_contains(output, "a kernel driver is bound to 0x3c");
	assert_contains(output, "no display answers");
	assert_false(machine.i2c.addressed[0x3c]);

	machine.i2c.max_length = -1; /* not even an empty message */
	assert_false(probe());
	assert_contains(output, "cannot probe without sending data; try address");

	machine.open_error = EACCES;
	assert_false(probe());
	assert_contains(output, "no permission");
}

static void the_pattern_marks_rows_edges_rom_and_glyphs(void **state)
{
	struct frame pattern, other_rom;
	struct strbuf text = { 0 };

	(void)state;
	bench_start((struct setup){ .model = "amc0802b" });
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
		bench_test(probing_only_knocks_at_display_addresses),
		bench_test(a_backpack_is_found_without_the_quick_command),
		bench_test(further_finds_are_comments),
		bench_test(a_bus_that_answers_everything_is_skipped),
		bench_test(finding_nothing_says_why),
		bench_test(the_pattern_marks_rows_edges_rom_and_glyphs),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
