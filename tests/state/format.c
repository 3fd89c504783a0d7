#include <stdlib.h>
#include <string.h>

#include "display/driver.h"
#include "host/file.h"
#include "services/mqtt/incoming/retained_cache.h"
#include "services/state/format.h"
#include "tests/board/simulation.h"

#define CONFIG "[source plug]\ntopic = tele/+/SENSOR\nmerge = yes\n"
#define ROOMS "[source rooms]\ntopic = room/+\neach = yes\nvalue_template = {{ value_json.t }}\n"
#define VERSION_1 FIXTURES "/version-1.json"
#define VERSION_2 FIXTURES "/version-2.json"

/* As in both files. */
#define STOPPED_AT (INT64_C(1767225600) * SECOND + 2 * MINUTE)
#define STOPPED_UPTIME DAY

static json_t *services; /* of the last restore() */

static enum state_outcome restore(struct simulation *sim, const char *text,
				  struct state_moment start)
{
	start.now.mono = sim->now.mono;

	struct state_reading reading = state_decode(text, strlen(text), sim->board, &start);

	json_decref(services);
	services = reading.services;
	touch(sim);
	return reading.outcome;
}

static struct state_moment same_boot(msec downtime)
{
	return (struct state_moment){ .boot_id = "boot-1", .uptime = STOPPED_UPTIME + downtime };
}

static struct state_moment next_boot(msec by_wall_clock, msec uptime)
{
	return (struct state_moment){ { 0, STOPPED_AT + by_wall_clock }, "boot-2", uptime };
}

static struct simulation *open_fixture(const char *path, const char *config,
				       struct state_moment start)
{
	struct simulation *sim = simulation_new(config);
	struct strbuf text = { 0 };

	assert_int_equal(file_read(path, 65536, &text), 0);
	assert_int_equal(restore(sim, strbuf_text(&text), start), STATE_INTACT);
	strbuf_free(&text);
	return sim;
}

/* Whether the saved cache of the display's topics, or of that source, knows this replay. */
static bool knows(const char *source, const char *topic, const char *payload)
{
	const json_t *owner = json_object_get(services, "mqtt");
	struct mqtt_message replay = { topic, payload, strlen(payload), .retained = true };
	size_t memory = 0;
	struct retained_cache cache = { .memory = &memory };

	if (source)
		owner = json_object_get(json_object_get(owner, "sources"), source);
	retained_cache_restore(&cache, json_object_get(owner, "heard"));

	enum retained_change change = retained_cache_receive(&cache, &replay, RECEIVED_REPLAY);

	retained_cache_free(&cache);
	return change == CHANGE_NONE;
}

/* Every later release must pass these two with the files as they are. */
static void version_1_opens_whole(void **state)
{
	struct simulation *sim = open_fixture(VERSION_1, CONFIG, same_boot(MINUTE));
	struct board_status status = board_status(sim->board);

	(void)state;
	assert_true(status.backlight_mode == SETTING_OFF && !status.power);
	send_lines(sim, "power on");
	assert_shows(sim, "Water in the cellar|||██████████");
	send_lines(sim, "dismiss leak");
	assert_shows(sim, "Küche        {{ x }}||350 W 180s 231 V 120|backup done 180");
	advance(sim, 7 * SECOND);
	assert_shows(sim, "Parcel");
	advance(sim, 10 * MINUTE - 3 * MINUTE - 7 * SECOND - 1);
	assert_non_null(screens_find(status.screens, "parcel"));
	advance(sim, 1);
	assert_null(screens_find(status.screens, "parcel"));
	simulation_free(sim);
}

static void version_2_opens_whole(void **state)
{
	struct simulation *sim = open_fixture(VERSION_2, CONFIG ROOMS, same_boot(MINUTE));
	struct board_status status = board_status(sim->board);

	(void)state;
	assert_true(status.backlight_mode == SETTING_OFF && !status.power);
	assert_true(status.brightness_mode == 40 && status.color_mode == 0xff8000);
	assert_true(knows(NULL, "lcd/power/set", "OFF") && !knows(NULL, "lcd/power/set", "ON"));
	assert_true(knows("rooms", "room/hall", "{\"t\":21.5}"));
	send_lines(sim, "power on");
	assert_shows(sim, "Water in the cellar|||██████████");
	send_lines(sim, "dismiss leak");
	assert_shows(sim, "350 W 180s 231 V 120|backup done 180|▄▄▄▄|Küche {{ x }}");
	advance(sim, 7 * SECOND);
	assert_shows(sim, "hall 21.5");
	advance(sim, 7 * MINUTE - 8 * SECOND);
	assert_non_null(screens_find(status.screens, "list"));
	advance(sim, SECOND);
	assert_null(screens_find(status.screens, "list"));
	simulation_free(sim);
}

static void variables_and_retained_caches_outlast_a_long_outage(void **state)
{
	struct simulation *sim = open_fixture(VERSION_2, CONFIG ROOMS, next_boot(DAY, MINUTE));

	(void)state;
	send_lines(sim, "power on");
	assert_non_null(strstr(picture(sim), "|backup done 86520|"));
	assert_null(strstr(picture(sim), "350"));
	assert_true(knows(NULL, "lcd/power/set", "OFF"));
	simulation_free(sim);
}

