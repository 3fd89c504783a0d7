#include "services/mqtt/subscriptions.h"

#include <stdlib.h>

#include "proto/base/alloc.h"
#include "services/mqtt/discovery.h"
#include "services/mqtt/inbox.h"

/* An object from each filter to the set of those who need it: "" for the daemon itself, and one
 * key for each source. A source that is new or changed needs the replay, even on an old filter. */
static void need(json_t *needs, const char *filter, const char *by)
{
	if (!json_object_get(needs, filter))
		json_object_set_new(needs, filter, json_object());
	json_object_set_new(json_object_get(needs, filter), by, json_true());
}

static void need_for_daemon(json_t *needs, char *filter)
{
	need(needs, filter, "");
	free(filter);
}

static json_t *needs_of(const struct config *config)
{
	json_t *needs = json_object();

	if (!config)
		return needs;
	for (size_t base = 0; base <= config->mqtt.groups.count; base++)
		for (size_t i = 0; inbox_filter(i); i++)
			need_for_daemon(needs, xasprintf("%s/%s",
							 base ? config->mqtt.groups.items[base - 1]
							      : config->mqtt.base,
							 inbox_filter(i)));
	need_for_daemon(needs, discovery_topic(&config->mqtt));
	if (config->mqtt.discovery)
		need(needs, DISCOVERY_BIRTH_TOPIC, "");
	for (size_t i = 0; i < config->board.source_count; i++) {
		const struct source_settings *source = &config->board.sources[i];
		char *identity = xasprintf("%s %s", source->name,
					   source->match ? template_source(source->match) : "");

		need(needs, source->topic, identity);
		free(identity);
	}
	return needs;
}

static bool has_newcomer(json_t *needers, const json_t *earlier)
{
	const char *who;
	json_t *unused;

	json_object_foreach(needers, who, unused)
		if (!json_object_get(earlier, who))
			return true;
	return false;
}

void subscriptions_update(struct broker *broker, const struct config *before,
			  const struct config *config)
{
	json_t *old = needs_of(before), *new = needs_of(config), *needers;
	const char *filter;

	json_object_foreach(old, filter, needers)
		if (!json_object_get(new, filter))
			broker_unsubscribe(broker, filter);
	json_object_foreach(new, filter, needers)
		if (has_newcomer(needers, json_object_get(old, filter)))
			broker_subscribe(broker, filter, !json_object_get(needers, ""));
	json_decref(old);
	json_decref(new);
}
