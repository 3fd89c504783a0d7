#include "services/mqtt/broker.h"

#include <errno.h>
#include <event2/event.h>
#include <mqtt_protocol.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/job.h"
#include "host/log.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "services/mqtt/dial.h"

#define FIRST_RETRY (SECOND / 2)
#define LONGEST_RETRY (15 * SECOND)
#define LONGEST_PATIENCE (10 * SECOND) /* with each address, and with the login */
#define SETTLED_AFTER (10 * SECOND)    /* a shorter connection does not reset the back-off */

/* Overlapping subscriptions each get a copy under MQTT 5; their identifiers tell them apart. */
enum { FOR_COMMANDS = 1, FOR_SOURCES };
enum { NO_CONNACK = -1 };
enum stage { RESTING, DIALLING, LOGGING_IN, ONLINE };

struct broker {
	struct hub *hub;
	struct broker_listener listener;
	enum stage stage;
	msec stage_started, last_heard;
	msec keepalive; /* as agreed with the broker; 0 for none */
	struct timer *timer;
	msec retry;
	bool attempt_reported, paused;

	struct dial *dial;
	struct job *job;
	struct event *readable, *writable;
	int connack;
	bool has_identifiers, refusal_logged, oversize_logged;
	bool merges_identifiers; /* into one message, which the library takes for a fault */
	size_t unsent;		 /* bytes published since the library's queue was last empty */
};

static const struct mqtt_settings *settings_of(const struct broker *broker)
{
	return &broker->hub->config->mqtt;
}

static msec patience(const struct broker *broker)
{
	return earliest(settings_of(broker)->keepalive, LONGEST_PATIENCE);
}

static void enter(struct broker *broker, enum stage stage, msec for_at_most)
{
	broker->stage = stage;
	broker->stage_started = clock_mono();
	broker->hub->broker.connected = stage == ONLINE;
	timer_set(broker->timer, broker->stage_started + for_at_most);
}

/* One line for each cause, however often the attempt is repeated. */
static void report(struct broker *broker, const struct error *error)
{
	struct error *problem = &broker->hub->broker.problem;

	if (!broker->attempt_reported && strcmp(problem->text, error->text) != 0) {
		log_warning("MQTT broker %s:%d: %s (retrying)", settings_of(broker)->host,
			    settings_of(broker)->port, error->text);
		*problem = *error;
		hub_touch(broker->hub);
	}
	broker->attempt_reported = true;
}

static void hang_up(struct broker *broker)
{
	if (broker->readable) {
		event_free(broker->readable);
		event_free(broker->writable);
	}
	if (broker->job)
		job_abandon(broker->job, dial_free);
	else if (broker->dial)
		dial_free(broker->dial);
	broker->readable = broker->writable = NULL;
	broker->job = NULL;
	broker->dial = NULL;
}

static void give_up(struct broker *broker, const struct error *error)
{
	msec now = clock_mono();

	if (broker->stage == ONLINE && now - broker->stage_started >= SETTLED_AFTER)
		broker->retry = FIRST_RETRY;
	report(broker, error);
	hang_up(broker);
	/* Up to a quarter more, so that many displays do not all return in the same instant. */
	enter(broker, RESTING, broker->retry + clock_uptime() * 7919 % (broker->retry / 4));
	broker->retry = earliest(2 * broker->retry, LONGEST_RETRY);
}

static void start_dialling(struct broker *broker, int version);

/* An older broker answers MQTT 5 with a refusal, with nonsense, or by closing. */
static bool may_be_older_broker(const struct broker *broker)
{
	if (broker->stage != LOGGING_IN || broker->dial->version != MQTT_PROTOCOL_V5)
		return false;
	if (broker->connack == NO_CONNACK)
		return broker->dial->result != MOSQ_ERR_TLS &&
		       broker->dial->result != MOSQ_ERR_KEEPALIVE && !*broker->dial->complaint;
	return broker->connack == CONNACK_REFUSED_PROTOCOL_VERSION ||
	       broker->connack == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION;
}

static void fail(struct broker *broker)
{
	struct error error;

	if (may_be_older_broker(broker)) {
		hang_up(broker);
		start_dialling(broker, MQTT_PROTOCOL_V311);
		return;
	}
	if (broker->dial->result == MOSQ_ERR_DUPLICATE_PROPERTY && broker->has_identifiers) {
		broker->merges_identifiers = true;
		hang_up(broker);
		start_dialling(broker, MQTT_PROTOCOL_V5);
		return;
	}
	if (broker->connack > 0)
		dial_explain_refusal(broker->connack, &error);
	else
		dial_explain(broker->dial, settings_of(broker)->tls, &error);
	give_up(broker, &error);
}

/* Takes the result of one of the library's loop calls. If false, the connection is gone. */
static bool survives(struct broker *broker, int result)
{
	broker->dial->failure = errno;
	broker->dial->result = result;
	if (result == MOSQ_ERR_SUCCESS && mosquitto_socket(broker->dial->client) >= 0)
		return true;
	fail(broker);
	return false;
}

