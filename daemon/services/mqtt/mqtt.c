#include "services/mqtt/mqtt.h"

#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>

#include "host/log.h"
#include "hub/report.h"
#include "proto/base/alloc.h"
#include "services/mqtt/intake.h"
#include "services/mqtt/outbox.h"
#include "services/mqtt/subscriptions.h"

struct mqtt {
	struct hub *hub;
	struct broker *broker; /* all three NULL while MQTT is off */
	struct outbox *outbox;
	struct intake *intake;
};

static void on_connected(void *owner)
{
	struct mqtt *mqtt = owner;

	subscriptions_update(mqtt->broker, NULL, mqtt->hub->config);
	outbox_greet(mqtt->outbox);
}

static void on_message(void *owner, const struct publication *message, bool for_sources_only)
{
	struct mqtt *mqtt = owner;

	intake_take(mqtt->intake, message, for_sources_only);
}

static bool same(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

/* Whether Home Assistant still knows the display as the same device. */
static bool same_device(const struct mqtt_settings *a, const struct mqtt_settings *b)
{
	return same(a->base, b->base) && same(a->discovery_prefix, b->discovery_prefix) &&
	       a->discovery == b->discovery;
}

static bool same_connection(const struct mqtt_settings *a, const struct mqtt_settings *b)
{
	return same(a->host, b->host) && a->port == b->port && same(a->username, b->username) &&
	       same(a->password, b->password) && a->tls == b->tls && same(a->ca_file, b->ca_file) &&
	       same(a->cert_file, b->cert_file) && same(a->key_file, b->key_file) &&
	       a->keepalive == b->keepalive && same_device(a, b);
}

static void disconnect(struct mqtt *mqtt, const struct mqtt_settings *left)
{
	if (mqtt->broker)
		outbox_go_offline(mqtt->outbox, left,
				  left->discovery && !same_device(left, &mqtt->hub->config->mqtt));
	intake_free(mqtt->intake);
	outbox_free(mqtt->outbox);
	broker_free(mqtt->broker);
	mqtt->intake = NULL;
	mqtt->outbox = NULL;
	mqtt->broker = NULL;
}

static void *create(struct service_context context)
{
	struct mqtt *mqtt = xcalloc(1, sizeof *mqtt);

	mqtt->hub = context.hub;
	mosquitto_lib_init();
	return mqtt;
}

static void configure(void *self, const struct config *before)
{
	struct mqtt *mqtt = self;
	const struct config *config = mqtt->hub->config;

	if (mqtt->broker && same_connection(&before->mqtt, &config->mqtt)) {
		subscriptions_update(mqtt->broker, before, config);
		return;
	}
	if (before)
		disconnect(mqtt, &before->mqtt);
	if (config->mqtt.host) {
		mqtt->broker = broker_new(
			mqtt->hub, (struct broker_listener){ on_connected, on_message, mqtt });
		mqtt->outbox = outbox_new(mqtt->hub, mqtt->broker);
		mqtt->intake = intake_new(mqtt->hub, mqtt->broker, mqtt->outbox);
	}
	if (config_mqtt_hint(config))
		log_warning("%s", config_mqtt_hint(config));
}

/* No mosquitto_lib_cleanup(): an abandoned name look-up may still be inside the library. */
static void destroy(void *self)
{
	struct mqtt *mqtt = self;

	disconnect(mqtt, &mqtt->hub->config->mqtt);
	free(mqtt);
}

static const char *problem(const void *self)
{
	const struct mqtt *mqtt = self;
	const struct broker_health *health = &mqtt->hub->broker;

	if (!mqtt->broker)
		return "off";
	if (health->connected)
		return NULL;
	return *health->problem.text ? health->problem.text : "connecting";
}

static void report(const void *self, json_t *out)
{
	const struct hub *hub = ((const struct mqtt *)self)->hub;
	const struct mqtt_settings *mqtt = &hub->config->mqtt;
	const struct broker_health *health = &hub->broker;

	if (!mqtt->host) {
		report_text(out, "mqtt", "off");
		return;
	}
	report_text(out, "mqtt", health->connected ? "connected" : "offline");
	report_text(out, "mqtt_problem", health->connected ? NULL : health->problem.text);
	report_text(out, "mqtt_protocol", health->connected ? health->protocol : NULL);
	json_object_set_new(out, "mqtt_broker", json_sprintf("%s:%d", mqtt->host, mqtt->port));
	report_text(out, "mqtt_base", mqtt->base);
	report_count(out, "mqtt_connects", hub->counters.broker_connects);
	report_count(out, "mqtt_payloads", hub->counters.payloads);
}

const struct service mqtt_service = {
	.name = "mqtt",
	.create = create,
	.configure = configure,
	.destroy = destroy,
	.problem = problem,
	.report = report,
};
