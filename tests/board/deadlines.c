/* The loop sleeps until the board's deadline, so nothing may change before it. */
#include "proto/base/alloc.h"
#include "tests/board/home.h"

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
		struct home *sleeper = home_new(CONFIG), *poller = home_new(CONFIG);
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
		home_free(sleeper);
		home_free(poller);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_board_that_sleeps_shows_what_one_that_polls_shows),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
