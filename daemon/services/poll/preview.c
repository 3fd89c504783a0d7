/* For --preview, which reads no file and fetches nothing. If a line of the file of messages starts
 * with the name of such a source, its payload is what has been read. */
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "hub/service.h"
#include "store/status.h"

static void *begin(struct hub *hub)
{
	return board_store(hub->board);
}

static bool apply(void *store, const char *name, const char *payload, struct error *error)
{
	const struct source_status *source = store_source(store, name);

	if (!source || !source->settings->kind->is_polled)
		return true;

	struct arrival arrival = { .bytes = payload, .length = strlen(payload) };
	enum feed_result result = store_feed(store, name, NULL, &arrival, clock_now(), error);

	arrival_end(&arrival);
	return result != FEED_REFUSED;
}

static void end(void *store, const char *path)
{
	const struct source_status *source;

	for (size_t i = 0; path && (source = store_source_at(store, i)); i++)
		if (source->settings->kind->is_polled && source->heard == NEVER)
			log_info("%s has nothing for source %s; add a line with that name, a tab "
				 "and a payload",
				 path, source->settings->name);
}

const struct service_preview poll_preview = { begin, apply, end };
