#include "services/mqtt/inbox.h"

#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/clock.h"
#include "hub/commands.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "services/mqtt/json_payload.h"
#include "services/mqtt/topics.h"
#include "text/text.h"

struct delivery {
	struct hub *hub;
	char *name, *row; /* the levels that stand for the filter's wildcards, or NULL */
	char *text;	  /* the payload as UTF-8 */
	struct batch *batch;
	struct error *error;
};

static bool run(const struct delivery *delivery, struct command command)
{
	return hub_run(delivery->hub, &command, NULL, delivery->error);
}

/* An empty payload is also how a retained one is cleared, so there may be nothing to remove. */
static bool remove_if_there(const struct delivery *delivery, enum verb verb)
{
	return run(delivery, (struct command){ .verb = verb, .name = delivery->name }) ||
	       delivery->error->code == ERROR_NOT_FOUND;
}

static bool on_say(const struct delivery *delivery)
{
	if (!*delivery->text)
		return !delivery->name || strcasecmp(delivery->name, "all") == 0 ||
		       remove_if_there(delivery, VERB_DISMISS);

	struct command command = { .verb = VERB_SAY };
	json_t *object = payload_as_object(delivery->text);
	char *text = NULL;
	bool ok = !object || payload_read_message(object, &text, &command.options, delivery->error);

	command.text = object ? text : delivery->text;
	ok = ok &&
	     (!delivery->name || options_set(&command.options, MESSAGE_OPTIONS, "id",
					     delivery->name, delivery->error)) &&
	     run(delivery, command);
	json_decref(object);
	free(text);
	return ok;
}

static bool on_screen(const struct delivery *delivery)
{
	if (!check_name(delivery->name, delivery->error))
		return false;
	if (!*delivery->text)
		return remove_if_there(delivery, VERB_DEL);

	struct screen_plan plan = { .name = xstrdup(delivery->name) };
	json_t *object = payload_as_object(delivery->text);
	bool ok = (object ? payload_read_screen(object, &plan, delivery->error)
			  : screen_plan_set_lines(&plan, delivery->text, false, delivery->error)) &&
		  board_put_screen(delivery->hub->board, &plan, clock_now(), delivery->error);

	hub_touch(delivery->hub);
	json_decref(object);
	screen_plan_free(&plan);
	return ok;
}

static const struct screen *named_screen(const struct delivery *delivery)
{
	return screens_find(board_status(delivery->hub->board).screens, delivery->name);
}

static bool on_row(const struct delivery *delivery)
{
	struct command command = { .verb = VERB_SET,
				   .name = delivery->name,
				   .text = delivery->text };

	if (!check_name(delivery->name, delivery->error) ||
	    !parse_row(delivery->row, &command.row, delivery->error))
		return false;
	if (!*delivery->text && !named_screen(delivery))
		return true;
	if (!run(delivery, command))
		return false;
	/* Emptying its rows is the only way that Home Assistant has to be rid of its screen. */
	if (strcmp(delivery->name, HOME_ASSISTANT_SCREEN) == 0 &&
	    screen_row_count(named_screen(delivery)) == 0)
		return remove_if_there(delivery, VERB_DEL);
	return true;
}

static bool on_variable(const struct delivery *delivery)
{
	return check_identifier(delivery->name, delivery->error) &&
	       run(delivery, (struct command){ .verb = VERB_VAR,
					       .name = delivery->name,
					       .text = delivery->text });
}

static bool apply_setting(const struct delivery *delivery, enum verb verb)
{
	struct command command = { .verb = verb };
	const char *word = trim(delivery->text);

	return !*word || (parse_setting(word, verb, &command.setting, delivery->error) &&
			  run(delivery, command));
}

static bool on_backlight(const struct delivery *delivery)
{
	return apply_setting(delivery, VERB_BACKLIGHT);
}

static bool on_power(const struct delivery *delivery)
{
	return apply_setting(delivery, VERB_POWER);
}

static bool on_commands(const struct delivery *delivery)
{
	batch_add(delivery->batch, delivery->text);
	return true;
}

enum effect {
	EFFECT_EVENT, /* what happened once does not happen again when the broker replays it */
	EFFECT_SCREEN,
	EFFECT_SAVED, /* in the state file */
};

