/* For --preview: takes each line of the file of messages as an MQTT message. */
#include <stdlib.h>
#include <string.h>

#include "host/log.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "services/mqtt/incoming/inbox.h"
#include "store/status.h"

struct preview {
	struct inbox *inbox;
	bool was_refused;
	struct error first_refusal;
};

static void on_refused(void *owner, const char *topic, const struct error *error)
{
	struct preview *preview = owner;

	(void)topic;
	if (!preview->was_refused)
		preview->first_refusal = *error;
	preview->was_refused = true;
}

static void *begin(struct hub *hub)
{
	struct preview *preview = xcalloc(1, sizeof *preview);

	preview->inbox = inbox_new(hub, (struct inbox_listener){ on_refused, .owner = preview });
	mqtt_sources_end_pending(&preview->inbox->sources);
	return preview;
}

static bool apply(void *self, const char *topic, const char *payload, struct error *error)
{
	struct preview *preview = self;
	struct mqtt_message message = { .topic = topic,
					.payload = payload,
					.length = strlen(payload) };

	preview->was_refused = false;
	inbox_receive(preview->inbox, &message);
	if (preview->inbox->sources.has_new_topics) {
		struct subscriptions old = inbox_configure(preview->inbox);

		subscriptions_free(&old);
	}
	mqtt_sources_end_pending(&preview->inbox->sources);
	own_topics_drain(preview->inbox->own, NEVER);
	if (preview->was_refused)
		*error = preview->first_refusal;
	return !preview->was_refused;
}

/* Nothing else would tell a mistyped topic from a mistyped field. */
static void end(void *self, const char *path)
{
	struct preview *preview = self;
	const struct store *store = board_store(preview->inbox->hub->board);
	const struct source_status *source;

	for (size_t i = 0; path && (source = store_source_at(store, i)); i++) {
		if (source->settings->kind->is_announced && source->note)
			log_info("%s gives source %s no value: %s", path, source->settings->name,
				 source->note);
		if (source->settings->kind == &topic_source_kind && source->heard == NEVER)
			log_info("%s has nothing for source %s; compare its topic, %s", path,
				 source->settings->name, source->settings->address);
	}
	inbox_free(preview->inbox);
	free(preview);
}

const struct service_preview mqtt_preview = { begin, apply, end };
