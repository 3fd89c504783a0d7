/* Reading and writing one socket, from the login on. */
#include <errno.h>
#include <event2/event.h>
#include <string.h>

#include "host/clock.h"
#include "host/timer.h"
#include "net/turn.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "proto/base/limits.h"
#include "services/mqtt/link/connection.h"

/* Takes the result of one of the library's loop calls. If false, the connection is gone. */
static bool survives(struct broker *broker, int result)
{
	if (dial_survives(broker->dial, result))
		return true;
	broker_fail(broker);
	return false;
}

/* The library's queue has no limit, so a broker that does not read is not read either. A backlog
 * may lie in the library's buffer, where no event shows it; the socket is writable at once. */
static void watch(struct broker *broker)
{
	struct traffic *traffic = &broker->traffic;
	bool has_output = mosquitto_want_write(broker->dial->client);

	broker->status.is_stalled = has_output && traffic->unsent >= MAX_UNREAD_BYTES;
	if (!has_output)
		traffic->unsent = 0;

	bool reading = !broker->status.is_stalled && !broker->paused;

	if (has_output || (reading && traffic->has_backlog))
		event_add(traffic->writable, NULL);
	if (reading && !traffic->reading)
		event_add(traffic->readable, NULL);
	else if (!reading && traffic->reading)
		event_del(traffic->readable);
	traffic->reading = reading;
}

/* A write that fails outside the loop calls shows as the next event on the socket. */
void traffic_note_output(struct broker *broker, size_t bytes)
{
	broker->traffic.unsent += bytes;
	watch(broker);
}

void broker_pause(struct broker *broker, bool paused)
{
	broker->paused = paused;
	if (broker->stage == BROKER_ONLINE)
		watch(broker);
}

/* The library reads one packet a call. Returns false if the connection is gone. */
static bool read_for_a_turn(struct broker *broker)
{
	struct traffic *traffic = &broker->traffic;
	struct turn turn = turn_start();
	int idle_calls = 0; /* the answer to a ping calls nothing of ours */

	do {
		traffic->got_packet = false;
		errno = 0;
		if (!survives(broker, mosquitto_loop_read(broker->dial->client, 1)))
			return false;
		idle_calls = traffic->got_packet ? 0 : idle_calls + 1;
		traffic->has_backlog =
			traffic->got_packet || (broker->dial->failure != EAGAIN && idle_calls < 2);
	} while (traffic->has_backlog && traffic->reading && broker->stage == BROKER_ONLINE &&
		 !turn_is_over(&turn));
	return true;
}

static void on_socket(evutil_socket_t fd, short what, void *argument)
{
	struct broker *broker = argument;
	struct dial *dial = broker->dial;

	(void)fd;
	/* Reading comes first on any event: only that advances a TLS handshake. */
	if (broker->traffic.reading && !read_for_a_turn(broker))
		return;
	if (broker->stage != BROKER_ONLINE) {
		if (broker->traffic.connack != NO_CONNACK)
			broker_fail(broker);
		else
			survives(broker, mosquitto_loop_write(dial->client, 1));
		return;
	}
	if (what & EV_READ)
		broker->status.last_heard = clock_mono();
	if (!mosquitto_want_write(dial->client) ||
	    survives(broker, mosquitto_loop_write(dial->client, 1)))
		watch(broker);
}

/* The library's own time-out counts whole seconds and polls, and so can come late. It would also
 * blame the broker when the answer to a ping is stuck behind what we have not read. */
void traffic_keep_alive(struct broker *broker)
{
	msec keepalive = broker->traffic.keepalive, now = clock_mono();

	if (keepalive == 0)
		return;
	if (broker->paused)
		broker->status.last_heard = now;

	msec dead_at = broker->status.last_heard + 2 * keepalive;

	if (now < dead_at && (broker->paused || broker->traffic.has_backlog))
		broker_ask_receipt(broker);
	else if (!survives(broker, now < dead_at ? mosquitto_loop_misc(broker->dial->client)
						 : MOSQ_ERR_KEEPALIVE))
		return;
	watch(broker);
	timer_set(broker->timer, earliest(now + keepalive / 5, dead_at));
}

static struct broker *receiver(void *dial)
{
	struct broker *broker = ((struct dial *)dial)->owner;

	broker->traffic.got_packet = true;
	return broker;
}

static int limit_of(const mosquitto_property *properties, int feature, uint8_t otherwise)
{
	mosquitto_property_read_byte(properties, feature, &otherwise, false);
	return otherwise;
}

