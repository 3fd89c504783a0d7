/* The service for `file` and `url` sources: decides when each is read, and feeds the store.
 *
 * Only a few reads run at a time, so that many sources need few threads. A read that turns out to
 * be slow no longer counts among those, so that it holds up no other. */
#include <stdlib.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/str.h"
#include "services/poll/internal.h"
#include "store/status.h"

#define SLOW_AFTER ((msec)200)
#define READ_TIMEOUT (READ_TIMEOUT_SECONDS * SECOND)
#define FIRST_RETRY (5 * SECOND)

enum { READS_AT_ONCE = 4 };

struct polled_source {
	struct poller *poller;
	const struct source_settings *settings;
	uint64_t identity;
	void *read;	  /* the reader's, while one runs */
	msec started;	  /* of the last read */
	msec due;	  /* of the next read; while one runs, its time-out */
	msec retry_pause; /* the last one; 0 after a read that has worked */
	bool was_slow;
	char *failure; /* the one that has been logged, or NULL */
};

struct poller {
	struct hub *hub;
	struct timer *timer; /* NULL until there is a source */
	struct polled_source **sources;
	size_t count;
	struct throttle log;
};

static const struct reader *reader_of(const struct polled_source *source)
{
	return source->settings->kind == &url_source_kind ? &url_reader : &file_reader;
}

/* Gives the outcome of a read to `why`, and logs it if it is news. NULL says that it has worked. */
static void report(struct polled_source *source, const char *failure, struct instant now)
{
	struct poller *poller = source->poller;
	struct store *store = board_store(poller->hub->board);
	const char *name = source->settings->name;

	store_set_note(store, name, failure);
	store_set_pending(store, name, false, now);
	hub_touch_values(poller->hub);
	if (same_text(failure, source->failure) || !throttle_allows(&poller->log, now.mono))
		return;
	if (failure)
		log_warning("source %s: %s", name, failure);
	else
		log_info("source %s can be read again", name);
	replace_text(&source->failure, xstrdup_or_null(failure));
}

static void on_ended(void *owner, struct read_result result)
{
	struct polled_source *source = owner;
	const struct source_settings *settings = source->settings;
	struct instant now = clock_now();
	struct error error;

	source->read = NULL;
	source->was_slow = now.mono - source->started >= SLOW_AFTER;
	source->due = source->started + settings->every;
	if (result.payload || result.was_answered) {
		source->retry_pause = 0;
	} else {
		source->retry_pause =
			earliest(latest(2 * source->retry_pause, FIRST_RETRY), settings->every);
		source->due = now.mono + source->retry_pause;
	}
	if (result.payload) {
		struct arrival arrival = { .bytes = strbuf_text(result.payload),
					   .length = result.payload->length };
		enum feed_result fed = store_feed(board_store(source->poller->hub->board),
						  settings->name, NULL, &arrival, now, &error);

		arrival_end(&arrival);
		if (fed == FEED_REFUSED)
			result.failure = error.text;
		else if (fed == FEED_BAD_JSON)
			log_warning("%s", error.text);
	}
	report(source, result.failure, now);
	timer_set_if_sooner(source->poller->timer, now.mono);
}

static void start_read(struct polled_source *source, msec now)
{
	struct error error;

	source->started = now;
	source->due = now + READ_TIMEOUT;
	source->read = reader_of(source)->start(source->poller->hub->events, source->settings,
						(struct read_listener){ on_ended, source }, &error);
	if (!source->read)
		on_ended(source, (struct read_result){ .failure = error.text });
}

static void time_out(struct polled_source *source, struct instant now)
{
	struct error error;

	source->due = now.mono + READ_TIMEOUT;
	if (reader_of(source)->time_out(source->read, &error))
		on_ended(source, (struct read_result){ .failure = error.text });
	else
		report(source, error.text, now);
}

/* The one that has waited longest, or NULL. A slow source waits while a quick one is due. */
static struct polled_source *next_to_read(const struct poller *poller, msec now)
{
	struct polled_source *next = NULL;

