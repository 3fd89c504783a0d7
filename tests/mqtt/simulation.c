#include "tests/mqtt/simulation.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "services/mqtt/incoming/resync.h"
#include "services/state/format.h"
#include "tests/unit.h"
#include <mosquitto.h>

enum { MAX_TIMERS = 8, MAX_FILTERS = 64, MAX_PACKETS = 4096 };

struct timer {
	msec deadline;
	void (*expired)(void *owner); /* NULL while it is unused */
	void *owner;
};

/* From the broker to the daemon: a message, or else the answer to a request. */
struct packet {
	char *topic, *payload;
	bool retained, expires, refused;
	uint32_t identifier;
	int request;
};

struct broker {
	struct broker_status status;
	json_t *retained; /* for each topic: [payload, expires] */
	struct {
		char *filter; /* NULL while it is unused */
		struct subscribe_options how;
	} filters[MAX_FILTERS];
	struct packet packets[MAX_PACKETS];
	size_t sent, queued;
	int last_request;
	const char *refused_filter;
};

static msec now;
static struct timer timers[MAX_TIMERS];
static struct broker the_broker;
static struct config *configuration;
static struct hub *hub;
static struct inbox *inbox;
static struct resync *resync;

msec clock_mono(void)
{
	return now;
}

msec clock_uptime(void)
{
	return now;
}

struct instant clock_now(void)
{
	return (struct instant){ .mono = now, .wall = now };
}

struct timer *timer_new(struct event_base *events, void (*expired)(void *owner), void *owner)
{
	size_t i = 0;

	(void)events;
	while (timers[i].expired)
		assert_true(++i < MAX_TIMERS);
	timers[i] = (struct timer){ NEVER, expired, owner };
	return &timers[i];
}

void timer_free(struct timer *timer)
{
	if (timer)
		timer->expired = NULL;
}

void timer_set(struct timer *timer, msec deadline)
{
	timer->deadline = deadline;
}

void timer_set_if_sooner(struct timer *timer, msec deadline)
{
	timer->deadline = earliest(timer->deadline, deadline);
}

static void queue(struct packet packet)
{
	assert_true(the_broker.queued < MAX_PACKETS);
	the_broker.packets[the_broker.queued++] = packet;
}

static int answer(bool refused)
{
	queue((struct packet){ .request = ++the_broker.last_request, .refused = refused });
	return the_broker.last_request;
}

static bool matches(const char *filter, const char *topic)
{
	bool result = false;

	mosquitto_topic_matches_sub(filter, topic, &result);
	return result;
}

/* NULL drops them all. */
static void drop_filter(const char *filter)
{
	for (size_t i = 0; i < MAX_FILTERS; i++) {
		char **each = &the_broker.filters[i].filter;

		if (*each && (!filter || strcmp(*each, filter) == 0)) {
			free(*each);
			*each = NULL;
		}
	}
}

const struct broker_status *broker_status(const struct broker *broker)
{
	return &broker->status;
}

int broker_subscribe(struct broker *broker, const char *filter, struct subscribe_options how)
{
	const char *topic;
	json_t *message;
	size_t i = 0;

	drop_filter(filter);
	if (broker->refused_filter && strcmp(filter, broker->refused_filter) == 0)
		return answer(true);
	while (broker->filters[i].filter)
		assert_true(++i < MAX_FILTERS);
	broker->filters[i].filter = xstrdup(filter);
	broker->filters[i].how = how;

	int request = answer(false);

	json_object_foreach(broker->retained, topic, message)
		if (!how.skips_replay && matches(filter, topic))
			queue((struct packet){
				xstrdup(topic),
				xstrdup(json_string_value(json_array_get(message, 0))),
				.retained = true,
				.expires = json_is_true(json_array_get(message, 1)),
				.identifier = how.identifier });
	return request;
}

int broker_unsubscribe(struct broker *broker, const char *filter)
{
	if (!broker->status.connected)
		return 0;
	drop_filter(filter);
	return answer(false);
}

int broker_send_barrier(struct broker *broker)
{
	return broker->status.connected ? answer(false) : 0;
}

void broker_start_new_session(struct broker *broker)
{
	(void)broker;
	fail_msg("the daemon got a message that it did not subscribe to");
}

static void send_packet(void)
{
	struct packet packet = the_broker.packets[the_broker.sent++];

	if (the_broker.sent == the_broker.queued)
		the_broker.sent = the_broker.queued = 0;
	if (!packet.topic) {
		resync_note_answer(resync, packet.request, packet.refused);
		return;
	}

	struct mqtt_message message = { packet.topic,	 packet.payload, strlen(packet.payload),
					packet.retained, packet.expires, packet.identifier };

	resync_note_message(resync, inbox_receive(inbox, &message));
	free(packet.topic);
	free(packet.payload);
}

static void pass_time(msec time)
{
	for (msec end = now + time;;) {
		struct timer *first = NULL;

		while (the_broker.status.connected && the_broker.queued)
			send_packet();
		for (struct timer *each = timers; each < timers + MAX_TIMERS; each++)
			if (each->expired && each->deadline <= end &&
			    (!first || each->deadline < first->deadline))
				first = each;
		now = first ? latest(now, first->deadline) : end;
		if (!first)
			return;
		first->deadline = NEVER;
		first->expired(first->owner);
	}
}

