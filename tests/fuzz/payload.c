/* The input is MQTT messages, each ended by a line break: a letter for the topic, in upper case
 * for a retained one, and then the payload. An empty line lets time pass, and ends a connection. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "proto/base/alloc.h"
#include "services/mqtt/finding/survey.h"
#include "services/mqtt/incoming/inbox.h"
#include "tests/fuzz/stage.h"

static const char *const topics[] = {
	"a",
	"m",
	"x/y",
	"lcd/var/v",
	"lcd/say",
	"all/say/i",
	"lcd/screen/s",
	"lcd/screen/s/2",
	"lcd/backlight/set",
	"lcd/cmd",
	"homeassistant/sensor/a/config",
	"homeassistant/binary_sensor/a/b/config",
	"homeassistant/device/a/config",
};

static void on_refused(void *owner, const char *topic, const struct error *error)
{
	(void)owner, (void)topic;
	stage_check_printable(error->text);
}

static void on_replied(void *owner, const char *lines)
{
	(void)owner;
	stage_check_printable(lines);
}

static void deliver(struct inbox *inbox, struct survey *survey, const uint8_t *line, size_t length)
{
	/* A copy of the exact size, so that a read past its end is noticed. */
	char *payload = xcalloc(length - 1, 1);
	struct mqtt_message message = {
		.topic = topics[(size_t)(tolower(line[0]) - 'a') % ARRAY_LEN(topics)],
		.payload = payload,
		.length = length - 1,
		.retained = isupper(line[0]),
	};

	memcpy(payload, line + 1, length - 1);
	inbox_take(inbox, &message);
	survey_note(survey, &message, clock_mono());
	intake_finish(inbox->intake, NEVER);
	free(payload);
}

static void reconnect(struct inbox *inbox)
{
	struct ledger *ledger;

	inbox_settle(inbox, ABSENCE_DELETED);
	intake_finish(inbox->intake, NEVER);
	for (size_t i = 0; (ledger = inbox_ledger(inbox, i)); i++)
		ledger_await(ledger);
	stage_run(inbox->hub, 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hub *hub = stage_open(NULL);
	struct intake_listener listener = { .refused = on_refused, .replied = on_replied };
	struct inbox *inbox = inbox_new(hub, listener);
	struct survey *survey = survey_new("homeassistant", "lcd");

	for (size_t at = 0, length; at < size; at += length + 1) {
		const uint8_t *end = memchr(data + at, '\n', size - at);

		length = end ? (size_t)(end - data) - at : size - at;
		if (length)
			deliver(inbox, survey, data + at, length);
		else
			reconnect(inbox);
	}
	stage_run(hub, 1);
	json_decref(allocated(store_describe(board_store(hub->board), clock_now())));
	json_decref(survey_topics(survey, NULL, clock_mono()));
	json_decref(survey_sensors(survey, NULL));
	stage_check_saving(hub);
	survey_free(survey);
	inbox_free(inbox);
	stage_close(hub);
	return 0;
}
