#include "services/mqtt/outgoing/outbox.h"

#include <stdlib.h>
#include <string.h>

#include "board/messages.h"
#include "host/clock.h"
#include "host/log.h"
#include "host/throttle.h"
#include "host/timer.h"
#include "hub/report.h"
#include "hub/routes.h"
#include "hub/service.h"
#include "proto/base/alloc.h"

#define STATE_INTERVAL SECOND

struct outbox {
	struct hub *hub;
	struct broker *broker;
	struct observer observer;
	struct announcer *announcer;
	char *base; /* a copy, so that `offline` goes to the old base after a reload */

	struct timer *timer;
	bool is_publishing;
	msec not_before;
	json_t *state; /* as last published; NULL if it is to be repeated */
	struct throttle errors;
};

static void publish(struct outbox *outbox, const char *leaf, const char *payload, bool retain)
{
	AUTO_FREE char *topic = xasprintf("%s/%s", outbox->base, leaf);

	broker_publish(outbox->broker, topic, payload, 0, retain);
}

/* Takes over the reference. */
static void publish_json(struct outbox *outbox, const char *leaf, json_t *json, bool retain)
{
	AUTO(strbuf) payload = { 0 };

	report_json(json, &payload);
	publish(outbox, leaf, payload.data, retain);
}

static json_t *describe_state(const struct hub *hub)
{
	struct board_status board = board_status(hub->board);
	const struct screen *own = screens_find(board.screens, HOME_ASSISTANT_SCREEN);
	json_t *rows = json_array();

	for (int row = 0; row < hub->config->board.display.rows; row++)
		json_array_append_new(
			rows, json_string(own && own->rows[row].text ? own->rows[row].text : ""));
	/* clang-format off */
	return json_pack("{ss sb ss? ss ss si so ss ss so}",
		"screen", hub->screen,
		"held", board.holding,
		"held_screen", board.held ? board.held->name : NULL,
		"backlight", board.backlight ? "ON" : "OFF",
		"backlight_mode", setting_names[board.backlight_mode],
		"brightness", board.brightness,
		"color", json_sprintf("#%06x", (unsigned)board.color),
		"power", board.power ? "ON" : "OFF",
		"panel", hub_problem(hub, "panel") ? "fault" : "ok",
		"rows", rows);
	/* clang-format on */
}

static bool may_publish(const struct outbox *outbox)
{
	return outbox->is_publishing && broker_status(outbox->broker)->connected;
}

/* The announcement goes first: it lists the options that the state may choose from. */
static void publish_changes(void *owner)
{
	struct outbox *outbox = owner;
	msec now = clock_mono();

	if (!may_publish(outbox))
		return;

	msec deadline = announcer_update(outbox->announcer, now);
	json_t *state = describe_state(outbox->hub);

	if (!json_equal(state, outbox->state))
		publish_json(outbox, TOPIC_STATE, json_incref(state), true);
	json_decref(outbox->state);
	outbox->state = state;
	outbox->not_before = now + STATE_INTERVAL;
	timer_set(outbox->timer, latest(deadline, outbox->not_before));
}

static json_t *describe_dismissal(const struct message *message)
{
	return json_pack("{ss ss ss? ss}", "event_type", "dismissed", "text", message->text, "id",
			 *message->options.id ? message->options.id : NULL, "priority",
			 priority_names[message->options.priority]);
}

static void on_notice(void *owner, const struct notice *notice)
{
	struct outbox *outbox = owner;

	if (notice->kind == NOTICE_COMPOSED && may_publish(outbox))
		timer_set_if_sooner(outbox->timer, outbox->not_before);
	if (notice->kind == NOTICE_DISMISSED)
		publish_json(outbox, TOPIC_DISMISSED, describe_dismissal(notice->dismissed), false);
	if (notice->kind == NOTICE_BUTTON || notice->kind == NOTICE_ENCODER) {
		AUTO_FREE char *leaf = xasprintf(
			"%s/%s", notice->kind == NOTICE_BUTTON ? TOPIC_BUTTON : TOPIC_ENCODER,
			notice->button);

		publish_json(outbox, leaf, json_pack("{ss}", "event_type", notice->event), false);
	}
}

static void repeat_all(struct outbox *outbox, msec when)
{
	announcer_repeat(outbox->announcer);
	json_decref(outbox->state);
	outbox->state = NULL;
	timer_set_if_sooner(outbox->timer, when);
}

void outbox_go_online(struct outbox *outbox)
{
	outbox->is_publishing = false;
	announcer_repeat(outbox->announcer);
	publish(outbox, TOPIC_AVAILABILITY, PAYLOAD_ONLINE, true);
}

void outbox_start_publishing(struct outbox *outbox)
{
	outbox->is_publishing = true;
	repeat_all(outbox, clock_mono());
}

void outbox_note_message(struct outbox *outbox, const struct mqtt_message *message, bool is_replay)
{
	/* Home Assistant asks for a delay that differs from device to device. */
	if (!is_replay && strcmp(message->topic, DISCOVERY_BIRTH_TOPIC) == 0 &&
	    message->length == strlen(PAYLOAD_ONLINE) &&
	    memcmp(message->payload, PAYLOAD_ONLINE, message->length) == 0)
		repeat_all(outbox, latest(outbox->not_before,
					  clock_mono() + outbox->hub->started % SECOND));
	announcer_note_message(outbox->announcer, message, is_replay);
}

void outbox_reply(struct outbox *outbox, const char *lines)
{
	publish(outbox, "reply", lines, false);
}

void outbox_report_error(struct outbox *outbox, const char *topic, const struct error *error)
{
	hub_count_refusal(outbox->hub);
	if (!throttle_allows(&outbox->errors, clock_mono()))
		return;
	log_warning("%.200s: %s", topic, error->text);
	publish_json(outbox, "error",
		     json_pack("{ss ss ss}", "topic", topic, "code", error_code_name(error->code),
			       "error", error->text),
		     false);
}

struct outbox *outbox_new(struct hub *hub, struct broker *broker, struct announcer *announcer)
{
	struct outbox *outbox = xcalloc(1, sizeof *outbox);

	*outbox = (struct outbox){ .hub = hub,
				   .broker = broker,
				   .observer = { .notify = on_notice, .owner = outbox },
				   .announcer = announcer,
				   .base = xstrdup(mqtt_settings(hub->config)->base),
				   .timer = timer_new(hub->events, publish_changes, outbox) };
	hub_add_observer(hub, &outbox->observer);
	return outbox;
}

void outbox_free(struct outbox *outbox)
{
	publish(outbox, TOPIC_AVAILABILITY, PAYLOAD_OFFLINE, true);
	hub_remove_observer(outbox->hub, &outbox->observer);
	timer_free(outbox->timer);
	json_decref(outbox->state);
	free(outbox->base);
	free(outbox);
}
