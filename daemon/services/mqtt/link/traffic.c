/* Reading and writing one socket, from the login on: what arrives, and then what is sent. */
#include <errno.h>
#include <event2/event.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "net/time_slice.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "proto/base/limits.h"
#include "services/mqtt/link/internal.h"

/* Nobody subscribes to this. */
#define NO_FILTER "lcdmux/(nothing)"

/* Takes the result of one of the library's loop calls. If false, the connection is gone. */
static bool survives(struct broker *broker, int result)
{
	if (mqtt_client_survives(broker->client, result))
		return true;
	broker_fail(broker);
	return false;
}

/* Chooses the events to wait for. The library's output queue has no limit, so while the broker does
 * not read, we stop reading too. Input may be left in the library's buffer, where no event shows
 * it; waiting for the socket to be writable, which it is at once, brings us back to it. */
static void watch(struct broker *broker)
{
	struct traffic *traffic = &broker->traffic;
	bool has_output = mosquitto_want_write(broker->client->handle);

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

void broker_pause(struct broker *broker, bool paused)
{
	broker->paused = paused;
	if (broker->stage == BROKER_ONLINE)
		watch(broker);
}

/* The library reads one packet a call. Returns false if the connection is gone. */
static bool read_for_a_slice(struct broker *broker)
{
	struct traffic *traffic = &broker->traffic;
	msec slice_ends = clock_mono() + TIME_SLICE;
	int idle_calls = 0; /* the answer to a ping calls nothing of ours */

	do {
		traffic->got_packet = false;
		errno = 0;
		if (!survives(broker, mosquitto_loop_read(broker->client->handle, 1)))
			return false;
		idle_calls = traffic->got_packet ? 0 : idle_calls + 1;
		traffic->has_backlog = traffic->got_packet ||
				       (broker->client->failure != EAGAIN && idle_calls < 2);
	} while (traffic->has_backlog && traffic->reading && broker->stage == BROKER_ONLINE &&
		 clock_mono() < slice_ends);
	return true;
}

static void on_socket(evutil_socket_t fd, short what, void *argument)
{
	struct broker *broker = argument;
	struct mqtt_client *client = broker->client;

	(void)fd;
	/* Reading comes first on any event: only that advances a TLS handshake. */
	if (broker->traffic.reading && !read_for_a_slice(broker))
		return;
	if (broker->stage != BROKER_ONLINE) {
		if (broker->traffic.connack != NO_CONNACK)
			broker_fail(broker);
		else
			survives(broker, mosquitto_loop_write(client->handle, 1));
		return;
	}
	if (what & EV_READ)
		broker->status.last_heard = clock_mono();
	if (!mosquitto_want_write(client->handle) ||
	    survives(broker, mosquitto_loop_write(client->handle, 1)))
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
		broker_send_barrier(broker);
	else if (!survives(broker, now < dead_at ? mosquitto_loop_misc(broker->client->handle)
						 : MOSQ_ERR_KEEPALIVE))
		return;
	watch(broker);
	timer_set(broker->timer, earliest(now + keepalive / 5, dead_at));
}

/* Each callback of the library starts with this. */
static struct broker *note_packet(void *client)
{
	struct broker *broker = ((struct mqtt_client *)client)->broker;

	broker->traffic.got_packet = true;
	return broker;
}

static int limit_of(const mosquitto_property *properties, int feature, uint8_t otherwise)
{
	mosquitto_property_read_byte(properties, feature, &otherwise, false);
	return otherwise;
}

static void on_connack(struct mosquitto *handle, void *client, int code, int flags,
		       const mosquitto_property *properties)
{
	enum { SESSION_PRESENT = 1 };
	struct broker *broker = note_packet(client);
	struct broker_status *status = &broker->status;
	uint16_t seconds = (uint16_t)broker->client->keepalive;

	(void)handle;
	if (broker->stage == BROKER_ONLINE)
		return;
	broker->traffic.connack = code;
	if (code != 0)
		return;
	/* An MQTT 5 broker may overrule our keepalive, and the library then pings at its pace. */
	mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE, &seconds, false);
	broker->traffic.keepalive = seconds * SECOND;
	status->highest_qos = limit_of(properties, MQTT_PROP_MAXIMUM_QOS, 2);
	broker->traffic.can_retain = limit_of(properties, MQTT_PROP_RETAIN_AVAILABLE, true);
	status->speaks_5 = broker->client->options.version == MQTT_PROTOCOL_V5;
	status->has_identifiers = status->speaks_5 && !broker->merges_identifiers &&
				  limit_of(properties, MQTT_PROP_SUBSCRIPTION_ID_AVAILABLE, true);
	status->resumed = flags & SESSION_PRESENT;
	broker_go_online(broker);
	errno = 0;
}

/* If our acknowledgement is lost with the connection, the broker sends the message again. */
static bool was_delivered_before(struct broker *broker, const struct mosquitto_message *message)
{
	uint64_t hash = hash_add(HASH_START, &message->mid, sizeof message->mid);

	hash = hash_add(hash, message->topic, strlen(message->topic));
	hash = hash_add(hash, message->payload, (size_t)message->payloadlen);
	for (size_t i = 0; broker->client->redelivery && i < REMEMBERED_DELIVERIES; i++)
		if (broker->deliveries[i] == hash)
			return true;
	broker->deliveries[broker->delivery_count++ % REMEMBERED_DELIVERIES] = hash;
	return false;
}

static void on_message(struct mosquitto *handle, void *client,
		       const struct mosquitto_message *packet, const mosquitto_property *properties)
{
	struct broker *broker = note_packet(client);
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

	(void)handle;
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
		mqtt_client_stop_logging(broker->client);
	broker->traffic.was_answered = true;
	if (broker->stage == BROKER_ONLINE && broker->listener.answered)
		broker->listener.answered(broker->listener.owner, request, refused);
	errno = 0;
}

