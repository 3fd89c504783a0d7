#include "hw/button.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "tests/display/model/fixture.h"

static struct button *button;
static msec now, deadline;
static char events[16]; /* p for each press, L for each long one */

static void start(const char *text, bool high)
{
	struct button_pin pin;
	struct error error;

	machine = (struct machine){ .gpio.input_high = high };
	memset(events, 0, sizeof(events));
	deadline = NEVER;
	assert_true(button_parse_pin(text, &pin, &error));
	button = button_open(&pin, &error);
	assert_non_null(button);
}

static int stop(void **state)
{
	button_close(button);
	button = NULL;
	return fixture_stop(state);
}

static void poll_button(void)
{
	enum button_event event;
	struct error error;

	assert_true(button_poll(button, now, &event, &deadline, &error));
	assert_true(deadline > now);
	if (event != BUTTON_NONE)
		events[strlen(events)] = event == BUTTON_PRESS ? 'p' : 'L';
}

static void hold(bool high, msec duration)
{
	msec end = now + duration;

	machine_set_input(high);
	poll_button();
	while (deadline <= end) {
		now = deadline;
		poll_button();
	}
	now = end;
}

static void bounce_to(bool high, msec duration)
{
	for (int i = 0; i < 4; i++) {
		hold(high, 2);
		hold(!high, 1);
	}
	hold(high, duration);
}

static void a_bouncing_press_counts_once_on_release(void **state)
{
	(void)state;
	start("/dev/gpiochip0:17", true);
	assert_int_equal(machine.gpio.request.offsets[0], 17);
	assert_true(machine.gpio.request.config.flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP);
	bounce_to(false, 100);
	assert_string_equal(events, "");
	bounce_to(true, 100);
	assert_string_equal(events, "p");
	assert_true(deadline == NEVER);
}

static void a_long_press_counts_once_while_held(void **state)
{
	(void)state;
	start("/dev/gpiochip0:17", true);
	bounce_to(false, 900);
	assert_string_equal(events, "L");
	assert_true(deadline == NEVER);
	bounce_to(true, 100);
	assert_string_equal(events, "L");
}

static void glitches_count_for_nothing(void **state)
{
	(void)state;
	start("/dev/gpiochip0:17", true);
	hold(false, 5);
	hold(true, 2000);
	assert_string_equal(events, "");
	hold(false, 500);
	hold(true, 5);
	hold(false, 500);
	assert_string_equal(events, "L");
}

static void a_release_just_before_the_limit_is_a_short_press(void **state)
{
	(void)state;
	start("/dev/gpiochip0:17", true);
	hold(false, 810);
	hold(true, 100);
	assert_string_equal(events, "p");
}

static void a_button_held_at_start_waits_for_a_new_press(void **state)
{
	(void)state;
	start("/dev/gpiochip0:!4", true);
	assert_true(machine.gpio.request.config.flags & GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN);
	hold(false, 100);
	assert_string_equal(events, "");
	hold(true, 100);
	hold(false, 100);
	assert_string_equal(events, "p");
}

static void failures_are_explained(void **state)
{
	enum button_event event;
	struct error error;

	(void)state;
	start("/dev/gpiochip0:17", true);
	assert_null(button_open(&(struct button_pin){ "/dev/gpiochip0", 99, false }, &error));
	assert_contains(error.text, "has no such line");

	hold(false, 1);
	machine.gpio.io_error = ENODEV;
	assert_false(button_poll(button, deadline, &event, &deadline, &error));
	assert_contains(error.text, "/dev/gpiochip0 has gone");

	close(machine.gpio.edge_fd);
	machine.gpio.edge_fd = -1;
	assert_false(button_poll(button, now, &event, &deadline, &error));
	assert_contains(error.text, "/dev/gpiochip0 has gone");
}

static void pins_are_chip_and_line(void **state)
{
	static const char *const bad[] = { "",
					   "17",
					   ":17",
					   "/dev/gpiochip0",
					   "/dev/gpiochip0:",
					   "/dev/gpiochip0:!",
					   "/dev/gpiochip0:-1" };
	struct button_pin pin;
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(bad); i++) {
		assert_false(button_parse_pin(bad[i], &pin, &error));
		assert_contains(error.text, "e.g. /dev/gpiochip0:17");
	}
	assert_true(button_parse_pin("/dev/by-path/usb-0:1:!3", &pin, &error));
	assert_string_equal(pin.chip, "/dev/by-path/usb-0:1");
	assert_int_equal(pin.line, 3);
	assert_true(pin.active_high);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(a_bouncing_press_counts_once_on_release, stop),
		cmocka_unit_test_teardown(a_long_press_counts_once_while_held, stop),
		cmocka_unit_test_teardown(glitches_count_for_nothing, stop),
		cmocka_unit_test_teardown(a_release_just_before_the_limit_is_a_short_press, stop),
		cmocka_unit_test_teardown(a_button_held_at_start_waits_for_a_new_press, stop),
		cmocka_unit_test_teardown(failures_are_explained, stop),
		cmocka_unit_test(pins_are_chip_and_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