	for (size_t i = 0; i < poller->count; i++) {
		struct polled_source *source = poller->sources[i];

		if (source->read || source->due > now)
			continue;
		if (!next ||
		    (source->was_slow == next->was_slow ? source->due < next->due : next->was_slow))
			next = source;
	}
	return next;
}

static void advance(void *owner)
{
	struct poller *poller = owner;
	struct instant now = clock_now();
	struct polled_source *source;
	msec next = NEVER;
	int room = READS_AT_ONCE;

	for (size_t i = 0; i < poller->count; i++) {
		source = poller->sources[i];
		if (source->read && now.mono >= source->due)
			time_out(source, now);
		room -= source->read && now.mono < source->started + SLOW_AFTER;
	}
	for (; room > 0 && (source = next_to_read(poller, now.mono)); room--)
		start_read(source, now.mono);
	for (size_t i = 0; i < poller->count; i++) {
		source = poller->sources[i];
		if (source->read && now.mono < source->started + SLOW_AFTER)
			next = earliest(next, source->started + SLOW_AFTER);
		else if (source->due > now.mono || room > 0)
			next = earliest(next, source->due);
	}
	timer_set(poller->timer, next);
}

static void free_sources(struct poller *poller)
{
	for (size_t i = 0; i < poller->count; i++) {
		struct polled_source *source = poller->sources[i];

		if (!source)
			continue;
		if (source->read)
			reader_of(source)->cancel(source->read);
		free(source->failure);
		free(source);
	}
	free(poller->sources);
}

/* A source that is unchanged keeps its read, so that reloads cannot pile up blocked threads. */
static struct polled_source *take_over(struct poller *poller,
				       const struct source_settings *settings, struct instant now)
{
	uint64_t identity = source_settings_identity(settings);
	struct store *store = board_store(poller->hub->board);
	struct polled_source *source;

	for (size_t i = 0; i < poller->count; i++) {
		source = poller->sources[i];
		if (source && source->identity == identity) {
			poller->sources[i] = NULL;
			source->settings = settings;
			return source;
		}
	}
	source = xcalloc(1, sizeof *source);
	*source = (struct polled_source){ poller, settings, identity, .due = now.mono };

	msec heard = store_source(store, settings->name)->heard; /* from the state file */

	if (heard == NEVER || now.mono >= after(heard, settings->stale))
		store_set_pending(store, settings->name, true, now);
	return source;
}

static void configure_sources(void *self)
{
	struct poller *poller = self;
	const struct board_settings *board = &poller->hub->config->board;
	struct instant now = clock_now();
	struct polled_source **sources = NULL;
	size_t count = 0;

	for (size_t i = 0; i < board->source_count; i++)
		if (board->sources[i].kind->is_polled)
			ARRAY_APPEND(sources, count, take_over(poller, &board->sources[i], now));
	free_sources(poller);
	poller->sources = sources;
	poller->count = count;
	if (count && !poller->timer)
		poller->timer = timer_new(poller->hub->events, advance, poller);
	if (poller->timer)
		timer_set(poller->timer, now.mono);
}

/* Whoever reloads may have corrected a header or a permission, and wants to see it work. */
static void configure(void *self, const struct config *before)
{
	struct poller *poller = self;

	(void)before;
	configure_sources(poller);
	for (size_t i = 0; i < poller->count; i++)
		if (!poller->sources[i]->read)
			poller->sources[i]->due = clock_mono();
}

static void *create(struct service_context context)
{
	struct poller *poller = xcalloc(1, sizeof *poller);

	poller->hub = context.hub;
	return poller;
}

static void destroy(void *self)
{
	struct poller *poller = self;

	free_sources(poller);
	timer_free(poller->timer);
	free(poller);
}

extern const struct service_preview poll_preview;

const struct service poll_service = {
	.name = "poll",
	.source_keys = { &file_source_key, &url_source_key },
	.further_source_keys = poll_keys,
	.preview = &poll_preview,
	.create = create,
	.configure = configure,
	.configure_sources = configure_sources,
	.destroy = destroy,
};
