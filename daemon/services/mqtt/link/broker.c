/* Connecting, agreeing on terms, and trying again. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/job.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "services/mqtt/link/connection.h"
#include "services/mqtt/link/diagnosis.h"

#define FIRST_RETRY (SECOND / 2)
#define LONGEST_RETRY (15 * SECOND)
#define LONGEST_PATIENCE (10 * SECOND) /* with each address, and with the login */
#define SETTLED_AFTER (10 * SECOND)    /* a shorter connection does not reset the back-off */

static msec patience(const struct broker *broker)
{
	return earliest(broker->settings->keepalive, LONGEST_PATIENCE);
}

static void enter(struct broker *broker, enum broker_stage stage, msec for_at_most)
{
	broker->stage = stage;
	broker->stage_started = clock_mono();
	broker->status.connected = stage == BROKER_ONLINE;
	timer_set(broker->timer, broker->stage_started + for_at_most);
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

static void hang_up(struct broker *broker)
{
	traffic_stop(broker);
	if (broker->job)
		job_abandon(broker->job, dial_free);
	else if (broker->dial)
		dial_free(broker->dial);
	broker->job = NULL;
	broker->dial = NULL;
}

static void give_up(struct broker *broker, const struct error *error)
{
	if (broker->stage == BROKER_ONLINE && clock_mono() - broker->stage_started >= SETTLED_AFTER)
		broker->retry = FIRST_RETRY;
	hang_up(broker);
	/* Up to a quarter more, so that many displays do not all return in the same instant. */
	enter(broker, BROKER_RESTING,
	      broker->retry + arc4random_uniform((uint32_t)broker->retry / 4));
	broker->retry = earliest(2 * broker->retry, LONGEST_RETRY);
	report(broker, error);
}

static void on_dialled(void *argument)
{
	const struct dial *dial = argument;
	struct broker *broker = dial->owner;

	broker->job = NULL;
	if (dial->result != MOSQ_ERR_SUCCESS) {
		broker_fail(broker);
		return;
	}
	traffic_start(broker);
	enter(broker, BROKER_LOGGING_IN, patience(broker));
}

static void dial_with(struct broker *broker, struct dial_terms terms)
{
	struct error error;

	hang_up(broker);
	broker->attempt_reported = false;
	broker->dial = dial_new(broker->settings, terms);
	broker->dial->owner = broker;
	enter(broker, BROKER_DIALLING, patience(broker));
	broker->job = job_start(broker->events, dial_connect, on_dialled, broker->dial, &error);
	if (!broker->job)
		give_up(broker, &error);
}

/* Our own clock decides too: a broker that was itself down may not have counted that time. */
static struct dial_terms best_terms(const struct broker *broker)
{
	return (struct dial_terms){
		.version = MQTT_PROTOCOL_V5,
		.is_visitor = broker->is_visitor,
		.resumes = !broker->must_start_afresh &&
			   clock_mono() - broker->status.last_heard < SESSION_EXPIRY,
		.will_retains = true,
		.will_qos = 1,
	};
}

/* An old broker may rebuff MQTT 5 without a word, but so does a proxy whose broker is starting.
 * So a scout first tries 3.1.1, as a visitor, which spares the session. Only a broker that rebuffs
 * MQTT 5 after it has answered the scout is taken to be old. */
static bool is_scout(const struct broker *broker)
{
	return broker->dial->terms.version == MQTT_PROTOCOL_V311 && !broker->seen_alive;
}

/* Returns false if other terms would not help. */
static bool find_other_terms(struct broker *broker, struct dial_terms *terms)
{
	int connack = broker->traffic.connack;

	if (is_scout(broker) && connack != NO_CONNACK) {
		broker->seen_alive = true;
		*terms = best_terms(broker);
		return true;
	}
	if (terms->version != MQTT_PROTOCOL_V5)
		return false;
	if (connack == CONNACK_REFUSED_PROTOCOL_VERSION ||
	    connack == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION) {
		broker->seen_alive = true;
		terms->version = MQTT_PROTOCOL_V311;
	} else if (connack == NO_CONNACK && diagnose_rebuff(broker->dial)) {
		terms->version = MQTT_PROTOCOL_V311;
		terms->is_visitor |= !broker->seen_alive;
	} else if (connack == MQTT_RC_RETAIN_NOT_SUPPORTED && terms->will_retains) {
		terms->will_retains = false;
	} else if (connack == MQTT_RC_QOS_NOT_SUPPORTED && terms->will_qos) {
		terms->will_qos = 0;
	} else {
		return false;
	}
	return true;
}

/* A clean disconnect, so that the will is not sent, unless last words are stuck in the queue. */
static void say_goodbye(const struct broker *broker)
{
	if (broker->traffic.connack == 0 && !mosquitto_want_write(broker->dial->client))
		mosquitto_disconnect(broker->dial->client);
}

/* For a fault that is put right at once, and so is no news to the user. */
static void reconnect(struct broker *broker)
{
	hang_up(broker);
	enter(broker, BROKER_RESTING, 0);
	if (broker->listener.failed)
		broker->listener.failed(broker->listener.owner, &broker->status.problem, false);
}

void broker_fail(struct broker *broker)
{
	struct dial_terms terms = broker->dial->terms;
	bool was_online = broker->stage == BROKER_ONLINE;
	struct error error;

	if (is_scout(broker))
		say_goodbye(broker);
	if (!was_online && find_other_terms(broker, &terms)) {
		dial_with(broker, terms);
		return;
	}
	if (broker->dial->result == MOSQ_ERR_DUPLICATE_PROPERTY && was_online &&
	    broker->status.has_identifiers) {
		broker->merges_identifiers = broker->must_start_afresh = true;
		reconnect(broker);
		return;
	}
	if (broker->traffic.connack > 0)
		diagnose_refusal(broker->traffic.connack, &error);
	else
		diagnose_failure(broker->dial, was_online, &error);
	give_up(broker, &error);
}

void broker_go_online(struct broker *broker)
{
	if (is_scout(broker))
		return;
	broker->attempt_reported = broker->must_start_afresh = false;
	broker->status.problem = (struct error){ 0 };
	enter(broker, BROKER_ONLINE, broker->traffic.keepalive / 5);
	broker->listener.connected(broker->listener.owner);
}

static void on_timer(void *owner)
{
	struct broker *broker = owner;
	struct error error;

	switch (broker->stage) {
	case BROKER_RESTING:
		broker->seen_alive = false;
		dial_with(broker, best_terms(broker));
		break;
	case BROKER_DIALLING:
		error_format(
			&error, ERROR_BAD_ARGUMENT,
			"no answer to the name look-up or the TCP connection; check host, port "
			"and any firewall");
		report(broker, &error);
		job_interrupt(broker->job); /* on to the name's next address, if it has one */
		enter(broker, BROKER_DIALLING, patience(broker));
		break;
	case BROKER_LOGGING_IN:
		error_format(&error, ERROR_BAD_ARGUMENT,
			     "it took the connection, but gives no answer; check port and tls");
		give_up(broker, &error);
		break;
	case BROKER_ONLINE:
		if (broker->must_start_afresh) {
			say_goodbye(broker);
			reconnect(broker);
		} else {
			traffic_keep_alive(broker);
		}
		break;
	}
}

void broker_hurry(struct broker *broker)
{
	broker->retry = FIRST_RETRY;
	if (broker->stage == BROKER_RESTING)
		timer_set(broker->timer, 0);
}

void broker_start_afresh(struct broker *broker)
{
	broker->must_start_afresh = true;
	if (broker->stage == BROKER_ONLINE)
		timer_set(broker->timer, 0);
}

struct broker *broker_new(struct event_base *events, const struct mqtt_settings *settings,
			  msec last_heard, struct broker_listener listener)
{
	struct broker *broker = xcalloc(1, sizeof *broker);

	*broker = (struct broker){ .events = events,
				   .settings = settings,
				   .listener = listener,
				   .status.last_heard = last_heard,
				   .retry = FIRST_RETRY,
				   .timer = timer_new(events, on_timer, broker),
				   .traffic.connack = NO_CONNACK };
	enter(broker, BROKER_RESTING, 0);
	return broker;
}

struct broker *broker_new_visitor(struct event_base *events, const struct mqtt_settings *settings,
				  struct broker_listener listener)
{
	struct broker *broker = broker_new(events, settings, 0, listener);

	broker->is_visitor = true;
	return broker;
}

void broker_follow(struct broker *broker, const struct mqtt_settings *settings)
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
	say_goodbye(broker);
	hang_up(broker);
	timer_free(broker->timer);
	free(broker);
}
