#include "services/mqtt/finding/browser.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/timer.h"
#include "hub/finder.h"
#include "proto/base/alloc.h"
#include "services/mqtt/finding/survey.h"
#include "services/mqtt/link/broker.h"
#include "services/mqtt/outgoing/discovery.h"

/* The announcements come first, so that their sensors' topics find room. */
static void on_connected(void *owner)
{
	struct browser *browser = owner;
	char *announcements = xasprintf("%s/#", browser->hub->config->mqtt.discovery_prefix);

	broker_subscribe(browser->broker, announcements, (struct subscribing){ 0 });
	browser->request = broker_subscribe(browser->broker, "#", (struct subscribing){ 0 });
	free(announcements);
}

static void on_message(void *owner, const struct mqtt_message *message)
{
	struct browser *browser = owner;

	if (strcmp(message->topic, browser->own_announcement) != 0)
		survey_note(browser->survey, message, clock_mono());
}

static void on_answered(void *owner, int request, bool refused)
{
	struct browser *browser = owner;

	if (request == browser->request)
		browser->is_refused = refused;
}

static void on_lease_over(void *browser)
{
	browser_stop(browser);
}

static void start(struct browser *browser)
{
	struct hub *hub = browser->hub;
	struct broker_listener listener = { .connected = on_connected,
					    .message = on_message,
					    .answered = on_answered,
					    .owner = browser };

	browser->broker = broker_new_visitor(hub->events, &hub->config->mqtt, listener);
	browser->survey = survey_new(hub->config->mqtt.discovery_prefix, hub->config->mqtt.base);
	browser->lease = timer_new(hub->events, on_lease_over, browser);
	browser->own_announcement = discovery_topic(&hub->config->mqtt);
}

void browser_stop(struct browser *browser)
{
	if (!browser->broker)
		return;
	broker_free(browser->broker);
	survey_free(browser->survey);
	timer_free(browser->lease);
	free(browser->own_announcement);
	*browser = (struct browser){ .hub = browser->hub };
}

static json_t *describe_problem(const struct browser *browser)
{
	const struct broker_status *status = broker_status(browser->broker);

	if (*status->problem.text)
		return json_sprintf("MQTT broker: %s", status->problem.text);
	if (browser->is_refused)
		return json_string("the MQTT broker does not let this login read all topics; type "
				   "the topic, or see the broker's access rules");
	if (survey_is_full(browser->survey))
		return json_string("the broker has more topics than can be listed; if yours is "
				   "missing, type it");
	return NULL;
}

json_t *browser_answer(struct browser *browser, enum request_kind kind, const json_t *arguments)
{
	msec now = clock_mono();

	if (!browser->broker)
		start(browser);
	timer_set(browser->lease, now + FINDER_LEASE);

	json_t *answer = kind == REQUEST_SENSORS ? survey_sensors(browser->survey, arguments)
						 : survey_topics(browser->survey, arguments, now);

	json_object_set_new(answer, "problem", describe_problem(browser));
	return answer;
}

static void pass_on(void *inbox, const struct mqtt_message *message, msec heard)
{
	struct instant now = clock_now();

	inbox_catch_up(inbox, message, (struct instant){ heard, now.wall - (now.mono - heard) });
}

void browser_follow_reload(struct browser *browser, struct inbox *inbox)
{
	if (!browser->broker)
		return;
	broker_follow(browser->broker, &browser->hub->config->mqtt);
	survey_each_live(browser->survey, pass_on, inbox);
}
