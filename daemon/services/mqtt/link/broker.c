/* Connecting, finding login options that the broker accepts, and trying again. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/job.h"
#include "host/timer.h"
#include "net/connect.h"
#include "proto/base/alloc.h"
#include "services/mqtt/link/internal.h"

static msec step_timeout(const struct broker *broker)
{
	return earliest(broker->settings->keepalive, LONGEST_STEP_TIMEOUT);
}

static void enter(struct broker *broker, enum broker_stage stage, msec for_at_most)
{
	broker->stage = stage;
	broker->status.connected = stage == BROKER_ONLINE;
	timer_set(broker->timer, clock_mono() + for_at_most);
}

static void report(struct broker *broker, const struct error *error)
{
	size_t kind = strcspn(error->text, ":;") + 1;
	bool is_new = strncmp(broker->status.problem.text, error->text, kind) != 0;

	if (broker->attempt_reported)
		return;
	broker->attempt_reported = true;
	broker->status.problem = *error;
	if (broker->listener.failed)
		broker->listener.failed(broker->listener.owner, error, is_new);
}

static void close_connection(struct broker *broker)
{
	traffic_stop(broker);
	if (broker->job)
		job_abandon(broker->job, mqtt_client_free);
	else if (broker->client)
		mqtt_client_free(broker->client);
	broker->job = NULL;
	broker->client = NULL;
}

static void retry_later(struct broker *broker, const struct error *error)
{
	close_connection(broker);
	enter(broker, BROKER_WAITING, backoff_next_pause(&broker->backoff, clock_mono()));
	report(broker, error);
}

static void on_connected(void *argument)
{
	const struct mqtt_client *client = argument;
	struct broker *broker = client->broker;
	struct error error;

	broker->job = NULL;
	if (client->result != MOSQ_ERR_SUCCESS)
		broker_fail(broker);
	else if (!traffic_start(broker, &error))
		retry_later(broker, &error);
	else
		enter(broker, BROKER_LOGGING_IN, step_timeout(broker));
}

static void connect_with(struct broker *broker, struct login_options options)
{
	struct error error;

	close_connection(broker);
	broker->attempt_reported = false;
	broker->client = mqtt_client_new(broker->settings, options);
	broker->client->broker = broker;
	enter(broker, BROKER_CONNECTING, step_timeout(broker));
	broker->job = job_start(broker->events, mqtt_client_connect, on_connected, broker->client,
				&error);
	if (!broker->job)
		retry_later(broker, &error);
}

/* An expired session is not resumed, even if a broker that was itself down has kept it. */
static struct login_options best_options(const struct broker *broker)
{
	return (struct login_options){
		.version = MQTT_PROTOCOL_V5,
		.is_temporary = broker->is_temporary,
		.resumes = !broker->needs_new_session &&
			   clock_mono() - broker->status.last_heard < SESSION_EXPIRY,
		.will_retains = true,
		.will_qos = 1,
	};
}

/* An old broker may drop an MQTT 5 login without a word, but so does a proxy whose broker is
 * starting. A real login in 3.1.1 would end our session, so a temporary client first tests that
 * version. The broker counts as old only if it answers the test, and then drops MQTT 5 again. */
static bool is_version_test(const struct broker *broker)
{
	return broker->client->options.version == MQTT_PROTOCOL_V311 && !broker->speaks_311;
}

/* Returns false if other options would not help. */
static bool find_other_options(struct broker *broker, struct login_options *options)
{
	int connack = broker->traffic.connack;

	if (is_version_test(broker) && connack != NO_CONNACK) {
		broker->speaks_311 = true;
		*options = best_options(broker);
		return true;
	}
	if (options->version != MQTT_PROTOCOL_V5)
		return false;
	if (connack == CONNACK_REFUSED_PROTOCOL_VERSION ||
	    connack == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION) {
		broker->speaks_311 = true;
		options->version = MQTT_PROTOCOL_V311;
	} else if (connack == NO_CONNACK && mqtt_client_was_dropped(broker->client)) {
		options->version = MQTT_PROTOCOL_V311;
		options->is_temporary |= !broker->speaks_311;
	} else if (connack == MQTT_RC_RETAIN_NOT_SUPPORTED && options->will_retains) {
		options->will_retains = false;
	} else if (connack == MQTT_RC_QOS_NOT_SUPPORTED && options->will_qos) {
		options->will_qos = 0;
	} else {
		return false;
	}
	return true;
}

/* A clean disconnect discards the will. It is left out while messages are still queued, since our
 * own "offline" may be among them. */
