/* Templates run only when something that they read has changed, and share their budgets. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "store/entities.h"
#include "tests/board/simulation.h"

/* Each run of a template that starts with this reads the load once, which is how runs are counted.
 */
#define COUNTED "{{ '' if sys.load }}"
#define COSTLY "(range(var.n) | map('round', 2) | sum)" /* all of a run's budget at n = 30000 */

#define HOME "[homeassistant]\nurl = http://a\ntoken_file = /proc/sys/kernel/ostype\n"
#define SUM "{{ states.sensor | map(attribute='state') | map('int') | sum }}"

static int runs;

static struct fact count_run(void *owner, enum machine_fact which, const char *path, msec now)
{
	(void)owner, (void)path;
	runs += which == FACT_LOAD;
	return (struct fact){ .known = true,
			      .number = 1,
			      .valid_until = which == FACT_LOAD ? now + DAY : NEVER };
}

static struct simulation *start(const char *config)
{
	struct simulation *sim = simulation_new(config);

	board_free(sim->board);
	sim->board = board_new(&sim->config->board, (struct machine){ count_run, NULL }, sim->now);
	return sim;
}

static void set_entity(struct simulation *sim, const char *id, const char *state)
{
	struct entity_change change = { xstrdup(state), { .kind = DATUM_OBJECT }, 1, 1, true };

	assert_true(entities_change(store_entities(board_store(sim->board)), id, &change, sim->now,
				    &sim->error));
	touch(sim);
}

static void fetch_house(struct simulation *sim, int sensors)
{
	struct entity_set all = { 0 };
	char id[32];

	for (int i = 0; i < sensors; i++) {
		snprintf(id, sizeof id, "sensor.s%d", i);
		set_entity(sim, id, "0");
	}
	entity_set_add(&all, ALL_ENTITIES);
	entities_end_snapshot(store_entities(board_store(sim->board)), &all, sim->now);
	entity_set_free(&all);
	touch(sim);
}

static void a_page_runs_only_for_what_it_has_read(void **state)
{
	struct simulation *sim = start(HOME "[screen shown]\nrow1 = " COUNTED
					    "{{ states('light.a') }}{{ var.b if var.a }}\n"
					    "row2 = a row that is so long that it has to scroll\n"
					    "[screen low]\npriority = low\nrows = " COUNTED
					    "{{ states.sensor | count }}{{ sys.mqtt }}\n");

	(void)state;
	fetch_house(sim, 0);
	send_lines(sim, "var a 0");
	set_entity(sim, "light.a", "on");
	runs = 0;
	set_entity(sim, "light.b", "on");
	send_lines(sim, "var b 1");
	advance(sim, 4 * SECOND);
	board_free_dry_run(board_dry_run(sim->board, sim->now, NULL));
	assert_int_equal(runs, 0);
	set_entity(sim, "sensor.a", "1");
	assert_int_equal(runs, 1);
	set_entity(sim, "light.a", "off");
	assert_int_equal(runs, 2);
	simulation_free(sim);
}

static void a_page_that_shows_runs_once_for_a_change(void **state)
{
	struct simulation *sim =
		start("[screen a]\nrows = {% if var.a %}" COUNTED "{{ var.a }}{% endif %}\n");

	(void)state;
	send_lines(sim, "var a 1");
	runs = 0;
	send_lines(sim, "var a 2");
	assert_shows(sim, "2");
	assert_int_equal(runs, 1);
	simulation_free(sim);
}

static void a_question_that_needs_no_frame_runs_no_rows(void **state)
{
	struct simulation *sim = start("[screen a]\nrow1 = " COUNTED "{{ var.a }}\n");

	(void)state;
	runs = 0;
	assert_true(apply_lines(sim, "var a 1"));
	board_free_dry_run(board_dry_run(sim->board, sim->now, NULL));
	assert_int_equal(runs, 0);
	simulation_free(sim);
}

static msec pause_after(struct simulation *sim, const char *line)
{
	touch(sim);
	assert_true(apply_lines(sim, line));
	return board_pause_for_values(sim->board, sim->now.mono);
}