static const struct route {
	const char *filter;
	bool (*deliver)(const struct delivery *delivery);
	enum effect effect;
} routes[] = {
	{ TOPIC_SAY, on_say, EFFECT_EVENT },
	{ TOPIC_SAY "/+", on_say, EFFECT_EVENT },
	{ TOPIC_SCREEN "/+", on_screen, EFFECT_SCREEN },
	{ TOPIC_SCREEN "/+/+", on_row, EFFECT_SCREEN },
	{ "var/+", on_variable, EFFECT_SAVED },
	{ TOPIC_BACKLIGHT, on_backlight, EFFECT_SAVED },
	{ TOPIC_POWER, on_power, EFFECT_SAVED },
	{ TOPIC_COMMAND, on_commands, EFFECT_EVENT },
};

const char *inbox_filter(size_t index)
{
	return index < ARRAY_LEN(routes) ? routes[index].filter : NULL;
}

/* Gives the route of a topic under base, and the topic from there on. */
static const struct route *route_under(const char *base, const char *topic, const char **rest)
{
	size_t length = strlen(base);

	if (strncmp(topic, base, length) != 0 || topic[length] != '/')
		return NULL;
	*rest = topic + length + 1;
	for (size_t i = 0; i < ARRAY_LEN(routes); i++) {
		bool matches = false;

		mosquitto_topic_matches_sub(routes[i].filter, *rest, &matches);
		if (matches)
			return &routes[i];
	}
	return NULL;
}

/* A file that Windows saved and `mosquitto_pub -f` sent starts with a byte-order mark. */
static char *decode(const struct publication *message)
{
	char *text = text_to_utf8(message->payload, message->length);
	const char *start = text + utf8_mark_length(text);

	return memmove(text, start, strlen(start) + 1);
}

static bool is_old_news(const struct hub *hub, const struct route *route,
			const struct publication *message)
{
	if (!message->retained || route->effect == EFFECT_EVENT)
		return message->retained;

	struct fingerprint fingerprint = fingerprint_of(message);

	return replays_repeat(&hub->lasting_replays, fingerprint) ||
	       replays_repeat(&hub->other_replays, fingerprint);
}

/* After a restart, a replay must bring back what was lost, and not undo what was saved. */
static void remember(const struct delivery *delivery, enum effect effect,
		     const struct publication *message)
{
	struct hub *hub = delivery->hub;
	const struct screen *screen = effect == EFFECT_SCREEN ? named_screen(delivery) : NULL;
	bool lasts = effect == EFFECT_SAVED || (screen && screen->options.keep);
	struct fingerprint fingerprint = fingerprint_of(message);

	replays_note(lasts ? &hub->lasting_replays : &hub->other_replays, fingerprint, true);
	replays_forget(lasts ? &hub->other_replays : &hub->lasting_replays, fingerprint.topic);
}

static bool deliver_command(struct hub *hub, const struct publication *message, struct batch *batch,
			    struct error *error)
{
	const struct mqtt_settings *mqtt = &hub->config->mqtt;
	const char *rest = NULL;
	const struct route *route = route_under(mqtt->base, message->topic, &rest);

	for (size_t i = 0; !route && i < mqtt->groups.count; i++)
		route = route_under(mqtt->groups.items[i], message->topic, &rest);
	if (!route || is_old_news(hub, route, message))
		return true;
	if (message->length > MAX_PAYLOAD_BYTES)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the payload is past the limit of 256 KiB; publish less");

	char *levels = xstrdup(rest), *unread = levels;
	struct delivery delivery = {
		.hub = hub, .text = decode(message), .batch = batch, .error = error
	};

	strsep(&unread, "/");
	delivery.name = strsep(&unread, "/");
	delivery.row = unread;

	bool ok = route->deliver(&delivery);

	if (ok && route->effect != EFFECT_EVENT)
		remember(&delivery, route->effect, message);
	free(delivery.text);
	free(levels);
	return ok;
}

bool inbox_deliver(struct hub *hub, const struct publication *message, bool for_sources_only,
		   struct batch *batch, struct error *error)
{
	bool changed = false;
	bool heard = store_hear(board_store(hub->board), message, clock_now(), &changed, error);
	struct error unused;

	hub->counters.payloads++;
	if (changed)
		hub_touch(hub);
	return (for_sources_only ||
		deliver_command(hub, message, batch, heard ? error : &unused)) &&
	       heard;
}
