/* The MQTT service. This file joins five folders. Each can be read alone, starting from one header:
 *
 *   link/        broker.h  a connection that comes back by itself
 *   incoming/    inbox.h   messages to sources and to the display; resync.h for outages
 *   discovered/  discovered_source.h  sources that follow what another device announces
 *   outgoing/    outbox.h  state, replies, and our own announcement; publisher.h for actions
 *   search/      search.h  topics and sensors for the web editor */
#include <mosquitto.h>
#include <stdlib.h>

#include "host/clock.h"
#include "host/log.h"
#include "hub/report.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "services/mqtt/incoming/resync.h"
#include "services/mqtt/outgoing/outbox.h"
#include "services/mqtt/outgoing/publisher.h"
#include "services/mqtt/search/search.h"

/* How long a stop may take to apply the messages that we have acknowledged but only queued. */
#define DRAIN_TIMEOUT (2 * SECOND)

struct mqtt {
	struct hub *hub;
	struct inbox *inbox;   /* NULL while MQTT is off. It outlives a change of the login. */
	struct broker *broker; /* NULL while MQTT is off; the next four exist only with it */
	struct resync *resync;
	struct announcer *announcer;
	struct outbox *outbox;
	struct publisher *publisher;
	struct topic_search search;
	json_t *announced; /* for announcer_new() */
	msec last_heard;   /* when the broker was last heard from, while `broker` is NULL */
	uint64_t connects, payloads;
};

static void on_connected(void *owner)
{
	struct mqtt *mqtt = owner;
	const struct mqtt_settings *settings = mqtt_settings(mqtt->hub->config);

	mqtt->connects++;
	log_info("connected to MQTT broker %s:%d (MQTT %s), under %s", settings->host,
		 settings->port, broker_status(mqtt->broker)->speaks_5 ? "5" : "3.1.1",
		 settings->base);
	mqtt_sources_set_offline(&mqtt->inbox->sources, false);
	mqtt_sources_begin_pending(&mqtt->inbox->sources, false);
	resync_note_connected(mqtt->resync);
	outbox_go_online(mqtt->outbox);
	hub_touch(mqtt->hub);
}

static void on_resynced(void *owner)
{
	outbox_start_publishing(((struct mqtt *)owner)->outbox);
}

static void on_failed(void *owner, const struct error *problem, bool is_new)
{
	struct mqtt *mqtt = owner;
	const struct mqtt_settings *settings = mqtt_settings(mqtt->hub->config);

	if (is_new) {
		log_warning("MQTT broker %s:%d: %s (retrying)", settings->host, settings->port,
			    problem->text);
		hub_touch(mqtt->hub);
	}
	mqtt_sources_set_offline(&mqtt->inbox->sources, true);
	resync_note_lost(mqtt->resync);
	publisher_note_lost(mqtt->publisher);
}

static void on_message(void *owner, const struct mqtt_message *message)
{
	struct mqtt *mqtt = owner;
	struct inbox_result result = inbox_receive(mqtt->inbox, message);

	mqtt->payloads += !result.is_state_marker;
	resync_note_message(mqtt->resync, result);
	if (result.is_for_discovery && !mqtt->inbox->is_rechecking)
		outbox_note_message(mqtt->outbox, message, result.is_replay);
}

static void on_answered(void *owner, int request, bool refused)
{
	struct mqtt *mqtt = owner;

	resync_note_answer(mqtt->resync, request, refused);
	announcer_note_answer(mqtt->announcer, request);
	publisher_note_answer(mqtt->publisher, request, NULL);
}

static void on_published(void *owner, int request, const struct error *refusal)
{
	struct mqtt *mqtt = owner;

	if (refusal)
		announcer_note_refusal(mqtt->announcer, request);
	publisher_note_answer(mqtt->publisher, request, refusal);
}

static void on_refused(void *owner, const char *topic, const struct error *error)
{
	outbox_report_error(((struct mqtt *)owner)->outbox, topic, error);
}

static void on_replied(void *owner, const char *lines)
{
	outbox_reply(((struct mqtt *)owner)->outbox, lines);
}

static void on_congested(void *owner, bool is_congested)
{
	broker_pause(((struct mqtt *)owner)->broker, is_congested);
}

static void configure_sources(void *self);

static void open_inbox(struct mqtt *mqtt)
{
	if (!mqtt->inbox && mqtt_settings(mqtt->hub->config)->host)
		mqtt->inbox = inbox_new(
			mqtt->hub, (struct inbox_listener){ on_refused, on_replied, on_congested,
							    configure_sources, mqtt });
}

