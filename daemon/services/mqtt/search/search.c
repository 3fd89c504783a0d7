#include "services/mqtt/search/search.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "services/mqtt/link/broker.h"
#include "services/mqtt/outgoing/discovery.h"

/* The announcements come first, so that their sensors' topics find room. */
static void on_connected(void *owner)
{
	struct topic_search *search = owner;
	AUTO_FREE char *announcements =
		xasprintf("%s/#", mqtt_settings(search->hub->config)->discovery_prefix);

	broker_subscribe(search->broker, announcements, (struct subscribe_options){ 0 });
	broker_subscribe(search->broker, "tasmota/discovery/#", (struct subscribe_options){ 0 });
	search->request = broker_subscribe(search->broker, "#", (struct subscribe_options){ 0 });
}

static void on_message(void *owner, const struct mqtt_message *message)
{
	struct topic_search *search = owner;
	const char *prefix = mqtt_settings(search->hub->config)->discovery_prefix;

	if (strcmp(message->topic, search->own_announcement) != 0 &&
	    !announced_sensors_add(&search->sensors, prefix, message, &search->cache))
		topic_cache_add(&search->cache, message, clock_mono());
}

static void on_answered(void *owner, int request, bool refused)
{
	struct topic_search *search = owner;

	if (request == search->request)
		search->is_refused = refused;
}

static void on_idle(void *search)
{
	topic_search_stop(search);
}

static void start(struct topic_search *search)
{
	struct hub *hub = search->hub;
	struct broker_listener listener = { .connected = on_connected,
					    .message = on_message,
					    .answered = on_answered,
					    .owner = search };

	search->broker = broker_new_temporary(hub->events, mqtt_settings(hub->config), listener);
	search->idle_timer = timer_new(hub->events, on_idle, search);
	search->own_announcement = discovery_topic(mqtt_settings(hub->config));
}

void topic_search_stop(struct topic_search *search)
{
	if (!search->broker)
		return;
	broker_free(search->broker);
	topic_cache_free(&search->cache);
	announced_sensors_free(&search->sensors);
	timer_free(search->idle_timer);
	free(search->own_announcement);
	*search = (struct topic_search){ .hub = search->hub };
}

static json_t *describe_problem(const struct topic_search *search)
{
	const struct broker_status *status = broker_status(search->broker);

	if (*status->problem.text)
		return json_sprintf("MQTT broker: %s", status->problem.text);
	if (search->is_refused)
		return json_string("the MQTT broker does not let this login read all topics; type "
				   "the topic, or see the broker's access rules");
	if (search->cache.is_full || search->sensors.is_full)
		return json_string("the broker has more topics than can be listed; if yours is "
				   "missing, type it");
	return NULL;
}

json_t *topic_search_answer(struct topic_search *search, const struct search_request *request)
{
	const char *base = mqtt_settings(search->hub->config)->base;
	struct instant now = clock_now();

	if (!search->broker)
		start(search);
	timer_set(search->idle_timer, now.mono + SEARCH_LEASE);

	json_t *answer =
		request->kind == SEARCH_SENSORS
			? announced_sensors_answer(&search->sensors, &search->cache, request, now)
			: topic_cache_answer(&search->cache, request, base, now.mono);

	json_object_set_new(answer, "problem", describe_problem(search));
	return answer;
}

void topic_search_follow_reload(struct topic_search *search, struct inbox *inbox)
{
	struct instant now = clock_now();
	size_t work = 0;

	if (!search->broker)
		return;
	broker_use_settings(search->broker, mqtt_settings(search->hub->config));

	AUTO_FREE const struct cached_message **all = topic_cache_matching(&search->cache, "#");

	for (size_t i = 0; all[i]; i++) {
		const struct cached_message *each = all[i];
		struct mqtt_message message = { .topic = each->topic,
						.payload = each->payload,
						.length = each->length };
		struct instant heard = instant_at(each->heard, now);

		if (!each->is_replay && each->length)
			inbox_catch_up(inbox, &message, heard, &work);
	}
}
