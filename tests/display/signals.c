/* The GPIO and SPI buses, and that the model which judges their signals can object. */
#include <errno.h>

#include "tests/display/model/fixture.h"

static const struct setup parallel = { .model = "mc20805a",
				       .interface = "gpio",
				       .pins = GPIO_4_BIT };
static const struct setup spi = { .model = "wh2004a2", .interface = "spi", .pins = "rs=25" };

static void drive_after(int ns, bool rs, bool e, uint8_t data)
{
	lcd.now += ns;
	lcd_drive((struct lcd_pins){ .rs = rs, .e = e, .data = data });
}

static const char *fault_of_strobe(int set_up_ns, int high_ns, int hold_ns)
{
	fixture_start(parallel);
	fixture_power_cycle();
	drive_after(0, true, false, 'x');
	drive_after(set_up_ns, true, true, 'x');
	drive_after(high_ns, true, false, 'x');
	drive_after(hold_ns, false, false, 0);
	return lcd.faults ? lcd.first_fault : "none";
}

static void the_model_objects_to_hasty_signals(void **state)
{
	(void)state;
	assert_string_equal(fault_of_strobe(59, 450, 20), "RS had not settled when E rose");
	assert_string_equal(fault_of_strobe(60, 449, 20), "E was not high for long enough");
	assert_string_equal(fault_of_strobe(60, 450, 19), "data or RS was not held after E fell");
	assert_string_equal(fault_of_strobe(60, 450, 20), "none");
	lcd_execute(true, 'y');
	assert_string_equal(lcd.first_fault, "an operation came while the controller was busy");
	assert_memory_equal(lcd.ddram, "x ", 2);
}

static void the_wired_data_lines_choose_the_width(void **state)
{
	struct setup wide = parallel;

	(void)state;
	fixture_start(parallel);
	struct frame frame = frame_of("Midas\n*A");

	show(&frame);
	assert_false(lcd.eight_bit);
	assert_string_equal(machine.gpio.request.consumer, "lcdmux");
	assert_no_faults();

	wide.pins = GPIO_8_BIT;
	fixture_start(wide);
	show(&frame);
	assert_true(lcd.eight_bit);
	assert_false(lcd.pins.rw);
	assert_no_faults();
}

static void gpio_failures_are_explained_and_recovered_from(void **state)
{
	struct setup off_the_chip = parallel;

	(void)state;
	fixture_start(parallel);
	struct frame first = frame_of("first"), second = frame_of("second");

	machine.open_error = EACCES;
	assert_show_fails(&first, "the group gpio");
	machine.open_error = 0;
	machine.gpio.request_error = EBUSY;
	assert_show_fails(&first, "a line of /dev/gpiochip900 is in use; gpioinfo");
	machine.gpio.request_error = 0;
	show(&first);
	machine.gpio.io_error = ENODEV;
	assert_show_fails(&second, "/dev/gpiochip900 has gone");
	machine.gpio.io_error = 0;
	show(&second);
	assert_no_faults();

	off_the_chip.pins = "rs=525, e=24, d4=23, d5=17, d6=18, d7=22";
	fixture_start(off_the_chip);
	assert_show_fails(&first, "has no such line");
}

static void spi_failures_are_explained_and_recovered_from(void **state)
{
	(void)state;
	fixture_start(spi);
	struct frame first = frame_of("first"), second = frame_of("second");

	machine.open_error = ENOENT;
	assert_show_fails(&first, "dtparam=spi=on");
	machine.open_error = 0;
	machine.spi.error = EINVAL;
	assert_show_fails(&first, "cannot do SPI mode 3");
	machine.spi.error = 0;
	machine.gpio.request_error = EBUSY;
	assert_show_fails(&first, "a line of /dev/gpiochip0 is in use");
	machine.gpio.request_error = 0;
	show(&first);
	assert_int_equal(machine.spi.hz, settings.bus_hz);
	machine.spi.error = ESHUTDOWN;
	assert_show_fails(&second, "/dev/spidev900.0 has gone");
	machine.spi.error = 0;
	show(&second);
	assert_no_faults();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		fixture_test(the_model_objects_to_hasty_signals),
		fixture_test(the_wired_data_lines_choose_the_width),
		fixture_test(gpio_failures_are_explained_and_recovered_from),
		fixture_test(spi_failures_are_explained_and_recovered_from),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
