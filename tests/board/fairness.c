/* No screen or message keeps another of its priority waiting beyond the bounds in
 * docs/screens.md. */
#include <stdio.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "tests/board/simulation.h"

#define STEP ((msec)100)

/* Each # stands for a digit that goes round. */
static const char *const disturbances[] = {
	"del job\nset job 1 #",
	"set job# 1 x\nscreen job# ttl=6s",
	"set job 3 second part",
	"set job 3",
	"var flag #\nwhen job var.flag % 3",
	"set job 1 #\nscreen job dwell=4s",
	"set top 1 #\nscreen top priority=high ttl=300ms",
	"say for=300ms #",
};

static void disturb(struct simulation *sim, const char *disturbance, int number)
{
	char lines[100];

	snprintf(lines, sizeof lines, "%s", disturbance);
	for (char *at = lines; (at = strchr(at, '#'));)
		*at = (char)('0' + number % 10);
	try_lines(sim, lines);
}

/* Time under a message or a higher screen is nobody's turn. */
static bool is_normal_turn(const struct simulation *sim)
{
	struct board_status status = board_status(sim->board);

	return !status.message_showing && status.current->options.priority == PRIORITY_NORMAL;
}

static void every_screen_returns_within_a_round(void **state)
{
	(void)state;
	for (uint64_t run = 1; run <= 60; run++) {
		struct simulation *sim = simulation_new(PANEL_16X2 "[screen a]\nrow1 = A\n");
		uint64_t seed = run;
		const char *chosen[] = {
			disturbances[run % ARRAY_LEN(disturbances)],
			disturbances[random_below(&seed, ARRAY_LEN(disturbances))]
		};
		int period = 10 + (int)random_below(&seed, 35);
		msec waited[2] = { 0 };
		size_t most = 0;

		send_lines(sim, "set job 1 0\nset b 1 B");
		for (int step = 1; step < 1500; step++) {
			if (step % period == 0)
				disturb(sim, chosen[step / period % 2], step / period);
			if (board_status(sim->board).screens->count > most)
				most = board_status(sim->board).screens->count;
			for (int i = 0; i < 2; i++) {
				waited[i] = *picture(sim) == 'A' + i
						    ? 0
						    : waited[i] + STEP * is_normal_turn(sim);
				/* One turn more than there are screens, and the job has two
				 * parts. */
				if (waited[i] > (msec)(most + 2) * 5 * SECOND)
					fail_msg("run %d: %c has waited %d ms", (int)run, 'A' + i,
						 (int)waited[i]);
			}
			advance(sim, STEP);
		}
		simulation_free(sim);
	}
}

static void regular_calls_to_one_screen_skip_no_other_for_ever(void **state)
{
	(void)state;
	for (int period = 6; period < 25; period++) {
		struct simulation *sim = simulation_new(PANEL_16X2);
		int last_seen[5] = { 0 };

		send_lines(sim, "set a 1 A\nset b 1 B\nset c 1 C\nset d 1 D\nset e 1 E");
		for (int second = 1; second < 1000; second++) {
			if (second % period == 0)
				send_lines(sim, period % 2 ? "show a" : "show c");
			last_seen[*picture(sim) - 'A'] = second;
			advance(sim, SECOND);
		}
		for (size_t i = 0; i < ARRAY_LEN(last_seen); i++)
			assert_in_range(last_seen[i], 700, 1000);
		simulation_free(sim);
	}
}

static void a_stream_of_updates_makes_way_and_returns(void **state)
{
	(void)state;
	for (msec period = STEP; period < 5 * SECOND; period += STEP) {
		struct simulation *sim = simulation_new(PANEL_16X2);
		msec rang_at = NEVER;

		for (msec now = 0; now < 30 * SECOND; now += STEP) {
			if (now % period == 0)
				send_lines(sim, "say id=p Bar");
			if (now == 7 * SECOND)
				send_lines(sim, period <= 400 ? "say ttl=3s for=1s Doorbell"
							      : "say for=1s Doorbell");
			if (strcmp(picture(sim), "Doorbell") == 0)
				rang_at = earliest(rang_at, now);
			advance(sim, STEP);
		}
		assert_in_range(rang_at, 7 * SECOND, 8 * SECOND + 2 * period);
		assert_shows(sim, "Bar");
		assert_true(board_status(sim->board).messages_dropped == 0);
		simulation_free(sim);
	}
}

static void no_stream_hides_an_endless_message(void **state)
{
	static const char *const streams[] = {
		"say id=p Bar",
		"say for=1s Bar",
		"say id=p Bar\nsay id=f priority=alert for=forever Fire",
	};

	(void)state;
	for (size_t run = 1; run < 30; run++) {
		struct simulation *sim = simulation_new(PANEL_16X2);
		msec period = (msec)run * STEP, fire_seen = 0, bar_seen = 0;

		send_lines(sim, run % 2 ? "say id=f priority=alert for=forever Fire"
					: "say id=f for=forever Fire");
		for (msec now = 0; now < 2 * MINUTE; now += STEP) {
			if (now % period == 0)
				try_lines(sim, streams[run % ARRAY_LEN(streams)]);
			*(*picture(sim) == 'F' ? &fire_seen : &bar_seen) = now;
			assert_in_range(now - fire_seen, 0, 11 * SECOND + 2 * period);
			assert_in_range(now - bar_seen, 0, 5 * SECOND + period);
			advance(sim, STEP);
		}
		simulation_free(sim);
	}
}

static void a_message_that_is_always_interrupted_lets_the_next_one_by(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "say Long\nsay for=1s Short");
	for (int times = 0; times < 2; times++) {
		assert_shows(sim, "Long");
		advance(sim, 2 * SECOND);
		send_lines(sim, "say priority=alert for=1s Fire");
		advance(sim, SECOND);
	}
	assert_shows_for(sim, SECOND, "Short");
	assert_shows_for(sim, 5 * SECOND, "Long");
	simulation_free(sim);
}

static void a_full_queue_drops_its_least_urgent_message_for_a_higher_one(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2);

	(void)state;
	send_lines(sim, "say Showing\nsay id=endless priority=low for=forever x\nsay id=least "
			"priority=low x");
	for (int i = 2; i < MAX_WAITING_MESSAGES; i++)
		send_lines(sim, "say Filler");
	assert_false(try_lines(sim, "say priority=low More"));
	assert_int_equal(sim->error.code, ERROR_FULL);
	send_lines(sim, "say priority=alert Fire");
	assert_shows(sim, "Fire");
	assert_true(board_status(sim->board).messages_dropped == 1);
	assert_false(try_lines(sim, "dismiss least"));
	send_lines(sim, "dismiss endless");
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_screen_returns_within_a_round),
		cmocka_unit_test(regular_calls_to_one_screen_skip_no_other_for_ever),
		cmocka_unit_test(a_stream_of_updates_makes_way_and_returns),
		cmocka_unit_test(no_stream_hides_an_endless_message),
		cmocka_unit_test(a_message_that_is_always_interrupted_lets_the_next_one_by),
		cmocka_unit_test(a_full_queue_drops_its_least_urgent_message_for_a_higher_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
