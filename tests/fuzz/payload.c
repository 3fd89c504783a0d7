/* The input is MQTT messages, each ended by a line break: a letter for the topic, in upper case
 * for a retained one, and then the payload. An empty line lets time pass, and ends a connection. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "proto/base/alloc.h"
#include "services/mqtt/incoming/inbox.h"
#include "services/mqtt/search/search.h"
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

static void deliver(struct inbox *inbox, struct topic_cache *seen, const uint8_t *line,
		    size_t length)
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
	inbox_receive(inbox, &message);
	topic_cache_add(seen, &message, clock_mono());
	own_topics_drain(inbox->own, NEVER);
	free(payload);
}

static void reconnect(struct inbox *inbox)
{
	struct retained_cache *cache;

	inbox_finish_replay(inbox, ABSENCE_DELETED);
	own_topics_drain(inbox->own, NEVER);
	for (size_t i = 0; (cache = inbox_cache(inbox, i)); i++)
		retained_cache_await_replay(cache);
	stage_run(inbox->hub, 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hub *hub = stage_open(NULL);
	struct inbox_listener listener = { .refused = on_refused, .replied = on_replied };
	struct inbox *inbox = inbox_new(hub, listener);
	struct topic_cache seen = { 0 };

	for (size_t at = 0, length; at < size; at += length + 1) {
		const uint8_t *end = memchr(data + at, '\n', size - at);

		length = end ? (size_t)(end - data) - at : size - at;
		if (length)
			deliver(inbox, &seen, data + at, length);
		else
			reconnect(inbox);
	}
	stage_run(hub, 1);
	json_decref(allocated(store_describe(board_store(hub->board), clock_now())));
	json_decref(topic_cache_answer(&seen,
				       &(struct search_request){ .words = "é a", .limit = 100 },
				       "lcd", clock_mono()));
	stage_check_saving(hub);
	topic_cache_free(&seen);
	inbox_free(inbox);
	stage_close(hub);
	return 0;
}
