#include "services/mqtt/incoming/feeds.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "proto/base/alloc.h"

static int compare_names(const void *a, const void *b)
{
	return strcmp(((const struct feed *)a)->source->name,
		      ((const struct feed *)b)->source->name);
}

static void inherit(struct feed *feed, const struct feeds *old)
{
	struct feed *earlier =
		old->count ? bsearch(feed, old->items, old->count, sizeof *feed, compare_names)
			   : NULL;

	feed->is_new = !earlier || !source_settings_alike(earlier->source, feed->source);
	if (!earlier || feed->is_new)
		return;
	feed->heard_news = earlier->heard_news;
	feed->ledger = earlier->ledger;
	earlier->ledger = (struct ledger){ 0 };
}

void feeds_configure(struct feeds *feeds, struct hub *hub)
{
	const struct board_settings *board = &hub->config->board;
	struct feed *fresh = xcalloc(board->source_count + 1, sizeof *fresh);
	size_t count = 0;

	for (size_t i = 0; i < board->source_count; i++) {
		if (!board->sources[i].topic)
			continue;
		fresh[count] = (struct feed){ .hub = hub,
					      .source = &board->sources[i],
					      .ledger.memory = &feeds->ledger_memory };
		inherit(&fresh[count++], feeds);
	}
	qsort(fresh, count, sizeof *fresh, compare_names);
	feeds_free(feeds);
	feeds->items = fresh;
	feeds->count = count;
}

void feeds_free(struct feeds *feeds)
{
	for (size_t i = 0; i < feeds->count; i++)
		ledger_free(&feeds->items[i].ledger);
	free(feeds->items);
}

/* What the filter's wildcards match in the topic, joined by "/"; for free(). */
static char *key_of(const char *filter, const char *topic)
{
	struct strbuf key = { 0 };
	bool first = true;

	for (;; filter++, topic++) {
		size_t length = *filter == '#' ? strlen(topic) : strcspn(topic, "/");

		if (*filter == '#' || *filter == '+') {
			strbuf_puts(&key, first ? "" : "/");
			strbuf_add(&key, topic, length);
			first = false;
		}
		filter += strcspn(filter, "/");
		topic += length;
		if (!*filter || !*topic)
			return strbuf_take(&key);
	}
}

bool feed_apply(struct feed *feed, struct arrival *arrival, struct instant now, struct error *error)
{
	const struct source_settings *source = feed->source;
	char *key = source->each ? key_of(source->topic, arrival->topic) : NULL;
	enum feed_result result =
		store_feed(board_store(feed->hub->board), source->name, key, arrival, now, error);

	free(key);
	if (result == FEED_DOUBTED)
		log_warning("%.200s: %s", arrival->topic, error->text);
	if (result == FEED_TAKEN || result == FEED_DOUBTED) {
		feed->heard_news = true;
		hub_touch_values(feed->hub);
	}
	return result != FEED_REFUSED;
}

bool feed_hear(struct feed *feed, const struct mqtt_message *message, enum retention retention,
	       struct arrival *arrival, struct error *error)
{
	if (ledger_hear(&feed->ledger, message, retention) == NEWS_NONE)
		return true;

	bool applied = feed_apply(feed, arrival, clock_now(), error);

	if (applied)
		ledger_note_applied(&feed->ledger, message);
	return applied;
}

void feed_await(struct feed *feed)
{
	feed->heard_news = false;
	ledger_await(&feed->ledger);
}

/* Where several topics share one value, the deletion is taken to have come before any news. */
static void hear_deletion(void *owner, const struct ledger_entry *entry)
{
	struct feed *feed = owner;
	struct arrival nothing = { .topic = entry->topic, .bytes = "" };
	struct error never;

	if (feed->source->each || !feed->heard_news)
		feed_apply(feed, &nothing, clock_now(), &never);
	arrival_end(&nothing);
}

void feed_settle(struct feed *feed, enum absence absence)
{
	ledger_settle(&feed->ledger, absence, hear_deletion, feed);
}

static json_t *identity_of(const struct feed *feed)
{
	return json_sprintf("%016" PRIx64, source_settings_identity(feed->source));
}

json_t *feeds_save(const struct feeds *feeds)
{
	json_t *saved = allocated(json_object());

	for (const struct feed *feed = feeds->items; feed < feeds->items + feeds->count; feed++)
		if (feed->ledger.count)
			json_object_set_new(saved, feed->source->name,
					    json_pack("{so so}", "identity", identity_of(feed),
						      "heard", ledger_save(&feed->ledger, false)));
	return saved;
}

/* Version 1 has no identity, but there a source with a ledger always had a value. */
void feeds_restore(struct feeds *feeds, const json_t *saved)
{
	for (struct feed *feed = feeds->items; feed < feeds->items + feeds->count; feed++) {
		const json_t *own = json_object_get(saved, feed->source->name);
		json_t *identity = identity_of(feed);

		if (json_equal(identity, json_object_get(own, "identity")) ||
		    store_holds(board_store(feed->hub->board), feed->source->name, NULL))
			ledger_restore(&feed->ledger, json_object_get(own, "heard"));
		json_decref(identity);
	}
}
