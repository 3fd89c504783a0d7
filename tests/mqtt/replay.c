/* The rules of "Outages" in docs/mqtt.md: which retained messages count as new after a reconnect,
 * a restart or a reload, and which count as deleted. */
#include <stdio.h>
#include <string.h>

#include "host/clock.h"
#include "hub/report.h"
#include "hub/routes.h"
#include "proto/base/alloc.h"
#include "tests/mqtt/simulation.h"
#include "tests/unit.h"

/* The page has one character for each of the topics below, and "-" where there is no value. */
#define CONFIG                                                                              \
	"[mqtt]\nhost = broker\nbase = lcd\ngroup = all\n"                                  \
	"[source t]\ntopic = t\n[source rooms]\ntopic = room/+\neach = yes\n"               \
	"[screen values]\npriority = high\n"                                                \
	"row1 = {{ var.a | default('-') }}{{ var.b | default('-') }}{{ t | default('-') }}" \
	"{{ rooms.x | default('-') }}{{ rooms.y | default('-') }}\n"
#define SECOND_READER "[source u]\ntopic = t\n"

static const char *const topics[] = { "lcd/var/a", "all/var/b", "t", "room/x", "room/y" };

enum { TOPIC_COUNT = ARRAY_LEN(topics), FIRST_SOURCE = 2 };

static const char *values(void)
{
	static char row[TOPIC_COUNT + 1];
	struct strbuf rows = { 0 };
	struct frame frame;

	board_compose(sim_hub()->board, clock_now(), &frame);
	report_rows(&frame, "", false, &rows);
	memcpy(row, strbuf_text(&rows) + 1, TOPIC_COUNT);
	strbuf_free(&rows);
	return row;
}

/* The first row of a screen, or "none" if there is no such screen. */
static const char *screen(const char *name)
{
	const struct screen *found = screens_find(board_status(sim_hub()->board).screens, name);

	return found ? found->rows[0].text : "none";
}

static void publish_to_all(const char *payload, unsigned flags)
{
	for (size_t i = 0; i < TOPIC_COUNT; i++)
		sim_publish(topics[i], payload, flags);
}

/* A change that the broker knows nothing of, as over HTTP. */
static void change_locally(const char *path, const char *payload)
{
	struct error error;

	assert_true(hub_deliver(sim_hub(), path, payload, strlen(payload), &error));
}

static void reconnect(void)
{
	sim_disconnect();
	sim_connect();
}

static void restart(bool is_clean, msec downtime)
{
	sim_restart(is_clean, downtime);
	sim_connect();
}

static void an_unchanged_replay_undoes_no_later_message(void **state)
{
	(void)state;
	publish_to_all("1", RETAINED);
	publish_to_all("2", LIVE);
	reconnect();
	assert_string_equal(values(), "22222");
	sim_reload(CONFIG);
	assert_string_equal(values(), "22222");
	restart(true, MINUTE);
	assert_string_equal(values(), "22222");
}

static void what_changed_during_an_outage_is_applied(void **state)
{
	(void)state;
	publish_to_all("1", RETAINED);
	sim_disconnect();
	sim_publish("lcd/var/a", "2", RETAINED);
	sim_publish("all/var/b", "", RETAINED);
	sim_publish("t", "", RETAINED);
	sim_publish("room/x", "", RETAINED);
	sim_publish("room/y", "3", RETAINED);
	sim_connect();
	assert_string_equal(values(), "2---3");
}

static void a_topic_that_was_deleted_once_can_be_deleted_again(void **state)
{
	(void)state;
	publish_to_all("1", RETAINED);
	publish_to_all("", RETAINED);
	publish_to_all("2", RETAINED);
	sim_disconnect();
	publish_to_all("", RETAINED);
	sim_connect();
	assert_string_equal(values(), "-----");
}

static void a_broker_that_lost_everything_deletes_nothing(void **state)
{
	(void)state;
	publish_to_all("1", RETAINED);
	sim_disconnect();
	sim_lose_everything();
	sim_connect();
	assert_string_equal(values(), "11111");
	reconnect();
	assert_string_equal(values(), "11111");
}

static void a_refused_subscription_deletes_nothing(void **state)
{
	(void)state;
	publish_to_all("1", RETAINED);
	sim_refuse("room/+");
	reconnect();
	assert_string_equal(values(), "11111");
	sim_refuse("lcd/var/+");
	reconnect();
	assert_string_equal(values(), "11111");
}

static void a_replay_of_a_thousand_messages_proves_no_deletion(void **state)
{
	(void)state;
	publish_to_all("1", RETAINED);
	sim_disconnect();
	sim_publish("t", "", RETAINED);
	for (int i = 0; i < 1000; i++) {
		char topic[32];

		snprintf(topic, sizeof topic, "lcd/say/%d", i);
		sim_publish(topic, "ignored", RETAINED);
	}
	sim_connect();
	assert_string_equal(values(), "11111");
}

