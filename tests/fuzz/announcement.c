/* The input is MQTT messages, each ended by a line break: a letter for the topic, and then the
 * payload. An empty line lets time pass, and restarts the sources from what they have saved. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "proto/base/alloc.h"
#include "services/mqtt/incoming/inbox.h"
#include "services/mqtt/search/search.h"
#include "store/status.h"
#include "tests/fuzz/stage.h"

static const char *const topics[] = {
	"homeassistant/sensor/a/config",
	"homeassistant/binary_sensor/b/config",
	"homeassistant/switch/c/config",
	"homeassistant/device/d/config",
	"e",
	"f",
	"g/h",
	"tasmota/discovery/i/config",
	"tasmota/discovery/i/sensors",
};

static const char config_text[] =
	"[mqtt]\nhost = broker\nbase = lcd\n"
	"[source a]\ndiscovery = homeassistant/sensor/a/config\n"
	"[source b]\ndiscovery = homeassistant/binary_sensor/b/config\n"
	"[source c]\ndiscovery = homeassistant/switch/c/config\n"
	"[source d]\ndiscovery = homeassistant/device/d/config\ncomponent = x\n"
	"[screen all]\nrow1 = {{ a }} {{ b }}\nrow2 = {{ c }} {{ d | spark('1m') }}\n";

static void on_refused(void *owner, const char *topic, const struct error *error)
{
	(void)owner, (void)topic, (void)error;
}

static void check(const struct inbox *inbox)
{
	const struct store *store = board_store(inbox->hub->board);

	for (size_t i = 0; i < inbox->sources.count; i++) {
		const struct source_reader *reader = &inbox->sources.items[i];
		struct strbuf why = { 0 };

		require(!strpbrk(reader->filter, "+#") && *reader->filter != '$');
		require(!destination_of(mqtt_settings(inbox->hub->config), reader->filter).route);
		store_explain(store, reader->settings->name, clock_mono(), &why);
		stage_check_printable(strbuf_text(&why));
		strbuf_free(&why);
	}
}

/* What the editor's search keeps. */
struct search {
	struct topic_cache cache;
	struct announced_sensors sensors;
};

static void list_and_free(struct search *search)
{
	struct search_request request = { SEARCH_SENSORS, "", .limit = 8 };
	json_t *list =
		announced_sensors_answer(&search->sensors, &search->cache, &request, clock_now());
	json_t *item;
	size_t i;

	json_array_foreach(json_object_get(list, "items"), i, item) {
		request.source = json_object_get(item, "source");
		require(request.source);
		json_decref(announced_sensors_answer(&search->sensors, &search->cache, &request,
						     clock_now()));
	}
	json_decref(list);
	announced_sensors_free(&search->sensors);
	topic_cache_free(&search->cache);
}

static void deliver(struct inbox *inbox, struct search *search, const uint8_t *line, size_t length)
{
	/* A copy of the exact size, so that a read past its end is noticed. */
	char *payload = xcalloc(length - 1, 1);
	struct mqtt_message message = { .topic =
						topics[(size_t)(line[0] - 'a') % ARRAY_LEN(topics)],
					.payload = payload,
					.length = length - 1 };

	memcpy(payload, line + 1, length - 1);
	inbox_receive(inbox, &message);
	if (!announced_sensors_add(&search->sensors, "homeassistant", &message, &search->cache))
		topic_cache_add(&search->cache, &message, clock_mono());
	free(payload);
	if (inbox->sources.has_new_topics) {
		struct subscriptions old = inbox_configure(inbox);

		subscriptions_free(&old);
	}
}

static struct inbox *restart(struct inbox *inbox)
{
	struct inbox *fresh = inbox_new(inbox->hub, inbox->listener);
	json_t *saved = inbox_save(inbox, true);

	inbox_free(inbox);
	inbox_restore(fresh, saved, 0);
	mqtt_sources_end_pending(&fresh->sources);
	json_decref(saved);
	stage_run(fresh->hub, 2);
	return fresh;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct config *config;

	if (!config) {
		struct config_text text = { "announced", config_text, sizeof config_text - 1 };

		config = config_parse(&text, 1, NULL, &(struct mistakes){ 0 });
		require(config);
	}

	struct hub *hub = stage_open(config);
	struct inbox *inbox = inbox_new(hub, (struct inbox_listener){ .refused = on_refused });
	struct search search = { 0 };

	for (size_t at = 0, length; at < size; at += length + 1) {
		const uint8_t *end = memchr(data + at, '\n', size - at);

		length = end ? (size_t)(end - data) - at : size - at;
		if (length)
			deliver(inbox, &search, data + at, length);
		else
			inbox = restart(inbox);
		mqtt_sources_end_pending(&inbox->sources);
		check(inbox);
	}
	list_and_free(&search);
	stage_run(hub, 1);
	stage_check_saving(hub);
	inbox_free(inbox);
	stage_close(hub);
	return 0;
}