/* Long enough for a recheck that has to wait for its turn, and for late replays. */
static void settle(void)
{
	pass_time(2 * SECOND);
}

static void publish(const char *topic, const char *payload, unsigned flags)
{
	if (flags & RETAINED && *payload)
		json_object_set_new(the_broker.retained, topic,
				    json_pack("[sb]", payload, flags & EXPIRES));
	else if (flags & RETAINED)
		json_object_del(the_broker.retained, topic);
	for (size_t i = 0; i < MAX_FILTERS; i++) {
		const char *filter = the_broker.filters[i].filter;
		struct subscribe_options how = the_broker.filters[i].how;

		if (filter && matches(filter, topic) &&
		    (the_broker.status.connected || (how.qos && flags & QOS_1)))
			queue((struct packet){ xstrdup(topic), xstrdup(payload),
					       .retained = how.flags_live && flags & RETAINED,
					       .expires = flags & EXPIRES,
					       .identifier = how.identifier });
	}
}

void sim_publish(const char *topic, const char *payload, unsigned flags)
{
	publish(topic, payload, flags);
	settle();
}

static void drop_session(void)
{
	drop_filter(NULL);
	for (size_t i = the_broker.sent; i < the_broker.queued; i++) {
		free(the_broker.packets[i].topic);
		free(the_broker.packets[i].payload);
	}
	the_broker.sent = the_broker.queued = 0;
}

void sim_lose_everything(void)
{
	json_object_clear(the_broker.retained);
	drop_session();
}

void sim_refuse(const char *filter)
{
	the_broker.refused_filter = filter;
}

/* The daemon has a session only under MQTT 5. */
void sim_disconnect(void)
{
	the_broker.status.connected = false;
	if (!the_broker.status.speaks_5)
		drop_session();
	resync_note_lost(resync);
}

void sim_connect(void)
{
	the_broker.status.connected = true;
	resync_note_connected(resync);
	settle();
}

/* The barrier's answer stays last. */
void sim_connect_reversed(void)
{
	struct packet *packets = the_broker.packets;

	the_broker.status.connected = true;
	resync_note_connected(resync);
	for (size_t low = 0, high = the_broker.queued - 2; low < high; low++, high--) {
		struct packet swapped = packets[low];

		packets[low] = packets[high];
		packets[high] = swapped;
	}
	settle();
}

static void on_refused(void *owner, const char *topic, const struct error *error)
{
	(void)owner, (void)topic, (void)error;
	hub_count_refusal(hub);
}

static void on_resynced(void *owner)
{
	(void)owner;
	publish("lcd/state", "{}", RETAINED);
}

static void start_daemon(void)
{
	hub = hub_new(NULL, configuration);
	inbox = inbox_new(hub, (struct inbox_listener){ .refused = on_refused });
	resync = resync_new(inbox, &the_broker, on_resynced, NULL);
}

static void end_daemon(void)
{
	sim_disconnect();
	resync_free(resync);
	inbox_free(inbox);
	hub_free(hub);
}

__attribute__((constructor)) static void register_settings(void)
{
	config_register_section(&mqtt_section);
	config_register_source_key(&topic_source_key);
}

static struct config *parse(const char *text)
{
	struct config_text file = { "test", text, strlen(text) };
	struct config *parsed = config_parse(&file, 1, NULL, &(struct mistakes){ 0 });

	assert_non_null(parsed);
	return parsed;
}

void sim_reload(const char *config)
{
	struct config *before = configuration;

	configuration = parse(config);
	hub_reload(hub, config_share(configuration));

	struct subscriptions old = inbox_configure(inbox);

	resync_follow_reload(resync, &old);
	subscriptions_free(&old);
	config_free(before);
	settle();
}

static struct state_moment this_moment(void)
{
	return (struct state_moment){ .now = clock_now(), .boot_id = "boot", .uptime = now };
}

void sim_restart(bool is_clean, msec downtime)
{
	struct state_moment moment = this_moment();
	char *file =
		state_encode(hub->board, json_pack("{so}", "mqtt", inbox_save(inbox, is_clean)),
			     &moment, is_clean);

	end_daemon();
	now += downtime;
	start_daemon();
	moment = this_moment();

	struct state_reading reading = state_decode(file, strlen(file), hub->board, &moment);

	assert_int_equal(reading.outcome, STATE_INTACT);
	inbox_restore(inbox, json_object_get(reading.services, "mqtt"), reading.downtime);
	json_decref(reading.services);
	free(file);
}

struct hub *sim_hub(void)
{
	return hub;
}

void sim_start(enum protocol protocol, const char *config)
{
	now = DAY;
	the_broker.status.speaks_5 = the_broker.status.has_identifiers = protocol == MQTT_5;
	the_broker.retained = json_object();
	the_broker.refused_filter = NULL;
	configuration = parse(config);
	start_daemon();
	sim_connect();
}

void sim_end(void)
{
	end_daemon();
	drop_session();
	json_decref(the_broker.retained);
	config_free(configuration);
}
