#include "services/mqtt/inbox.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/routes.h"
#include "proto/base/alloc.h"

const char *inbox_filter(size_t index)
{
	return route_at(index) ? route_at(index)->filter : NULL;
}

/* Gives the route of a topic under base, and the topic from there on. */
static const struct route *route_under(const char *base, const char *topic, const char **rest)
{
	size_t length = strlen(base);

	if (strncmp(topic, base, length) != 0 || topic[length] != '/')
		return NULL;
	*rest = topic + length + 1;
	return route_find(*rest);
}

static bool is_old_news(const struct hub *hub, const struct route *route,
			const struct publication *message)
{
	if (!message->retained || route->effect == EFFECT_EVENT || route->effect == EFFECT_LINES)
		return message->retained;

	struct fingerprint fingerprint = fingerprint_of(message);

	return replays_repeat(&hub->lasting_replays, fingerprint) ||
	       replays_repeat(&hub->other_replays, fingerprint);
}

/* After a restart, a replay must bring back what was lost, and not undo what was saved. */
static void remember(struct hub *hub, enum route_effect effect, const char *path,
		     const struct publication *message)
{
	const char *level = strchr(path, '/') + 1;
	char *name = xstrndup(level, strcspn(level, "/"));
	const struct screen *screen = screens_find(board_status(hub->board).screens, name);
	bool lasts = effect == EFFECT_SETTING || (screen && screen->options.keep);
	struct fingerprint fingerprint = fingerprint_of(message);

	replays_note(lasts ? &hub->lasting_replays : &hub->other_replays, fingerprint, true);
	replays_forget(lasts ? &hub->other_replays : &hub->lasting_replays, fingerprint.topic);
	free(name);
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
	if (route->effect == EFFECT_LINES) {
		char *lines = route_decode(message->payload, message->length, error);
		bool decoded = lines;

		if (decoded)
			batch_add(batch, lines);
		free(lines);
		return decoded;
	}
	if (!hub_deliver(hub, rest, message->payload, message->length, error))
		return false;
	if (route->effect != EFFECT_EVENT)
		remember(hub, route->effect, rest, message);
	return true;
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