static void on_suback(struct mosquitto *handle, void *client, int id, int count, const int *granted)
{
	(void)handle;
	pass_answer(note_packet(client), id, count > 0 && granted[0] >= MQTT_RC_UNSPECIFIED);
}

static void on_unsuback(struct mosquitto *handle, void *client, int id)
{
	(void)handle;
	pass_answer(note_packet(client), id, false);
}

static void on_published(struct mosquitto *handle, void *client, int id, int code,
			 const mosquitto_property *properties)
{
	const struct broker *broker = note_packet(client);
	bool is_refused = code >= MQTT_RC_UNSPECIFIED;
	struct error refusal;

	(void)handle, (void)properties;
	if (is_refused)
		error_format(&refusal,
			     code == MQTT_RC_NOT_AUTHORIZED ? ERROR_DENIED : ERROR_BAD_ARGUMENT,
			     "%s", mosquitto_reason_string(code));
	if (broker->listener.published)
		broker->listener.published(broker->listener.owner, id,
					   is_refused ? &refusal : NULL);
	errno = 0;
}

/* The library closes its descriptor without warning, and the loop could then no longer unregister
 * it. So the loop watches a duplicate, which traffic_stop() closes. */
bool traffic_start(struct broker *broker, struct error *error)
{
	struct mosquitto *handle = broker->client->handle;
	struct traffic *traffic = &broker->traffic;
	int fd = fcntl(mosquitto_socket(handle), F_DUPFD_CLOEXEC, 0);

	if (fd < 0)
		return refuse_as(error, ERROR_FULL, "%s; raise the limit on open files",
				 strerror(errno));
	mosquitto_connect_v5_callback_set(handle, on_connack);
	mosquitto_message_v5_callback_set(handle, on_message);
	mosquitto_subscribe_callback_set(handle, on_suback);
	mosquitto_unsubscribe_callback_set(handle, on_unsuback);
	mosquitto_publish_v5_callback_set(handle, on_published);
	traffic->readable =
		allocated(event_new(broker->events, fd, EV_READ | EV_PERSIST, on_socket, broker));
	traffic->writable = allocated(event_new(broker->events, fd, EV_WRITE, on_socket, broker));
	traffic->reading = true;
	event_add(traffic->readable, NULL);
	event_add(traffic->writable, NULL);
	return true;
}

void traffic_stop(struct broker *broker)
{
	if (broker->traffic.readable) {
		int fd = event_get_fd(broker->traffic.readable);

		event_free(broker->traffic.readable);
		event_free(broker->traffic.writable);
		close(fd);
	}
	broker->traffic = (struct traffic){ .connack = NO_CONNACK };
}

void broker_discard_on_close(struct broker *broker, bool discards)
{
	struct traffic *traffic = &broker->traffic;
	struct linger linger = { .l_onoff = discards, .l_linger = 0 };

	if (broker->stage != BROKER_ONLINE || traffic->discards_on_close == discards)
		return;
	setsockopt(event_get_fd(traffic->readable), SOL_SOCKET, SO_LINGER, &linger, sizeof linger);
	traffic->discards_on_close = discards;
}

/* A write that has failed here shows as the next event on the socket. */
static int sent(struct broker *broker, int result, int request, size_t bytes)
{
	broker->traffic.unsent += bytes;
	watch(broker);
	return result == MOSQ_ERR_SUCCESS ? request : 0;
}

int broker_subscribe(struct broker *broker, const char *filter, struct subscribe_options how)
{
	mosquitto_property *properties = NULL;
	int options = 0, request = 0;

	if (broker->stage != BROKER_ONLINE)
		return 0;
	if (how.identifier)
		mosquitto_property_add_varint(&properties, MQTT_PROP_SUBSCRIPTION_IDENTIFIER,
					      how.identifier);
	if (how.flags_live)
		options |= MQTT_SUB_OPT_RETAIN_AS_PUBLISHED;
	if (how.skips_replay)
		options |= MQTT_SUB_OPT_SEND_RETAIN_NEVER;

	int result = mosquitto_subscribe_v5(broker->client->handle, &request, filter, how.qos,
					    options, properties);

	mosquitto_property_free_all(&properties);
	return sent(broker, result, request, 0);
}

int broker_unsubscribe(struct broker *broker, const char *filter)
{
	int request = 0;

	if (broker->stage != BROKER_ONLINE)
		return 0;

	int result = mosquitto_unsubscribe(broker->client->handle, &request, filter);

	return sent(broker, result, request, 0);
}

/* The library has no call for a ping, so this ends a subscription that does not exist. */
int broker_send_barrier(struct broker *broker)
{
	return broker_unsubscribe(broker, NO_FILTER);
}

int broker_publish(struct broker *broker, const char *topic, const char *payload, int qos,
		   bool retain)
{
	enum { OVERHEAD = 128 }; /* what the library spends on a queued packet */
	struct traffic *traffic = &broker->traffic;
	size_t length = strlen(payload);
	int request = 0, highest_qos = broker->status.highest_qos;

	if (broker->stage != BROKER_ONLINE)
		return 0;

	int result = mosquitto_publish(broker->client->handle, &request, topic, (int)length,
				       payload, qos < highest_qos ? qos : highest_qos,
				       retain && traffic->can_retain);

	if (result == MOSQ_ERR_OVERSIZE_PACKET && !traffic->oversize_logged) {
		log_warning("the MQTT broker does not take the %zu bytes for %s; raise its packet "
			    "size limit (max_packet_size in Mosquitto)",
			    length, topic);
		traffic->oversize_logged = true;
	}
	return sent(broker, result, request, OVERHEAD + strlen(topic) + length);
}