static void disconnect_cleanly(const struct broker *broker)
{
	mosquitto_property *properties = NULL;

	if (broker->traffic.connack != 0 || mosquitto_want_write(broker->client->handle))
		return;
	if (broker->needs_new_session && broker->client->options.version == MQTT_PROTOCOL_V5)
		mosquitto_property_add_int32(&properties, MQTT_PROP_SESSION_EXPIRY_INTERVAL, 0);
	mosquitto_disconnect_v5(broker->client->handle, MQTT_RC_NORMAL_DISCONNECTION, properties);
	mosquitto_property_free_all(&properties);
}

/* For a fault that is put right at once, and so is no news to the user. */
static void reconnect_now(struct broker *broker)
{
	close_connection(broker);
	enter(broker, BROKER_WAITING, 0);
	if (broker->listener.failed)
		broker->listener.failed(broker->listener.owner, &broker->status.problem, false);
}

void broker_fail(struct broker *broker)
{
	struct login_options options = broker->client->options;
	bool was_online = broker->stage == BROKER_ONLINE;
	struct error error;

	if (is_version_test(broker))
		disconnect_cleanly(broker);
	if (!was_online && find_other_options(broker, &options)) {
		connect_with(broker, options);
		return;
	}
	if (broker->client->result == MOSQ_ERR_DUPLICATE_PROPERTY && was_online &&
	    broker->status.has_identifiers) {
		broker->merges_identifiers = broker->needs_new_session = true;
		reconnect_now(broker);
		return;
	}
	if (broker->traffic.connack > 0)
		explain_connack(broker->traffic.connack, &error);
	else
		mqtt_client_explain(broker->client, was_online, &error);
	retry_later(broker, &error);
}

void broker_go_online(struct broker *broker)
{
	if (is_version_test(broker))
		return;
	broker->attempt_reported = broker->needs_new_session = false;
	broker->status.problem = (struct error){ 0 };
	backoff_note_connected(&broker->backoff, clock_mono());
	enter(broker, BROKER_ONLINE, broker->traffic.keepalive / 5);
	broker->listener.connected(broker->listener.owner);
}

static void on_timer(void *owner)
{
	struct broker *broker = owner;
	struct error error;

	switch (broker->stage) {
	case BROKER_WAITING:
		broker->speaks_311 = false;
		connect_with(broker, best_options(broker));
		break;
	case BROKER_CONNECTING:
		error_format(
			&error, ERROR_BAD_ARGUMENT,
			"no answer to the name look-up or the TCP connection; check host, port "
			"and any firewall");
		report(broker, &error);
		job_interrupt(broker->job); /* on to the name's next address, if it has one */
		enter(broker, BROKER_CONNECTING, step_timeout(broker));
		break;
	case BROKER_LOGGING_IN:
		error_format(&error, ERROR_BAD_ARGUMENT,
			     "it took the connection, but gives no answer; check port and tls");
		retry_later(broker, &error);
		break;
	case BROKER_ONLINE:
		if (broker->needs_new_session) {
			disconnect_cleanly(broker);
			reconnect_now(broker);
		} else {
			traffic_keep_alive(broker);
		}
		break;
	}
}

void broker_hurry(struct broker *broker)
{
	backoff_reset(&broker->backoff);
	if (broker->stage == BROKER_WAITING)
		timer_set(broker->timer, 0);
}

void broker_start_new_session(struct broker *broker)
{
	broker->needs_new_session = true;
	if (broker->stage == BROKER_ONLINE)
		timer_set(broker->timer, 0);
}

msec broker_session_last_used(const struct broker *broker)
{
	if (broker->needs_new_session)
		return clock_mono() - SESSION_EXPIRY;
	return broker->status.connected ? clock_mono() : broker->status.last_heard;
}

void broker_give_up(struct broker *broker)
{
	if (broker->stage != BROKER_ONLINE)
		return;
	broker->client->result = MOSQ_ERR_KEEPALIVE;
	broker_fail(broker);
}

struct broker *broker_new(struct event_base *events, const struct mqtt_settings *settings,
			  msec last_heard, struct broker_listener listener)
{
	struct broker *broker = xcalloc(1, sizeof *broker);

	*broker = (struct broker){ .events = events,
				   .settings = settings,
				   .listener = listener,
				   .status.last_heard = last_heard,
				   .timer = timer_new(events, on_timer, broker),
				   .traffic.connack = NO_CONNACK };
	enter(broker, BROKER_WAITING, 0);
	return broker;
}

struct broker *broker_new_temporary(struct event_base *events, const struct mqtt_settings *settings,
				    struct broker_listener listener)
{
	struct broker *broker = broker_new(events, settings, 0, listener);

	broker->is_temporary = true;
	return broker;
}

void broker_use_settings(struct broker *broker, const struct mqtt_settings *settings)
{
	broker->settings = settings;
}

const struct broker_status *broker_status(const struct broker *broker)
{
	return &broker->status;
}

void broker_free(struct broker *broker)
{
	if (!broker)
		return;
	disconnect_cleanly(broker);
	close_connection(broker);
	timer_free(broker->timer);
	free(broker);
}