static void connect_broker(struct mqtt *mqtt)
{
	struct broker_listener listener = { on_connected, on_failed,	on_message,
					    on_answered,  on_published, mqtt };

	mosquitto_lib_init();
	mqtt->broker = broker_new(mqtt->hub->events, mqtt_settings(mqtt->hub->config),
				  mqtt->last_heard, listener);
	mqtt_sources_set_offline(&mqtt->inbox->sources, false);
	mqtt_sources_begin_pending(&mqtt->inbox->sources, true);
	mqtt->resync = resync_new(mqtt->inbox, mqtt->broker, on_resynced, mqtt);
	mqtt->announcer = announcer_new(mqtt->hub, mqtt->broker, mqtt->announced);
	mqtt->outbox = outbox_new(mqtt->hub, mqtt->broker, mqtt->announcer);
	mqtt->publisher = publisher_new(mqtt->hub->events, mqtt->broker);
}

/* No mosquitto_lib_cleanup(): an abandoned name look-up may still be inside the library. */
static void disconnect_broker(struct mqtt *mqtt)
{
	topic_search_stop(&mqtt->search);
	if (!mqtt->broker)
		return;
	mqtt_sources_end_pending(&mqtt->inbox->sources);
	resync_free(mqtt->resync);
	outbox_free(mqtt->outbox);
	/* Only after the outbox, whose last publication can call on_published(). */
	announcer_free(mqtt->announcer);
	publisher_free(mqtt->publisher);
	mqtt->last_heard = broker_session_last_used(mqtt->broker);
	broker_free(mqtt->broker);
	mqtt->broker = NULL;
}

static void *create(struct service_context context)
{
	struct mqtt *mqtt = xcalloc(1, sizeof *mqtt);

	mqtt->hub = mqtt->search.hub = context.hub;
	mqtt->last_heard = clock_mono();
	mqtt->announced = allocated(json_object());
	open_inbox(mqtt);
	return mqtt;
}

static void follow_new_sources(struct mqtt *mqtt, const struct subscriptions *old)
{
	if (!*broker_status(mqtt->broker)->problem.text)
		mqtt_sources_begin_pending(&mqtt->inbox->sources, true);
	resync_follow_reload(mqtt->resync, old);
	topic_search_follow_reload(&mqtt->search, mqtt->inbox);
}

static void follow_reload(struct mqtt *mqtt, const struct mqtt_settings *before)
{
	const struct mqtt_settings *settings = mqtt_settings(mqtt->hub->config);
	AUTO(subscriptions) old = inbox_configure(mqtt->inbox);

	broker_use_settings(mqtt->broker, settings);
	if (mqtt_settings_same_connection(before, settings)) {
		broker_hurry(mqtt->broker);
		follow_new_sources(mqtt, &old);
		announcer_note_reload(mqtt->announcer);
	} else {
		/* With the same login, the next connection withdraws the old device. Doing it
		 * here too would make Home Assistant warn of a repeat. */
		if (before->discovery && !mqtt_settings_same_device(before, settings) &&
		    !mqtt_settings_same_login(before, settings))
			announcer_withdraw(mqtt->announcer);
		if (!settings->host)
			own_topics_drain(mqtt->inbox->own, clock_mono() + DRAIN_TIMEOUT);
		resync_unsubscribe_sources(mqtt->resync, &old);
		disconnect_broker(mqtt);
	}
}

static void configure(void *self, const struct config *before)
{
	struct mqtt *mqtt = self;
	const struct config *config = mqtt->hub->config;

	if (mqtt->broker)
		follow_reload(mqtt, mqtt_settings(before));
	if (mqtt->broker) /* the reload has kept the connection */
		return;
	open_inbox(mqtt);
	if (mqtt_settings(config)->host) {
		connect_broker(mqtt);
	} else {
		inbox_free(mqtt->inbox);
		mqtt->inbox = NULL;
		discovered_sources_forget(mqtt->hub);
	}
}

static void configure_sources(void *self)
{
	struct mqtt *mqtt = self;

	if (!mqtt->broker)
		return;

	AUTO(subscriptions) old = inbox_configure(mqtt->inbox);

	follow_new_sources(mqtt, &old);
}

static void stop(void *self)
{
	struct mqtt *mqtt = self;

	if (!mqtt->broker)
		return;
	own_topics_drain(mqtt->inbox->own, clock_mono() + DRAIN_TIMEOUT);
	resync_unsubscribe_sources(mqtt->resync, &mqtt->inbox->subscriptions);
	disconnect_broker(mqtt);
}

static void destroy(void *self)
{
	struct mqtt *mqtt = self;

	disconnect_broker(mqtt);
	inbox_free(mqtt->inbox);
	json_decref(mqtt->announced);
	free(mqtt);
}