static void values_and_messages_return_only_within_an_hour(void **state)
{
	const struct {
		struct state_moment start;
		bool returns;
	} cases[] = {
		{ same_boot(HOUR - 1), true },
		{ same_boot(HOUR), false },
		{ next_boot(10 * MINUTE, MINUTE), true },
		{ next_boot(2 * HOUR, MINUTE), false },
		{ next_boot(-MINUTE, MINUTE), true },	  /* the clock was saved a little earlier */
		{ next_boot(MINUTE, 2 * HOUR), false },	  /* it has been up for longer than that */
		{ next_boot(-STOPPED_AT, MINUTE), true }, /* the clock is not set */
		{ next_boot(-STOPPED_AT, 2 * HOUR), false },
	};

	(void)state;
	for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
		struct simulation *sim = open_fixture(VERSION_1, CONFIG, cases[i].start);

		assert_int_equal(board_status(sim->board).message_showing, cases[i].returns);
		send_lines(sim, "power on\ndismiss all\nwhen home\nshow home");
		assert_int_equal(strstr(picture(sim), "backup done") != NULL, cases[i].returns);
		assert_non_null(strstr(picture(sim), "Küche"));
		simulation_free(sim);
	}
}

static void with_a_wrong_clock_the_outage_counts_as_the_uptime(void **state)
{
	const struct {
		msec at_stop, at_start;
	} walls[] = {
		{ STOPPED_AT, STOPPED_AT - 2 * HOUR },
		{ STOPPED_AT, MINUTE },
		{ STOPPED_AT + 3650 * DAY, STOPPED_AT },
		{ STOPPED_UPTIME, STOPPED_AT },
	};

	(void)state;
	for (size_t i = 0; i < sizeof walls / sizeof *walls; i++) {
		struct simulation *before = simulation_new(""), *after = simulation_new("");
		struct state_moment stop = same_boot(0), start = next_boot(0, MINUTE);

		send_lines(before, "var total 5\nlayout note 1 Kept {{ var.total | age | int }}\n"
				   "screen note keep=yes ttl=365d");
		stop.now = (struct instant){ before->now.mono, walls[i].at_stop };
		start.now.wall = walls[i].at_start;

		char *saved = state_encode(before->board, json_object(), &stop, true);

		assert_int_equal(restore(after, saved, start), STATE_INTACT);
		assert_shows(after, "Kept 60");
		free(saved);
		simulation_free(before);
		simulation_free(after);
	}
}

static void a_kept_screen_survives_the_loss_of_its_source(void **state)
{
	struct simulation *sim = open_fixture(VERSION_1, "", same_boot(0));
	char *saved = state_encode(sim->board, json_object(), &(struct state_moment){ 0 }, false);

	(void)state;
	assert_non_null(strstr(saved, "plug.Power"));
	send_lines(sim, "power on\ndismiss all");
	assert_non_null(strstr(picture(sim), "||--|"));
	simulation_reload(sim, CONFIG);
	publish(sim, "tele/a/SENSOR", "{\"Power\":5}");
	assert_non_null(strstr(picture(sim), "||5 W"));
	free(saved);
	simulation_free(sim);
}

static void what_is_saved_reads_back_the_same(void **state)
{
	struct simulation *first = open_fixture(VERSION_2, CONFIG ROOMS, same_boot(0));
	struct simulation *second = simulation_new(CONFIG ROOMS);
	struct state_moment stop = same_boot(0);

	(void)state;
	stop.now = first->now;

	char *saved = state_encode(first->board, json_object(), &stop, true);

	assert_int_equal(restore(second, saved, stop), STATE_INTACT);

	char *again = state_encode(second->board, json_object(), &stop, true);

	assert_string_equal(again, saved);
	free(saved);
	free(again);
	simulation_free(first);
	simulation_free(second);
}

static void a_kept_screen_has_its_font(void **state)
{
	bool has_oleds = model_named("ssd1306");
	struct simulation *sim =
		open_fixture(FIXTURES "/version-2-font.json",
			     has_oleds ? "[display]\nmodel = ssd1306\n" : PANEL_8X2, same_boot(0));

	(void)state;
	assert_shows(sim, "Hall  21");
	simulation_free(sim);
}

static void a_kept_screen_has_its_items(void **state)
{
	struct simulation *sim = open_fixture(FIXTURES "/version-2-items.json", "", same_boot(0));

	(void)state;
	assert_shows(sim, "    Große Halle|Pi, at home       pi|IP          10.0.0.7");
	assert_true(screens_find(board_status(sim->board).screens, "hall")->options.graph == HOUR);
	simulation_free(sim);
}

static void other_files_are_told_apart(void **state)
{
	static const char *const damaged[] = {
		"",
		"[]",
		"{\"version\":1,\"backlight\":\"on\",\"power\":\"on\",\"scr",
		"{\"version\":1}",
		"{\"version\":\"1\"}",
		"{\"version\":1,\"backlight\":\"on\",\"power\":\"on\",\"screens\":[7]}",
		"{\"version\":1,\"backlight\":\"dim\",\"power\":\"on\",\"screens\":[]}",
	};
	struct simulation *sim = simulation_new("");

	(void)state;
	for (size_t i = 0; i < sizeof damaged / sizeof *damaged; i++)
		assert_int_equal(restore(sim, damaged[i], same_boot(0)), STATE_DAMAGED);
	assert_int_equal(restore(sim, "{\"version\":3}", same_boot(0)), STATE_NEWER);
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(version_1_opens_whole),
		cmocka_unit_test(version_2_opens_whole),
		cmocka_unit_test(variables_and_retained_caches_outlast_a_long_outage),
		cmocka_unit_test(values_and_messages_return_only_within_an_hour),
		cmocka_unit_test(with_a_wrong_clock_the_outage_counts_as_the_uptime),
		cmocka_unit_test(a_kept_screen_survives_the_loss_of_its_source),
		cmocka_unit_test(what_is_saved_reads_back_the_same),
		cmocka_unit_test(a_kept_screen_has_its_font),
		cmocka_unit_test(a_kept_screen_has_its_items),
		cmocka_unit_test(other_files_are_told_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