/* The library's queue has no limit, so a broker that does not read is not read either. */
static void watch_output(struct broker *broker)
{
	if (mosquitto_want_write(broker->dial->client))
		event_add(broker->writable, NULL);
	else
		broker->unsent = 0;
	if (broker->unsent < MAX_UNREAD_BYTES && !broker->paused)
		event_add(broker->readable, NULL);
	else
		event_del(broker->readable);
}

static void on_socket(evutil_socket_t fd, short what, void *argument)
{
	struct broker *broker = argument;
	struct mosquitto *client = broker->dial->client;
	bool may_read = !broker->paused || broker->stage != ONLINE;

	(void)fd;
	if (what & EV_READ)
		broker->last_heard = clock_mono();
	/* Reading comes first on any event: only that advances a TLS handshake. */
	errno = 0;
	if ((may_read && !survives(broker, mosquitto_loop_read(client, 1))) ||
	    !survives(broker, mosquitto_loop_write(client, 1)))
		return;
	if (broker->stage == ONLINE)
		watch_output(broker);
}

static struct broker *broker_of(void *dial)
{
	return ((struct dial *)dial)->owner;
}

static bool offers(const mosquitto_property *properties, int feature)
{
	uint8_t available = 1;

	mosquitto_property_read_byte(properties, feature, &available, false);
	return available;
}

/* An MQTT 5 broker may overrule ours, and the library then pings at the broker's pace. */
static msec agreed_keepalive(const struct broker *broker, const mosquitto_property *properties)
{
	uint16_t seconds;

	if (mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE, &seconds, false))
		return seconds * SECOND;
	return settings_of(broker)->keepalive;
}

static void on_connack(struct mosquitto *client, void *dial, int code, int flags,
		       const mosquitto_property *properties)
{
	struct broker *broker = broker_of(dial);
	struct hub *hub = broker->hub;
	bool v5 = broker->dial->version == MQTT_PROTOCOL_V5;

	(void)client, (void)flags;
	broker->connack = code;
	if (code != 0)
		return;
	broker->has_identifiers = v5 && !broker->merges_identifiers &&
				  offers(properties, MQTT_PROP_SUBSCRIPTION_ID_AVAILABLE);
	broker->keepalive = agreed_keepalive(broker, properties);
	broker->attempt_reported = broker->refusal_logged = broker->oversize_logged = false;
	hub->broker = (struct broker_health){ .protocol = v5 ? "5" : "3.1.1" };
	hub->counters.broker_connects++;
	enter(broker, ONLINE, broker->keepalive / 5);
	log_info("connected to MQTT broker %s:%d (MQTT %s), under %s", settings_of(broker)->host,
		 settings_of(broker)->port, hub->broker.protocol, settings_of(broker)->base);
	hub_touch(hub);
	broker->listener.connected(broker->listener.owner);
	errno = 0;
}

static bool is_for_sources_only(const mosquitto_property *properties)
{
	uint32_t identifier = 0;

	mosquitto_property_read_varint(properties, MQTT_PROP_SUBSCRIPTION_IDENTIFIER, &identifier,
				       false);
	return identifier == FOR_SOURCES;
}

static void on_message(struct mosquitto *client, void *dial,
		       const struct mosquitto_message *message,
		       const mosquitto_property *properties)
{
	const struct broker *broker = broker_of(dial);
	struct publication publication = { message->topic, message->payload ? message->payload : "",
					   (size_t)message->payloadlen, message->retain };

	(void)client;
	broker->listener.message(broker->listener.owner, &publication,
				 is_for_sources_only(properties));
	errno = 0; /* at EAGAIN the library would leave messages behind in OpenSSL's buffer */
}

static void on_suback(struct mosquitto *client, void *dial, int id, int count, const int *granted)
{
	struct broker *broker = broker_of(dial);

	(void)client, (void)id;
	if (count > 0 && granted[0] >= MQTT_RC_UNSPECIFIED && !broker->refusal_logged) {
		log_warning("the MQTT broker refused a subscription; check its access rules");
		broker->refusal_logged = true;
	}
	errno = 0;
}

static void on_dialled(void *dial)
{
	struct broker *broker = broker_of(dial);
	struct mosquitto *client = broker->dial->client;
	struct event_base *events = broker->hub->events;

	broker->job = NULL;
	if (broker->dial->result != MOSQ_ERR_SUCCESS) {
		fail(broker);
		return;
	}
	mosquitto_connect_v5_callback_set(client, on_connack);
	mosquitto_message_v5_callback_set(client, on_message);
	mosquitto_subscribe_callback_set(client, on_suback);
	broker->readable = allocated(event_new(events, mosquitto_socket(client),
					       EV_READ | EV_PERSIST, on_socket, broker));
	broker->writable =
		allocated(event_new(events, mosquitto_socket(client), EV_WRITE, on_socket, broker));
	event_add(broker->readable, NULL);
	event_add(broker->writable, NULL);
	enter(broker, LOGGING_IN, patience(broker));
}