static void sources_take_the_replay_when_their_values_were_not_restored(void **state)
{
	(void)state;
	publish_to_all("1", RETAINED);
	publish_to_all("2", LIVE);
	restart(false, SECOND);
	assert_string_equal(values(), "22111");
	publish_to_all("3", LIVE);
	restart(true, HOUR);
	assert_string_equal(values(), "33111");
}

static void a_reload_replays_only_to_the_source_that_it_adds(void **state)
{
	(void)state;
	sim_publish("t", "1", RETAINED);
	sim_publish("t", "2", LIVE);
	sim_reload(CONFIG SECOND_READER);
	assert_string_equal(values(), "--2--");
	assert_true(store_holds(board_store(sim_hub()->board), "u", NULL));
}

static void events_are_never_replayed(void **state)
{
	(void)state;
	sim_disconnect();
	sim_publish("lcd/cmd", "var a 1", RETAINED);
	sim_publish("lcd/say", "Old news", RETAINED);
	sim_connect();
	assert_string_equal(values(), "-----");
}

static void the_more_specific_of_missed_messages_wins(void **state)
{
	(void)state;
	sim_publish("all/var/b", "1", RETAINED);
	sim_disconnect();
	sim_publish("lcd/screen/s/1", "Row", RETAINED);
	sim_publish("lcd/screen/s", "Whole", RETAINED);
	sim_publish("lcd/var/a", "1", RETAINED);
	sim_publish("all/var/a", "2", RETAINED);
	sim_publish("lcd/var/b", "3", RETAINED);
	sim_publish("all/var/b", "", RETAINED);
	sim_connect_reversed();
	assert_string_equal(values(), "13---");
	assert_string_equal(screen("s"), "Row");
}

static void a_restart_brings_screens_back_in_the_order_of_their_messages(void **state)
{
	(void)state;
	sim_publish("lcd/screen/s/1", "Row", RETAINED);
	sim_publish("all/screen/s", "Later", RETAINED);
	restart(true, MINUTE);
	assert_string_equal(screen("s"), "Later");
	restart(false, MINUTE);
	assert_string_equal(screen("s"), "Later");
}

static void a_deleted_screen_stays_deleted(void **state)
{
	(void)state;
	sim_publish("lcd/screen/s", "Text", RETAINED);
	change_locally("screen/s", "");
	reconnect();
	assert_string_equal(screen("s"), "none");
	restart(true, MINUTE);
	assert_string_equal(screen("s"), "none");
}

static void a_refused_message_is_tried_again_at_each_replay(void **state)
{
	(void)state;
	sim_publish("lcd/power/set", "perhaps", RETAINED);
	assert_int_equal(sim_hub()->counters.refused, 1);
	reconnect();
	assert_int_equal(sim_hub()->counters.refused, 2);
}

static void a_message_that_expires_is_not_taken_for_deleted(void **state)
{
	(void)state;
	publish_to_all("1", RETAINED | EXPIRES);
	sim_disconnect();
	publish_to_all("", RETAINED);
	sim_connect();
	assert_string_equal(values(), "11111");
}

static void queued_messages_come_after_missed_ones_unless_the_replay_is_newer(void **state)
{
	(void)state;
	sim_disconnect();
	sim_publish("lcd/var/a", "1", RETAINED);
	sim_publish("lcd/cmd", "var a 2", QOS_1);
	sim_publish("all/var/b", "3", RETAINED | QOS_1);
	sim_publish("all/var/b", "4", RETAINED);
	sim_connect();
	assert_string_equal(values(), "24---");
}

static void the_replay_of_a_queued_message_undoes_no_later_command(void **state)
{
	(void)state;
	sim_disconnect();
	sim_publish("lcd/var/a", "1", RETAINED | QOS_1);
	sim_publish("lcd/cmd", "var a 2", QOS_1);
	sim_connect();
	assert_string_equal(values(), "2----");
}

/* For each topic a character, which is "-" for nothing. */
struct expectation {
	char shown[TOPIC_COUNT + 1];
	char retained[TOPIC_COUNT + 1]; /* by the broker */
	char known[TOPIC_COUNT + 1];	/* what the daemon last saw retained */
	bool is_offline, broker_lost_all;
};

