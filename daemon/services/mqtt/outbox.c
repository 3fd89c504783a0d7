#include "services/mqtt/outbox.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/throttle.h"
#include "host/timer.h"
#include "hub/report.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "services/mqtt/discovery.h"
#include "services/mqtt/topics.h"

#define STATE_INTERVAL SECOND

struct outbox {
	struct hub *hub;
	struct broker *broker;
	struct observer observer;
	char *discovery_topic;

	struct timer *timer;
	msec not_before;
	json_t *state, *description; /* as last published, or NULL */
	bool must_repeat;	     /* both, changed or not */
	struct throttle complaints;
};

static void publish_under(struct outbox *outbox, const char *base, const char *leaf,
			  const char *payload, bool retain)
{
	char *topic = xasprintf("%s/%s", base, leaf);

	broker_publish(outbox->broker, topic, payload, retain);
	free(topic);
}

/* Takes over the reference. */
static void publish_json(struct outbox *outbox, const char *leaf, json_t *json, bool retain)
{
	struct strbuf payload = { 0 };

	report_json(json, &payload);
	if (leaf)
		publish_under(outbox, outbox->hub->config->mqtt.base, leaf, payload.data, retain);
	else
		broker_publish(outbox->broker, outbox->discovery_topic, payload.data, retain);
	strbuf_free(&payload);
}

static void announce(struct outbox *outbox, json_t *description)
{
	publish_json(outbox, NULL, description, true);
}

static json_t *describe_state(const struct hub *hub)
{
	struct board_status board = board_status(hub->board);
	const struct screen *own = screens_find(board.screens, HOME_ASSISTANT_SCREEN);
	json_t *rows = json_array();

	for (int row = 0; row < hub->config->board.display.rows; row++)
		json_array_append_new(
			rows,
			json_string(own && own->rows[row].source ? own->rows[row].source : ""));
	/* clang-format off */
	return json_pack("{ss sb ss? ss ss ss ss so}",
		"screen", hub->screen,
		"held", board.holding,
		"held_screen", board.held ? board.held->name : NULL,
		"backlight", board.backlight ? "ON" : "OFF",
		"backlight_mode", setting_names[board.backlight_mode],
		"power", board.power ? "ON" : "OFF",
		"panel", hub_problem(hub, "panel") ? "fault" : "ok",
		"rows", rows);
	/* clang-format on */
}

/* Takes over fresh, and returns whether it is due to be published. */
static bool renew(const struct outbox *outbox, json_t **last, json_t *fresh)
{
	bool due = outbox->must_repeat || !json_equal(*last, fresh);

	json_decref(*last);
	*last = fresh;
	return due;
}

static void update_description(struct outbox *outbox)
{
	json_t *fresh = discovery_describe(outbox->hub);
	json_t *removals = discovery_with_removals(fresh, outbox->description);

	if (removals)
		announce(outbox, removals);
	if (renew(outbox, &outbox->description, fresh)) {
		announce(outbox, json_incref(fresh));
		outbox->not_before = clock_mono() + STATE_INTERVAL;
	}
}

/* The description goes first: it lists the options that the state may choose from. */
static void publish_changes(void *owner)
{
	struct outbox *outbox = owner;

	if (!outbox->hub->broker.connected)
		return;
	if (outbox->hub->config->mqtt.discovery)
		update_description(outbox);
	if (renew(outbox, &outbox->state, describe_state(outbox->hub))) {
		publish_json(outbox, TOPIC_STATE, json_incref(outbox->state), true);
		outbox->not_before = clock_mono() + STATE_INTERVAL;
	}
	outbox->must_repeat = false;
}

static void on_notice(void *owner, const struct notice *notice)
{
	struct outbox *outbox = owner;

	if (notice->kind == NOTICE_SETTLED && outbox->hub->broker.connected)
		timer_hasten(outbox->timer, outbox->not_before);
	if (notice->kind == NOTICE_BUTTON) {
		char *leaf = xasprintf(TOPIC_BUTTON "/%s", notice->button);

		publish_json(outbox, leaf, json_pack("{ss}", "event_type", notice->event), false);
		free(leaf);
	}
}

void outbox_greet(struct outbox *outbox)
{
	publish_under(outbox, outbox->hub->config->mqtt.base, TOPIC_AVAILABILITY, ONLINE, true);
	outbox->must_repeat = true;
	timer_hasten(outbox->timer, outbox->not_before);
}

void outbox_go_offline(struct outbox *outbox, const struct mqtt_settings *left, bool withdraw)
{
	if (withdraw)
		broker_publish(outbox->broker, outbox->discovery_topic, "", true);
	publish_under(outbox, left->base, TOPIC_AVAILABILITY, OFFLINE, true);
}

static void retire_earlier_entities(struct outbox *outbox, const struct publication *message)
{
	if (!outbox->hub->config->mqtt.discovery) {
		broker_publish(outbox->broker, outbox->discovery_topic, "", true);
		return;
	}

	json_t *earlier = json_loadb(message->payload, message->length, 0, NULL);
	json_t *current = discovery_describe(outbox->hub);
	json_t *removals = discovery_with_removals(current, earlier);

	if (removals) {
		announce(outbox, removals);
		announce(outbox, json_incref(current));
	}
	json_decref(current);
	json_decref(earlier);
}

void outbox_note_message(struct outbox *outbox, const struct publication *message)
{
	if (message->length > MAX_PAYLOAD_BYTES)
		return;
	if (message->retained && strcmp(message->topic, outbox->discovery_topic) == 0)
		retire_earlier_entities(outbox, message);
	if (!message->retained && strcmp(message->topic, DISCOVERY_BIRTH_TOPIC) == 0 &&
	    message->length == strlen(ONLINE) &&
	    memcmp(message->payload, ONLINE, message->length) == 0) {
		/* Home Assistant asks for a delay that differs from device to device. */
		outbox->must_repeat = true;
		timer_hasten(outbox->timer, latest(outbox->not_before,
						   clock_mono() + outbox->hub->started % SECOND));
	}
}

void outbox_reply(struct outbox *outbox, struct strbuf *lines)
{
	if (lines->length) {
		lines->data[lines->length - 1] = '\0'; /* the last line break */
		publish_under(outbox, outbox->hub->config->mqtt.base, "reply", lines->data, false);
	}
	strbuf_free(lines);
}

void outbox_complain(struct outbox *outbox, const char *topic, const struct error *error)
{
	hub_count_refusal(outbox->hub);
	if (!throttle_allows(&outbox->complaints, clock_mono()))
		return;
	log_warning("%.200s: %s", topic, error->text);
	publish_json(outbox, "error",
		     json_pack("{ss ss ss}", "topic", topic, "code", error_code_name(error->code),
			       "error", error->text),
		     false);
}

struct outbox *outbox_new(struct hub *hub, struct broker *broker)
{
	struct outbox *outbox = xcalloc(1, sizeof *outbox);

	*outbox = (struct outbox){ .hub = hub,
				   .broker = broker,
				   .observer = { .notify = on_notice, .owner = outbox },
				   .discovery_topic = discovery_topic(&hub->config->mqtt),
				   .timer = timer_new(hub->events, publish_changes, outbox) };
	hub_add_observer(hub, &outbox->observer);
	return outbox;
}

void outbox_free(struct outbox *outbox)
{
	if (!outbox)
		return;
	hub_remove_observer(outbox->hub, &outbox->observer);
	timer_free(outbox->timer);
	json_decref(outbox->state);
	json_decref(outbox->description);
	free(outbox->discovery_topic);
	free(outbox);
}