static void start_dialling(struct broker *broker, int version)
{
	struct error error;

	broker->attempt_reported = false;
	broker->connack = NO_CONNACK;
	broker->has_identifiers = false;
	broker->unsent = 0;
	broker->dial = dial_new(settings_of(broker), version);
	broker->dial->owner = broker;
	enter(broker, DIALLING, patience(broker));
	broker->job =
		job_start(broker->hub->events, dial_connect, on_dialled, broker->dial, &error);
	if (!broker->job)
		give_up(broker, &error);
}

/* The library's own time-out counts whole seconds and polls, and so can come late. */
static void keep_alive(struct broker *broker)
{
	msec keepalive = broker->keepalive, now = clock_mono();
	msec dead_at = broker->last_heard + 2 * keepalive;

	if (keepalive == 0)
		return;
	if (!survives(broker, now < dead_at ? mosquitto_loop_misc(broker->dial->client)
					    : MOSQ_ERR_KEEPALIVE))
		return;
	watch_output(broker);
	timer_set(broker->timer, earliest(now + keepalive / 5, dead_at));
}

static void on_timer(void *owner)
{
	struct broker *broker = owner;
	struct error error;

	switch (broker->stage) {
	case RESTING:
		start_dialling(broker, MQTT_PROTOCOL_V5);
		break;
	case DIALLING:
		error_format(
			&error, ERROR_BAD_ARGUMENT,
			"no answer to the name look-up or the TCP connection; check host, port "
			"and any firewall");
		report(broker, &error);
		job_interrupt(broker->job); /* on to the name's next address, if it has one */
		enter(broker, DIALLING, patience(broker));
		break;
	case LOGGING_IN:
		error_format(&error, ERROR_BAD_ARGUMENT,
			     "it took the connection, but gives no answer; check port and tls");
		give_up(broker, &error);
		break;
	case ONLINE:
		keep_alive(broker);
		break;
	}
}

struct broker *broker_new(struct hub *hub, struct broker_listener listener)
{
	struct broker *broker = xcalloc(1, sizeof *broker);

	*broker = (struct broker){ .hub = hub,
				   .listener = listener,
				   .timer = timer_new(hub->events, on_timer, broker),
				   .retry = FIRST_RETRY };
	hub->broker = (struct broker_health){ 0 };
	enter(broker, RESTING, 0);
	return broker;
}

void broker_free(struct broker *broker)
{
	if (!broker)
		return;
	/* If the last words are stuck in the queue, a bare close makes the broker send the will. */
	if (broker->stage == ONLINE && !mosquitto_want_write(broker->dial->client))
		mosquitto_disconnect(broker->dial->client);
	hang_up(broker);
	enter(broker, RESTING, 0);
	timer_free(broker->timer);
	free(broker);
}

void broker_pause(struct broker *broker, bool paused)
{
	if (broker->paused == paused)
		return;
	broker->paused = paused;
	if (broker->stage == ONLINE)
		watch_output(broker);
}

/* A write that fails outside the loop calls shows as the next event on the socket. */
static void after_sending(struct broker *broker, size_t bytes)
{
	broker->unsent += bytes;
	watch_output(broker);
}

void broker_subscribe(struct broker *broker, const char *filter, bool for_sources_only)
{
	mosquitto_property *properties = NULL;

	if (broker->stage != ONLINE)
		return;
	if (broker->has_identifiers)
		mosquitto_property_add_varint(&properties, MQTT_PROP_SUBSCRIPTION_IDENTIFIER,
					      for_sources_only ? FOR_SOURCES : FOR_COMMANDS);
	mosquitto_subscribe_v5(broker->dial->client, NULL, filter, 0, 0, properties);
	mosquitto_property_free_all(&properties);
	after_sending(broker, 0);
}

void broker_unsubscribe(struct broker *broker, const char *filter)
{
	if (broker->stage != ONLINE)
		return;
	mosquitto_unsubscribe(broker->dial->client, NULL, filter);
	after_sending(broker, 0);
}

void broker_publish(struct broker *broker, const char *topic, const char *payload, bool retain)
{
	enum { OVERHEAD = 128 }; /* what the library spends on a queued packet */
	size_t length = strlen(payload);

	if (broker->stage != ONLINE)
		return;
	int result = mosquitto_publish(broker->dial->client, NULL, topic, (int)length, payload, 0,
				       retain);

	if (result == MOSQ_ERR_OVERSIZE_PACKET && !broker->oversize_logged) {
		log_warning("the MQTT broker does not take the %zu bytes for %s; raise its packet "
			    "size limit (max_packet_size in Mosquitto)",
			    length, topic);
		broker->oversize_logged = true;
	}
	after_sending(broker, OVERHEAD + strlen(topic) + length);
}