static void model_publish(struct expectation *model, enum protocol protocol, uint64_t *seed)
{
	uint32_t i = random_below(seed, TOPIC_COUNT);
	char value = "-123"[random_below(seed, 4)];
	/* Under 3.1.1, a source's sender is taken to retain always or never. */
	bool retains = random_below(seed, 3) || (protocol == MQTT_3 && i >= FIRST_SOURCE);

	sim_publish(topics[i], value == '-' ? "" : (char[]){ value, '\0' },
		    retains ? RETAINED : LIVE);
	if (retains)
		model->retained[i] = value;
	if (!model->is_offline) {
		model->shown[i] = value;
		model->known[i] = model->retained[i];
	}
}

static void model_connect(struct expectation *model)
{
	sim_connect();
	for (size_t i = 0; i < TOPIC_COUNT; i++) {
		bool was_lost = model->broker_lost_all && model->retained[i] == '-';

		if (model->retained[i] != model->known[i] && !was_lost)
			model->shown[i] = model->retained[i];
		model->known[i] = model->retained[i];
	}
	model->is_offline = model->broker_lost_all = false;
}

/* Variables outlive any restart; the sources' values only a short one after a clean stop. */
static void model_restart(struct expectation *model, bool is_clean, msec downtime)
{
	sim_restart(is_clean, downtime);
	model->is_offline = true;
	for (size_t i = FIRST_SOURCE; i < TOPIC_COUNT && (!is_clean || downtime >= HOUR); i++)
		model->shown[i] = model->known[i] = '-';
}

static void model_step(struct expectation *model, enum protocol protocol, uint64_t *seed)
{
	uint32_t dice = random_below(seed, 20);

	if (dice < 12) {
		model_publish(model, protocol, seed);
	} else if (dice < 16 && model->is_offline) {
		model_connect(model);
	} else if (dice < 16) {
		sim_disconnect();
		model->is_offline = true;
	} else if (dice < 18) {
		bool is_clean = random_below(seed, 3);

		model_restart(model, is_clean, random_below(seed, 4) ? MINUTE : 2 * HOUR);
	} else if (dice == 18) {
		sim_reload(random_below(seed, 2) ? CONFIG : CONFIG SECOND_READER);
	} else if (model->is_offline) {
		sim_lose_everything();
		memset(model->retained, '-', TOPIC_COUNT);
		model->broker_lost_all = true;
	}
}

static void any_history_shows_what_the_model_does(void **state)
{
	enum protocol protocol = *(enum protocol *)*state;

	for (unsigned run = 0; run < 40; run++) {
		struct expectation model = { "-----", "-----", "-----", false, false };
		uint64_t seed = run;

		sim_end();
		sim_start(protocol, CONFIG);
		for (int step = 0; step < 150; step++) {
			model_step(&model, protocol, &seed);
			if (strcmp(values(), model.shown) != 0)
				fail_msg("run %u, step %d: %s instead of %s", run, step, values(),
					 model.shown);
		}
	}
}

static int start(void **state)
{
	sim_start(*(enum protocol *)*state, CONFIG);
	return 0;
}

static int end(void **state)
{
	(void)state;
	sim_end();
	return 0;
}

static enum protocol protocols[] = { MQTT_3, MQTT_5 };

/* clang-format off */
#define UNDER(version, test) { #test " under " #version, test, start, end, &protocols[version] }
/* clang-format on */
#define UNDER_EACH(test) UNDER(MQTT_3, test), UNDER(MQTT_5, test)

int main(void)
{
	const struct CMUnitTest tests[] = {
		UNDER_EACH(an_unchanged_replay_undoes_no_later_message),
		UNDER_EACH(what_changed_during_an_outage_is_applied),
		UNDER_EACH(a_topic_that_was_deleted_once_can_be_deleted_again),
		UNDER_EACH(a_broker_that_lost_everything_deletes_nothing),
		UNDER_EACH(a_refused_subscription_deletes_nothing),
		UNDER_EACH(a_replay_of_a_thousand_messages_proves_no_deletion),
		UNDER_EACH(sources_take_the_replay_when_their_values_were_not_restored),
		UNDER_EACH(a_reload_replays_only_to_the_source_that_it_adds),
		UNDER_EACH(events_are_never_replayed),
		UNDER_EACH(the_more_specific_of_missed_messages_wins),
		UNDER_EACH(a_restart_brings_screens_back_in_the_order_of_their_messages),
		UNDER_EACH(a_deleted_screen_stays_deleted),
		UNDER_EACH(a_refused_message_is_tried_again_at_each_replay),
		UNDER(MQTT_5, a_message_that_expires_is_not_taken_for_deleted),
		UNDER(MQTT_5, queued_messages_come_after_missed_ones_unless_the_replay_is_newer),
		UNDER(MQTT_5, the_replay_of_a_queued_message_undoes_no_later_command),
		UNDER_EACH(any_history_shows_what_the_model_does),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
