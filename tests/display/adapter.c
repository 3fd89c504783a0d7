/* I2C adapters as they are: limited, and each with its own way of failing. */
#include <errno.h>
#include <linux/i2c.h>
#include <stdio.h>

#include "tests/display/model/fixture.h"

static const struct setup native = { .model = "amc2004a" };
static const struct setup on_i2c[] = {
	{ .model = "amc2004a" },
	{ .model = "amc2004a", .khz = 400 },
	{ .model = "wh2004a2", .khz = 400 },
	{ .model = "hd44780", .cols = 20, .rows = 4 },
	{ .model = "hd44780", .cols = 20, .rows = 4, .khz = 400 },
};

static void show_and_heal_some_frames(void)
{
	struct frame frame = frame_of("");
	uint64_t seed = 1;

	for (int i = 0; i < 10; i++) {
		change_at_random(&frame, &seed);
		show(&frame);
	}
	lcd_scramble(&seed);
	heal(&frame);
	assert_no_faults();
	assert_int_equal(machine.opens, 1);
}

static void smbus_alone_is_enough(void **state)
{
	const unsigned long bytes = I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_BYTE_DATA;
	const unsigned long functions[] = {
		bytes,
		bytes | I2C_FUNC_SMBUS_WORD_DATA | I2C_FUNC_SMBUS_BLOCK_DATA, /* piix4 */
		bytes | I2C_FUNC_SMBUS_WORD_DATA | I2C_FUNC_SMBUS_I2C_BLOCK,  /* i801 */
		I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_I2C_BLOCK,
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(on_i2c); i++)
		for (size_t kind = 0; kind < ARRAY_LEN(functions); kind++) {
			fixture_start(on_i2c[i]);
			machine.i2c.functions = functions[kind];
			show_and_heal_some_frames();
		}
}

static void limits_are_discovered_without_a_fault(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(on_i2c); i++)
		for (int length = 2; length <= 33; length++) {
			fixture_start(on_i2c[i]);
			machine.i2c.max_length = length;
			machine.i2c.max_messages = length % 3 ? 1 : 42;
			machine.i2c.limit_error = length % 2 ? EINVAL : EOPNOTSUPP;
			show_and_heal_some_frames();
		}
}

static void single_bytes_do_for_a_backpack_but_not_a_native_module(void **state)
{
	(void)state;
	fixture_start((struct setup){ .model = "mc20805a" });
	machine.i2c.max_length = 1;
	show_and_heal_some_frames();

	fixture_start(native);
	struct frame frame = frame_of("text");

	machine.i2c.max_length = 1;
	assert_show_fails(&frame,
			  "cannot make the transfers that the chip at 0x3c needs; use another");
	machine.i2c.max_length = 32;
	machine.i2c.functions = I2C_FUNC_SMBUS_BYTE;
	assert_show_fails(&frame, "cannot make the transfers");
}

struct failure {
	int cause;
	const char *advice;
};

static void every_failed_transfer_is_explained_and_recovered_from(void **state)
{
	static const struct failure failures[] = {
		{ ENXIO, "no answer from 0x3c on /dev/i2c-900; check the module's power" },
		{ EREMOTEIO, "no answer from 0x3c" },
		{ EIO, "no answer from 0x3c" },
		{ ETIMEDOUT, "nothing holds SDA or SCL low" },
		{ EAGAIN, "another master" },
		{ EBUSY, "another master" },
		{ ENODEV, "has gone; plug it in again" },
		{ EPROTO, "failed: Protocol error; the kernel's log" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(failures); i++) {
		fixture_start(native);
		struct frame first = frame_of("*A first"), second = frame_of("*A second");

		show(&first);
		machine.i2c.nack_error = failures[i].cause;
		machine.i2c.nacks = 1;
		assert_show_fails(&second, failures[i].advice);
		lcd_power_on();
		show(&second);
		assert_no_faults();
	}
}

static void every_failed_open_is_explained(void **state)
{
	static const struct failure failures[] = {
		{ ENOENT, "/dev/i2c-900 does not exist; enable I2C (dtparam=i2c_arm=on" },
		{ EACCES, "no permission to use /dev/i2c-900; give it to the group i2c" },
		{ EPERM, "no permission" },
		{ ENXIO, "load its driver" },
	};

	(void)state;
	fixture_start(native);
	struct frame frame = frame_of("text");

	for (size_t i = 0; i < ARRAY_LEN(failures); i++) {
		machine.open_error = failures[i].cause;
		assert_show_fails(&frame, failures[i].advice);
	}
	machine.open_error = 0;
	machine.i2c.bound_address = 0x3c;
	assert_show_fails(&frame, "a kernel driver is bound to 0x3c on /dev/i2c-900; remove");
	assert_int_equal(machine.i2c.calls, 0);

	snprintf(settings.device, sizeof(settings.device), "/dev/null");
	fixture_restart_panel();
	assert_show_fails(&frame, "/dev/null is not an I2C adapter");
}

static int bytes_for_a_word(int khz, bool tells_clock)
{
	fixture_start((struct setup){ .model = "amc2004a", .khz = khz });
	machine.i2c.tells_clock = tells_clock;
	settings.bus_hz = 0;
	fixture_restart_panel();
	struct frame blank = frame_of(""), word = frame_of("word");

	show(&blank);
	machine.i2c.bytes = 0;
	show(&word);
	assert_no_faults();
	return machine.i2c.bytes;
}

static void the_clock_is_the_kernels_or_else_the_fastest(void **state)
{
	enum { AS_A_BURST = 2 + 1 + 4, AS_MESSAGES = 2 + 2 * 4 };

	(void)state;
	assert_int_equal(bytes_for_a_word(100, true), AS_A_BURST);
	assert_int_equal(bytes_for_a_word(100, false), AS_MESSAGES);
	assert_int_equal(bytes_for_a_word(400, false), AS_MESSAGES);
	assert_int_equal(bytes_for_a_word(1000, true), AS_MESSAGES);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		fixture_test(smbus_alone_is_enough),
		fixture_test(limits_are_discovered_without_a_fault),
		fixture_test(single_bytes_do_for_a_backpack_but_not_a_native_module),
		fixture_test(every_failed_transfer_is_explained_and_recovered_from),
		fixture_test(every_failed_open_is_explained),
		fixture_test(the_clock_is_the_kernels_or_else_the_fastest),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
