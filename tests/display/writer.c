/* The writer's thread, in real time against the models. */
#include "display/writer.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "tests/display/model/fixture.h"

enum { PATIENCE_MS = 20000 };

static struct writer *writer;
static struct frame frame;
static pthread_cond_t released = PTHREAD_COND_INITIALIZER;
static bool hanging, hung, signals_blocked;

/* Each process has a bus of its own, since a claim holds for the whole machine. */
static void prepare(void)
{
	fixture_start((struct setup){ .model = "amc0802b" });
	snprintf(settings.device, sizeof(settings.device), "/dev/i2c-9%d", (int)getpid());
	frame = frame_of("*A page");
	hung = false;
}

static void start(void)
{
	struct error error;

	writer = writer_start(&settings, &error);
	assert_non_null(writer);
	writer_show(writer, &frame);
}

static int stop(void **state)
{
	writer_stop(writer);
	writer = NULL;
	return fixture_stop(state);
}

static bool holds(bool (*condition)(void))
{
	pthread_mutex_lock(&machine_lock);
	bool result = condition();

	pthread_mutex_unlock(&machine_lock);
	return result;
}

static void await(bool (*condition)(void))
{
	for (int waited = 0; !holds(condition); waited++) {
		assert_true(waited < PATIENCE_MS);
		poll(NULL, 0, 1);
	}
}

static bool has_event(int patience_ms)
{
	return poll(&(struct pollfd){ writer_event_fd(writer), POLLIN, 0 }, 1, patience_ms) == 1;
}

static struct panel_health next_event(void)
{
	assert_true(has_event(PATIENCE_MS));
	/* A look at the status must not take the event from the one who logs it. */
	writer_health(writer);
	assert_true(has_event(0));
	return writer_take_event(writer);
}

static bool frame_is_shown(void)
{
	return lcd_shows_cells(&frame);
}

static bool is_hung(void)
{
	return hung;
}

static bool has_retried(void)
{
	return machine.opens >= 3;
}

static bool all_is_closed(void)
{
	return machine.open_files == 0;
}

static void hang(void)
{
	sigset_t mask;

	pthread_sigmask(SIG_BLOCK, NULL, &mask);
	signals_blocked = sigismember(&mask, SIGTERM) && sigismember(&mask, SIGHUP);
	hung = true;
	while (hanging)
		pthread_cond_wait(&released, &machine_lock);
}

static void set_hanging(bool value)
{
	pthread_mutex_lock(&machine_lock);
	machine.before_ioctl = hang;
	hanging = value;
	pthread_cond_broadcast(&released);
	pthread_mutex_unlock(&machine_lock);
}

static void only_the_newest_frame_waits_for_a_busy_bus(void **state)
{
	char text[16];

	(void)state;
	prepare();
	set_hanging(true);
	start();
	await(is_hung);
	for (int i = 0; i < 1000; i++) {
		snprintf(text, sizeof(text), "%d", i);
		frame = frame_of(text);
		writer_show(writer, &frame);
	}
	assert_false(writer_health(writer).faulty);
	set_hanging(false);
	writer_stop(writer);
	writer = NULL;
	assert_glass(&frame);
	assert_in_range(lcd.data_bytes, 16, 2 * 16);
	assert_true(signals_blocked);
}

static void an_absent_panel_is_one_fault_however_often_it_is_tried(void **state)
{
	(void)state;
	prepare();
	machine.open_error = ENOENT;
	start();
	struct panel_health health = next_event();

	assert_true(health.faulty);
	assert_contains(health.fault.text, "does not exist");
	await(has_retried);
	assert_false(has_event(0));

	pthread_mutex_lock(&machine_lock);
	machine.open_error = 0;
	pthread_mutex_unlock(&machine_lock);
	health = next_event();
	assert_false(health.faulty);
	assert_int_equal(health.faults, 1);
	assert_int_equal(health.bytes, machine.i2c.bytes);
	assert_glass(&frame);
	assert_false(has_event(0));
}

static void a_silent_reset_heals_with_no_new_frame(void **state)
{
	(void)state;
	prepare();
	settings.heal = 20;
	start();
	await(frame_is_shown);
	pthread_mutex_lock(&machine_lock);
	fixture_power_cycle();
	pthread_mutex_unlock(&machine_lock);
	await(frame_is_shown);
	assert_int_equal(writer_health(writer).faults, 0);
}

static void a_second_writer_is_refused_until_the_first_has_stopped(void **state)
{
	struct error error;

	(void)state;
	prepare();
	machine.open_error = ENOENT;
	start();
	assert_null(writer_start(&settings, &error));
	assert_contains(error.text, "another lcdmuxd already drives the panel on /dev/i2c-");

	struct panel_settings neighbour = settings;

	neighbour.address++;
	struct writer *other = writer_start(&neighbour, &error);

	assert_non_null(other);
	writer_stop(other);
	writer_stop(writer);
	start();
}

static void stopping_does_not_wait_for_a_hung_bus(void **state)
{
	struct error error;

	(void)state;
	prepare();
	start();
	await(frame_is_shown);
	set_hanging(true);
	frame = frame_of("stuck");
	writer_show(writer, &frame);
	await(is_hung);
	writer_stop(writer);

	/* The claim has gone at once; the thread cleans up when the kernel lets it. */
	writer = writer_start(&settings, &error);
	assert_non_null(writer);
	set_hanging(false);
	await(all_is_closed);
}

static void the_virtual_panel_is_healthy_and_shared(void **state)
{
	struct error error;

	(void)state;
	prepare();
	settings.interface = INTERFACE_VIRTUAL;
	start();
	struct writer *other = writer_start(&settings, &error);

	assert_non_null(other);
	writer_stop(other);
	assert_false(has_event(0));
	assert_false(writer_health(writer).faulty);
	assert_int_equal(machine.opens, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(stopping_does_not_wait_for_a_hung_bus, stop),
		cmocka_unit_test_teardown(only_the_newest_frame_waits_for_a_busy_bus, stop),
		cmocka_unit_test_teardown(an_absent_panel_is_one_fault_however_often_it_is_tried,
					  stop),
		cmocka_unit_test_teardown(a_silent_reset_heals_with_no_new_frame, stop),
		cmocka_unit_test_teardown(a_second_writer_is_refused_until_the_first_has_stopped,
					  stop),
		cmocka_unit_test_teardown(the_virtual_panel_is_healthy_and_shared, stop),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
