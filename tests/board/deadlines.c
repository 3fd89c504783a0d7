/* The loop sleeps until the board's deadline, so nothing may change before it. */
#include "proto/base/alloc.h"
#include "tests/board/simulation.h"

#define CONFIG PANEL_8X2 "saver = 20s\nbacklight_timeout = 40s\n"

static const char *const lines[] = {
	"set a 1 A",
	"set a 2 a row that scrolls",
	"set b all \"1\\n2\\n3\"",
	"layout c 1 {{ now().strftime('%M:%S') }}",
	"layout d 1 {{ var.v | age | duration }}",
	"screen a ttl=20s dwell=2s",
	"screen b priority=high ttl=12s",
	"screen c priority=alert blink=on ttl=3s",
	"screen d priority=low",
	"when d var.v | age < 9",
	"var v 1",
	"say for=2s Short",
	"say priority=low ttl=4s Low and rather long",
	"say id=x for=forever Always",
	"dismiss",
	"dismiss all",
	"del a",
	"del c",
	"show d",
	"next",
	"prev",
	"hold",
	"resume",
	"power off",
	"power on",
	"backlight auto",
};

static void a_board_that_sleeps_shows_what_one_that_polls_shows(void **state)
{
	(void)state;
	for (uint64_t run = 1; run <= 20; run++) {
		struct simulation *sleeper = simulation_new(CONFIG),
				  *poller = simulation_new(CONFIG);
		uint64_t seed = run;

		for (int step = 0; step < 1500; step++) {
			const char *line = lines[random_below(&seed, ARRAY_LEN(lines))];
			msec pause = 1 + random_below(&seed, 400);

			if (random_below(&seed, 12) == 0)
				assert_int_equal(try_lines(sleeper, line), try_lines(poller, line));
			advance(sleeper, pause);
			advance(poller, pause);
			touch(poller);
			if (!frame_equal(&sleeper->frame, &poller->frame))
				fail_msg("run %d, step %d: %s", (int)run, step, picture(sleeper));
		}
		simulation_free(sleeper);
		simulation_free(poller);
	}
}

/* The frames come seldom, as under a low max_fps, and questions at any time between them. */
static void a_dry_run_changes_nothing_and_comes_true(void **state)
{
	(void)state;
	for (uint64_t run = 1; run <= 20; run++) {
		struct simulation *asked = simulation_new(CONFIG), *quiet = simulation_new(CONFIG);
		uint64_t seed = run;
		struct frame predicted;

		for (int step = 0; step < 600; step++) {
			const char *line = lines[random_below(&seed, ARRAY_LEN(lines))];
			msec pause = random_below(&seed, 700);

			if (random_below(&seed, 3) == 0)
				assert_int_equal(apply_lines(asked, line),
						 apply_lines(quiet, line));
			quiet->now = asked->now = (struct instant){ asked->now.mono + pause,
								    asked->now.wall + pause };
			board_free_dry_run(board_dry_run(asked->board, asked->now, &predicted));
			if (random_below(&seed, 4))
				continue;
			touch(asked);
			touch(quiet);
			if (!frame_equal(&asked->frame, &quiet->frame) ||
			    !frame_equal(&asked->frame, &predicted))
				fail_msg("run %d, step %d: %s", (int)run, step, picture(asked));
		}
		simulation_free(asked);
		simulation_free(quiet);
	}
}

static void a_turn_starts_with_its_first_frame(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2);

	(void)state;
	assert_true(apply_lines(
		sim, "set a 1 A\nset b 1 B\nscreen b dwell=300ms\nsay for=700ms X\nshow b"));
	sim->now.mono += SECOND;
	touch(sim);
	assert_shows_for(sim, 700, "X");
	assert_shows_for(sim, 300, "B");
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_board_that_sleeps_shows_what_one_that_polls_shows),
		cmocka_unit_test(a_dry_run_changes_nothing_and_comes_true),
		cmocka_unit_test(a_turn_starts_with_its_first_frame),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