static const char *problem(const void *self)
{
	const struct mqtt *mqtt = self;

	if (!mqtt->broker)
		return SERVICE_OFF;

	const struct broker_status *status = broker_status(mqtt->broker);

	if (status->connected)
		return NULL;
	return *status->problem.text ? status->problem.text : "connecting";
}

static void report_refusals(const struct subscriptions *all, json_t *out)
{
	AUTO(strbuf) filters = { 0 };

	for (size_t i = 0; i < all->count; i++)
		if (all->items[i].state.is_refused)
			strbuf_printf(&filters, "%s%s", filters.length ? ", " : "",
				      all->items[i].filter);
	report_text(out, "mqtt_refused", filters.data);
}

static void report(const void *self, json_t *out)
{
	const struct mqtt *mqtt = self;
	const struct mqtt_settings *settings = mqtt_settings(mqtt->hub->config);

	if (!mqtt->broker) {
		report_text(out, "mqtt", SERVICE_OFF);
		return;
	}

	const struct broker_status *status = broker_status(mqtt->broker);

	report_text(out, "mqtt", status->connected ? "connected" : "offline");
	report_text(out, "mqtt_problem", status->problem.text);
	if (status->connected)
		report_text(out, "mqtt_protocol", status->speaks_5 ? "5" : "3.1.1");
	json_object_set_new(out, "mqtt_broker",
			    json_sprintf("%s:%d", settings->host, settings->port));
	report_text(out, "mqtt_base", settings->base);
	report_count(out, "mqtt_connects", mqtt->connects);
	report_count(out, "mqtt_payloads", mqtt->payloads);
	report_refusals(&mqtt->inbox->subscriptions, out);
	report_text(out, "mqtt_discovery", announcer_problem(mqtt->announcer));
}

static void summarize(const void *self, struct strbuf *out)
{
	const struct mqtt *mqtt = self;

	if (!mqtt->broker)
		strbuf_puts(out, "MQTT off; ");
	else if (problem(mqtt))
		strbuf_printf(out, "MQTT offline: %s; ", problem(mqtt));
	else
		strbuf_printf(out, "MQTT connected to %s; ",
			      mqtt_settings(mqtt->hub->config)->host);
}

static json_t *save(const void *self, bool stopping)
{
	const struct mqtt *mqtt = self;
	bool has_announced = json_object_size(mqtt->announced);

	if (!mqtt->inbox && !has_announced)
		return NULL;

	json_t *saved = mqtt->inbox ? inbox_save(mqtt->inbox, stopping) : json_object();

	if (has_announced)
		json_object_set(saved, "announced", mqtt->announced);
	if (stopping && mqtt->inbox)
		json_object_set_new(saved, "away", json_integer(clock_mono() - mqtt->last_heard));
	return saved;
}

/* After a crash there is no `away`, so the broker alone decides whether the session has expired. */
static void restore(void *self, const json_t *saved, msec downtime)
{
	struct mqtt *mqtt = self;
	const json_t *away = json_object_get(saved, "away");

	json_object_update(mqtt->announced, json_object_get(saved, "announced"));
	if (away)
		mqtt->last_heard -= downtime + earliest(latest(json_integer_value(away), 0), DAY);
	if (mqtt->inbox)
		inbox_restore(mqtt->inbox, saved, downtime);
}

static bool check_on(const struct mqtt *mqtt, struct error *error)
{
	return mqtt->broker || refuse_as(error, ERROR_UNSUPPORTED,
					 "there is no MQTT broker; add host under [mqtt]");
}

static bool publish(void *self, const struct publish_request *request, struct completion completion,
		    struct error *error)
{
	struct mqtt *mqtt = self;

	return check_on(mqtt, error) && publisher_add(mqtt->publisher, request, completion, error);
}

static json_t *search(void *self, const struct search_request *request, struct error *error)
{
	struct mqtt *mqtt = self;

	return check_on(mqtt, error) ? topic_search_answer(&mqtt->search, request) : NULL;
}

extern const struct service_preview mqtt_preview;

const struct service mqtt_service = {
	.name = "mqtt",
	.sections = { &mqtt_section },
	.source_keys = { &topic_source_key, &discovery_source_key },
	.further_source_keys = further_discovery_keys,
	.preview = &mqtt_preview,
	.create = create,
	.configure = configure,
	.configure_sources = configure_sources,
	.stop = stop,
	.destroy = destroy,
	.problem = problem,
	.report = report,
	.summarize = summarize,
	.save = save,
	.restore = restore,
	.requests = { .publish = publish,
		      .search = { [SEARCH_TOPICS] = search, [SEARCH_SENSORS] = search } },
};