static void a_value_waits_the_longer_the_less_it_can_change(void **state)
{
	struct simulation *sim = start("[screen a]\nrow1 = {{ var.a }}\n"
				       "[screen b]\nwhen = var.b\nrow1 = B\n"
				       "[screen c]\npriority = alert\nwhen = var.c\nrow1 = C\n");

	(void)state;
	send_lines(sim, "var a 0\nvar b 0\nvar c 0");
	assert_int_equal(pause_after(sim, "var b 0"), 200);
	send_lines(sim, "hold a");
	assert_int_equal(pause_after(sim, "var b 1"), SECOND);
	assert_int_equal(pause_after(sim, "var a 1"), 0);
	assert_int_equal(pause_after(sim, "var c 1"), 200);
	simulation_free(sim);
}

static void a_loop_over_a_large_house_rests_for_a_second(void **state)
{
	struct simulation *sim = start(HOME "[screen a]\nrow1 = " SUM "\n"
					    "[screen b]\npriority = high\nrow1 = Named\n"
					    "when = states('sensor.s1') == 1\n");

	(void)state;
	fetch_house(sim, 1000);
	set_entity(sim, "sensor.s0", "5");
	assert_shows(sim, "5");
	advance(sim, 400);
	set_entity(sim, "sensor.s0", "6");
	assert_shows_for(sim, 600, "5");
	advance(sim, 400);
	set_entity(sim, "sensor.s0", "7"); /* after a quiet second */
	assert_shows(sim, "7");
	set_entity(sim, "sensor.s1", "1");
	assert_shows(sim, "Named");
	simulation_free(sim);
}

static void a_costly_page_is_not_run_while_it_cannot_show(void **state)
{
	struct simulation *sim =
		start(HOME "[screen a]\nrow1 = A\ndwell = 10s\n"
			   "[screen equal]\nrows = " COUNTED SUM "\n"
			   "[screen low]\npriority = low\nrows = " COUNTED SUM "\n"
			   "[screen off]\npriority = high\nwhen = false\nrows = " COUNTED SUM "\n");

	(void)state;
	fetch_house(sim, 1000);
	runs = 0;
	for (int i = 0; i < 9; i++) {
		set_entity(sim, "sensor.s0", "3");
		advance(sim, SECOND);
	}
	assert_int_equal(runs, 0);
	assert_shows_for(sim, SECOND, "A");
	assert_shows(sim, "3");
	simulation_free(sim);
}

/* Page X has var.X rows. */
static struct simulation *start_six_pages(int cost)
{
	static const char *const priorities[] = { "high",   "normal", "normal",
						  "normal", "normal", "low" };
	struct strbuf config = { 0 };

	for (int i = 0; i < 6; i++)
		strbuf_printf(&config,
			      "[screen %c]\npriority = %s\ndwell = %ds\nwhen = var.w != %d\n"
			      "rows = \"\"\"\n{%% set x = range(%d) | map('int') | sum %%}\n"
			      "{%% for i in range(var.%c | int) %%}\n%c{{ i }}\n{%% endfor %%}\n"
			      "\"\"\"\n",
			      'a' + i, priorities[i], 1 + i % 3, i, cost, 'a' + i, 'a' + i);

	struct simulation *sim = start(strbuf_text(&config));

	send_lines(sim, "var w 9");
	strbuf_free(&config);
	return sim;
}

/* The same pages, once cheap and once so costly that they are postponed, take the same turns. */
static void postponing_never_changes_the_picture(void **state)
{
	static const char *const commands[] = { "next",	  "prev",   "hold",   "resume",
						"resume", "show c", "say Hi", "hold d" };
	struct simulation *sims[] = { start_six_pages(1), start_six_pages(1000) };
	unsigned seed = 1;

	(void)state;
	for (int step = 0; step < 4000; step++) {
		int kind = rand_r(&seed) % 12, pause = rand_r(&seed) % (2 * (int)SECOND);
		int name = rand_r(&seed) % 7, rows = rand_r(&seed) % 2 ? 0 : rand_r(&seed) % 7;
		char line[16];

		snprintf(line, sizeof line, "var %c %d", "abcdefw"[name], rows);
		for (int i = 0; i < 2; i++) {
			if (kind < 5)
				advance(sims[i], pause);
			else
				try_lines(sims[i], kind < 11 ? line : commands[pause % 8]);
		}
		assert_true(frame_equal(&sims[0]->frame, &sims[1]->frame));
	}
	simulation_free(sims[0]);
	simulation_free(sims[1]);
}