static void on_connack(struct mosquitto *client, void *dial, int code, int flags,
		       const mosquitto_property *properties)
{
	enum { SESSION_PRESENT = 1 };
	struct broker *broker = receiver(dial);
	struct broker_status *status = &broker->status;
	uint16_t seconds = (uint16_t)broker->dial->keepalive;

	(void)client;
	if (broker->stage == BROKER_ONLINE)
		return;
	broker->traffic.connack = code;
	if (code != 0)
		return;
	/* An MQTT 5 broker may overrule our keepalive, and the library then pings at its pace. */
	mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE, &seconds, false);
	broker->traffic.keepalive = seconds * SECOND;
	broker->traffic.highest_qos = limit_of(properties, MQTT_PROP_MAXIMUM_QOS, 2);
	broker->traffic.can_retain = limit_of(properties, MQTT_PROP_RETAIN_AVAILABLE, true);
	status->speaks_5 = broker->dial->terms.version == MQTT_PROTOCOL_V5;
	status->has_identifiers = status->speaks_5 && !broker->merges_identifiers &&
				  limit_of(properties, MQTT_PROP_SUBSCRIPTION_ID_AVAILABLE, true);
	status->resumed = flags & SESSION_PRESENT;
	broker_go_online(broker);
	errno = 0;
}

/* If a cut swallows our acknowledgement, the broker sends the message again. */
static bool was_delivered_before(struct broker *broker, const struct mosquitto_message *message)
{
	uint64_t hash = hash_add(HASH_START, &message->mid, sizeof message->mid);

	hash = hash_add(hash, message->topic, strlen(message->topic));
	hash = hash_add(hash, message->payload, (size_t)message->payloadlen);
	for (size_t i = 0; broker->dial->redelivery && i < REMEMBERED_DELIVERIES; i++)
		if (broker->deliveries[i] == hash)
			return true;
	broker->deliveries[broker->delivery_count++ % REMEMBERED_DELIVERIES] = hash;
	return false;
}

static void on_message(struct mosquitto *client, void *dial, const struct mosquitto_message *packet,
		       const mosquitto_property *properties)
{
	struct broker *broker = receiver(dial);
	uint32_t seconds;
	struct mqtt_message message = {
		.topic = packet->topic,
		.payload = packet->payload ? packet->payload : "",
		.length = (size_t)packet->payloadlen,
		.retained = packet->retain,
		.expires = mosquitto_property_read_int32(
			properties, MQTT_PROP_MESSAGE_EXPIRY_INTERVAL, &seconds, false),
	};
	const mosquitto_property *next = mosquitto_property_read_varint(
		properties, MQTT_PROP_SUBSCRIPTION_IDENTIFIER, &message.identifier, false);

	(void)client;
	if (broker->stage == BROKER_ONLINE && broker->listener.message &&
	    !(packet->qos && was_delivered_before(broker, packet)))
		do
			broker->listener.message(broker->listener.owner, &message);
		while (next && (next = mosquitto_property_read_varint(
					next, MQTT_PROP_SUBSCRIPTION_IDENTIFIER,
					&message.identifier, true)));
	errno = 0; /* at EAGAIN the library would leave messages behind in OpenSSL's buffer */
}

static void pass_answer(struct broker *broker, int request, bool refused)
{
	if (!broker->traffic.was_answered)
		dial_stop_logging(broker->dial);
	broker->traffic.was_answered = true;
	if (broker->stage == BROKER_ONLINE && broker->listener.answered)
		broker->listener.answered(broker->listener.owner, request, refused);
	errno = 0;
}

static void on_suback(struct mosquitto *client, void *dial, int id, int count, const int *granted)
{
	(void)client;
	pass_answer(receiver(dial), id, count > 0 && granted[0] >= MQTT_RC_UNSPECIFIED);
}

static void on_unsuback(struct mosquitto *client, void *dial, int id)
{
	(void)client;
	pass_answer(receiver(dial), id, false);
}

static void on_published(struct mosquitto *client, void *dial, int id, int code,
			 const mosquitto_property *properties)
{
	const struct broker *broker = receiver(dial);

	(void)client, (void)properties;
	if (code >= MQTT_RC_UNSPECIFIED && broker->listener.publication_refused)
		broker->listener.publication_refused(broker->listener.owner, id);
	errno = 0;
}

void traffic_start(struct broker *broker)
{
	struct mosquitto *client = broker->dial->client;
	struct traffic *traffic = &broker->traffic;
	int fd = mosquitto_socket(client);

	mosquitto_connect_v5_callback_set(client, on_connack);
	mosquitto_message_v5_callback_set(client, on_message);
	mosquitto_subscribe_callback_set(client, on_suback);
	mosquitto_unsubscribe_callback_set(client, on_unsuback);
	mosquitto_publish_v5_callback_set(client, on_published);
	traffic->readable =
		allocated(event_new(broker->events, fd, EV_READ | EV_PERSIST, on_socket, broker));
	traffic->writable = allocated(event_new(broker->events, fd, EV_WRITE, on_socket, broker));
	traffic->reading = true;
	event_add(traffic->readable, NULL);
	event_add(traffic->writable, NULL);
}

void traffic_stop(struct broker *broker)
{
	if (broker->traffic.readable) {
		event_free(broker->traffic.readable);
		event_free(broker->traffic.writable);
	}
	broker->traffic = (struct traffic){ .connack = NO_CONNACK };
}