/* Whatever the cache holds, the frame is the one that a reload, which empties it, gives. */
static void the_cache_never_changes_the_picture(void **state)
{
	static const char config[] =
		"[source x]\ntopic = x\nstale = 3s\n[screen a]\nwhen = var.a != 3\n"
		"row1 = {{ var.b if var.a else x }} {{ x | default('none') }}\n"
		"row2 = {{ (var.b | age) // 2 }} {{ now().second // 4 }}\n"
		"row3 = {{ var.b | spark('20s', 8) }}\n"
		"[screen b]\npriority = low\nrows = {% for i in range(var.b | int) %}{{ x }}{% "
		"endfor %}\n";
	struct simulation *sim = start(config);
	unsigned seed = 1;

	(void)state;
	for (int step = 0; step < 3000; step++) {
		char line[16];
		int kind = rand_r(&seed) % 4;

		snprintf(line, sizeof line, "var %c %d", "ab"[kind % 2], rand_r(&seed) % 4);
		if (kind < 2)
			send_lines(sim, line);
		else if (kind == 2)
			publish(sim, "x", line + strlen("var a "));
		else
			advance(sim, rand_r(&seed) % (3 * SECOND));
		if (step % 3)
			continue;

		struct frame cached = sim->frame;

		simulation_reload(sim, config);
		assert_true(frame_equal(&cached, &sim->frame));
	}
	simulation_free(sim);
}

static void sparks_share_a_budget_and_all_catch_up(void **state)
{
	struct simulation *sim = start("");

	(void)state;
	for (int i = 0; i < 20; i++) {
		char *line = xasprintf(
			"layout s%d 1 {{ (sys.load + " COSTLY " + %d) | spark('1h') }}", i, i);

		send_lines(sim, line);
		free(line);
	}
	runs = 0;
	send_lines(sim, "var n 30000");
	assert_in_range(runs, 1, 4);
	advance(sim, 20);
	assert_int_equal(runs, 20);
	simulation_free(sim);
}

static void an_alarm_does_not_wait_behind_costly_conditions(void **state)
{
	struct simulation *sim = start("");

	(void)state;
	for (int i = 0; i < 20; i++) {
		char *line = xasprintf("layout s%d all {%% if " COSTLY " < 0 %%}x{%% endif %%}", i);

		send_lines(sim, line);
		free(line);
	}
	send_lines(sim, "screen leak priority=alert\nwhen leak var.n > 1\nset leak 1 Leak");
	assert_true(apply_lines(sim, "var n 30000"));
	board_advance(sim->board, sim->now);
	assert_string_equal(board_status(sim->board).current->name, "leak");
	simulation_free(sim);
}

static void a_spark_is_not_sampled_for_each_message_of_a_burst(void **state)
{
	struct simulation *sim =
		start("[screen a]\nrow1 = {{ (sys.load + " COSTLY ") | spark('1h') }}");

	(void)state;
	runs = 0;
	for (int i = 0; i < 1000; i++)
		assert_true(apply_lines(sim, i % 2 ? "var n 1000" : "var n 1001"));
	touch(sim);
	assert_in_range(runs, 2, 20);
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_page_runs_only_for_what_it_has_read),
		cmocka_unit_test(a_page_that_shows_runs_once_for_a_change),
		cmocka_unit_test(a_question_that_needs_no_frame_runs_no_rows),
		cmocka_unit_test(a_value_waits_the_longer_the_less_it_can_change),
		cmocka_unit_test(a_loop_over_a_large_house_rests_for_a_second),
		cmocka_unit_test(a_costly_page_is_not_run_while_it_cannot_show),
		cmocka_unit_test(postponing_never_changes_the_picture),
		cmocka_unit_test(the_cache_never_changes_the_picture),
		cmocka_unit_test(sparks_share_a_budget_and_all_catch_up),
		cmocka_unit_test(an_alarm_does_not_wait_behind_costly_conditions),
		cmocka_unit_test(a_spark_is_not_sampled_for_each_message_of_a_burst),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
