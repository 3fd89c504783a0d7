#include "services/mqtt/incoming/own_topics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/timer.h"
#include "net/line_batch.h"
#include "net/time_slice.h"
#include "proto/base/alloc.h"

enum { MAX_QUEUE_BYTES = 4 * 1024 * 1024 };

/* The broker does not tell in which order it got the messages that we missed. They are applied in
 * this order, so that the more specific wins: a message over a deletion, the display's own topic
 * over a group's, and a row over its whole screen. */
enum { RANK_DELETION, RANK_GROUP, RANK_GROUP_ROW, RANK_OWN, RANK_OWN_ROW, RANK_COUNT };

struct queued_message {
	TAILQ_ENTRY(queued_message) link;
	uint64_t order;
	size_t size;
	struct mqtt_message message;
	char bytes[]; /* its topic and payload */
};

struct own_topics {
	struct hub *hub;
	struct inbox_listener listener;
	struct retained_cache cache;
	size_t cache_memory;
	uint64_t next_order;
	/* During a resync, the first of the RANK_COUNT orders that missed messages get. */
	uint64_t first_missed_order;

	struct timer *timer;
	TAILQ_HEAD(message_queue, queued_message) queue; /* sorted by order */
	size_t queue_size;
	bool is_held, is_congested;

	struct line_batch batch; /* the `cmd` that is running */
	char *batch_topic;	 /* for its errors */
};

static struct destination under(const char *base, const char *topic, bool is_group)
{
	size_t length = strlen(base);

	if (strncmp(topic, base, length) != 0 || topic[length] != '/')
		return (struct destination){ 0 };

	const char *path = topic + length + 1;
	struct destination to = { .route = route_find(path), .path = path, .is_group = is_group };

	if (to.route && to.route->effect == EFFECT_SCREEN) {
		const char *name = strchr(path, '/') + 1;
		size_t name_length = strcspn(name, "/");

		snprintf(to.screen, sizeof to.screen, "%.*s", (int)name_length, name);
		to.is_row = name[name_length];
	}
	return to;
}

struct destination destination_of(const struct mqtt_settings *settings, const char *topic)
{
	struct destination found = under(settings->base, topic, false);

	for (size_t i = 0; !found.route && i < settings->groups.count; i++)
		found = under(settings->groups.items[i], topic, true);
	return found;
}

/* Accepts NULL, for a cached entry that lacks its topic. */
static struct destination look_up(const struct own_topics *own, const char *topic)
{
	return destination_of(mqtt_settings(own->hub->config), topic ? topic : "");
}

static const struct screen *find_screen(const struct own_topics *own, const char *name)
{
	return *name ? screens_find(board_status(own->hub->board).screens, name) : NULL;
}

static bool lacks_screen(const struct own_topics *own, const char *topic)
{
	struct destination to = look_up(own, topic);

	return *to.screen && !find_screen(own, to.screen);
}

/* Missed messages go before those that the broker has queued in our session. But if one of those is
 * for the same topic, the replay is newer than it, and goes last. */
static uint64_t order_of_missed(struct own_topics *own, uint64_t last_order, int rank)
{
	return last_order < own->first_missed_order ? own->first_missed_order + (uint64_t)rank
						    : own->next_order++;
}

/* Whether the state file is written at once for what this topic sets. The cache must then be saved
 * too, or after a crash the replay would count as new. Variables are always saved with the cache.
 */
static bool is_saved_at_once(const struct own_topics *own, const struct destination *to)
{
	const struct screen *screen = find_screen(own, to->screen);

	return screen ? screen->options.keep
		      : to->route->effect == EFFECT_SETTING && !strchr(to->route->filter, '+');
}

/* Notes the message in the cache. Returns whether it is to be applied, and if so sets its order
 * among the others. */
static bool record_message(struct own_topics *own, const struct mqtt_message *message,
			   enum received_as received, uint64_t *order)
{
	struct destination to = look_up(own, message->topic);

	if (!to.route)
		return false;
	/* A replay of `say` or `cmd` is ignored, since it would repeat an event. */
	if (to.route->effect == EFFECT_EVENT || to.route->effect == EFFECT_LINES) {
		*order = own->next_order++;
		return !message->retained;
	}

	struct retained_entry *entry = retained_cache_find(&own->cache, message->topic);
	struct retained_entry before = entry ? *entry : (struct retained_entry){ 0 };
	enum retained_change change = retained_cache_receive(&own->cache, message, received);

	entry = retained_cache_find(&own->cache, message->topic);

	bool changed = before.stored != (entry ? entry->stored : 0);

	if (change == CHANGE_MISSED)
		*order = order_of_missed(own, before.order,
					 (to.is_group ? RANK_GROUP : RANK_OWN) + to.is_row);
	else if (change == CHANGE_UNAPPLIED || (change == CHANGE_NONE && !changed))
		*order = before.order;
	else
		*order = own->next_order++;
	if (entry && received != RECEIVED_UNRETAINED && received != RECEIVED_LIVE)
		entry->order = *order;
	if (changed && is_saved_at_once(own, &to))
		hub_announce(own->hub, &(struct notice){ .kind = NOTICE_MUST_SAVE });
	return change != CHANGE_NONE;
}

/* For a screen that is created again: the messages to the deleted one must not come back. */
static void mark_obsolete(struct own_topics *own, const char *screen)
{
	for (size_t i = 0; i < own->cache.count; i++) {
		struct retained_entry *entry = &own->cache.entries[i];

		if (entry->status == RETAINED_APPLIED &&
		    strcmp(look_up(own, entry->topic).screen, screen) == 0)
			entry->status = RETAINED_OBSOLETE;
	}
}

static bool deliver(struct own_topics *own, const struct mqtt_message *message,
		    const struct destination *to, struct error *error)
{
	bool was_absent = !find_screen(own, to->screen);
	bool applied = hub_deliver(own->hub, to->path, message->payload, message->length, error);

	if (was_absent && find_screen(own, to->screen))
		mark_obsolete(own, to->screen);
	if (applied)
		retained_cache_note_applied(&own->cache, message);
	return applied;
}

static void continue_batch(struct own_topics *own)
{
	const struct inbox_listener *listener = &own->listener;
	struct strbuf *reply = &own->batch.reply;
	struct error error;

	if (!line_batch_run_slice(&own->batch, own->hub, &error))
		listener->refused(listener->owner, own->batch_topic, &error);
	if (own->batch.has_lines)
		return;
	if (reply->length && listener->replied) {
		reply->data[reply->length - 1] = '\0'; /* the last line break */
		listener->replied(listener->owner, reply->data);
	}
	line_batch_free(&own->batch);
	replace_text(&own->batch_topic, NULL);
}

static bool start_batch(struct own_topics *own, const struct mqtt_message *message,
			struct error *error)
{
	AUTO_FREE char *lines = route_decode(message->payload, message->length, error);

	if (!lines)
		return false;
	line_batch_add(&own->batch, lines, strlen(lines));
	own->batch_topic = xstrdup(message->topic);
	continue_batch(own);
	return true;
}

/* A reload may have taken the topic away while its message waited. */
static void apply(struct own_topics *own, const struct mqtt_message *message)
{
	struct destination to = look_up(own, message->topic);
	struct error error;

	if (to.route && !(to.route->effect == EFFECT_LINES ? start_batch(own, message, &error)
							   : deliver(own, message, &to, &error)))
		own->listener.refused(own->listener.owner, message->topic, &error);
}

static bool has_work(const struct own_topics *own)
{
	return own->batch.has_lines || (!own->is_held && !TAILQ_EMPTY(&own->queue));
}

static void schedule(struct own_topics *own)
{
	bool is_congested = own->queue_size > MAX_QUEUE_BYTES;

	if (is_congested)
		own->is_held = false; /* reading stops, so the resync cannot end */
	if (is_congested != own->is_congested && own->listener.congested)
		own->listener.congested(own->listener.owner, is_congested);
	own->is_congested = is_congested;
	if (has_work(own))
		timer_set(own->timer, 0);
}

static void work_until(struct own_topics *own, msec deadline)
{
	while (has_work(own) && clock_mono() < deadline) {
		struct queued_message *first = TAILQ_FIRST(&own->queue);

		if (own->batch.has_lines) {
			continue_batch(own);
			continue;
		}
		TAILQ_REMOVE(&own->queue, first, link);
		own->queue_size -= first->size;
		apply(own, &first->message);
		free(first);
	}
	schedule(own);
}

static void run_slice(void *owner)
{
	work_until(owner, clock_mono() + TIME_SLICE);
}

/* Copies the message. */
static void enqueue(struct own_topics *own, const struct mqtt_message *message, uint64_t order)
{
	size_t topic_size = strlen(message->topic) + 1;
	size_t size = sizeof(struct queued_message) + topic_size + message->length;
	struct queued_message *queued = xcalloc(1, size), *before;

	*queued = (struct queued_message){ .order = order, .size = size, .message = *message };
	queued->message.topic = memcpy(queued->bytes, message->topic, topic_size);
	queued->message.payload =
		memcpy(queued->bytes + topic_size, message->payload, message->length);
	own->queue_size += size;
	TAILQ_FOREACH_REVERSE(before, &own->queue, message_queue, link)
		if (before->order <= order)
			break;
	if (before)
		TAILQ_INSERT_AFTER(&own->queue, before, queued, link);
	else
		TAILQ_INSERT_HEAD(&own->queue, queued, link);
	schedule(own);
}

void own_topics_receive(struct own_topics *own, const struct mqtt_message *message,
			enum received_as received)
{
	uint64_t order;

	if (!record_message(own, message, received, &order))
		return;
	if (own->is_held || has_work(own)) {
		enqueue(own, message, order);
		return;
	}
	apply(own, message);
	schedule(own);
}

/* A deletion does what its empty message would have done. */
static void on_deleted(void *owner, const struct retained_entry *entry)
{
	struct mqtt_message empty = { .topic = entry->topic, .payload = "" };

	enqueue(owner, &empty, order_of_missed(owner, entry->order, RANK_DELETION));
}

void own_topics_finish_replay(struct own_topics *own, enum absence absence)
{
	/* After a crash, a lost entry that was still in the file would be taken for deleted. */
	if (retained_cache_finish_replay(&own->cache, absence, on_deleted, own) &&
	    absence != ABSENCE_DELETED)
		hub_announce(own->hub, &(struct notice){ .kind = NOTICE_MUST_SAVE });
}

void own_topics_begin_resync(struct own_topics *own)
{
	own->first_missed_order = own->next_order;
	own->next_order += RANK_COUNT;
	own->is_held = !own->is_congested;
}

void own_topics_end_resync(struct own_topics *own)
{
	own->first_missed_order = 0;
	own->is_held = false;
	schedule(own);
}

void own_topics_drain(struct own_topics *own, msec deadline)
{
	own->is_held = false;
	work_until(own, deadline);
}

/* A deleted screen is saved as deleted only at a clean stop. After any other write it may still be
 * created again, and a crash would then lose it. */
json_t *own_topics_save(const struct own_topics *own, bool stopping)
{
	json_t *saved = retained_cache_save(&own->cache, stopping);

	for (size_t i = 0; stopping && i < own->cache.count; i++) {
		const struct retained_entry *entry = &own->cache.entries[i];

		if (entry->status == RETAINED_APPLIED && lacks_screen(own, entry->topic))
			json_object_set_new(json_array_get(saved, i), "spent", json_true());
	}
	return saved;
}

void own_topics_restore(struct own_topics *own, const json_t *saved)
{
	retained_cache_restore(&own->cache, saved);
	for (size_t i = 0; i < own->cache.count; i++) {
		struct retained_entry *entry = &own->cache.entries[i];

		if (entry->order >= own->next_order)
			own->next_order = entry->order + 1;
		if (entry->status == RETAINED_APPLIED && lacks_screen(own, entry->topic))
			entry->status = RETAINED_UNAPPLIED;
	}
}

struct retained_cache *own_topics_cache(struct own_topics *own)
{
	return &own->cache;
}

struct own_topics *own_topics_new(struct hub *hub, struct inbox_listener listener)
{
	struct own_topics *own = xcalloc(1, sizeof *own);

	*own = (struct own_topics){ .hub = hub,
				    .cache = { .memory = &own->cache_memory,
					       .always_rechecks = true },
				    .next_order = 1,
				    .listener = listener,
				    .timer = timer_new(hub->events, run_slice, own),
				    .batch.sender = SENDER_BROKER };
	TAILQ_INIT(&own->queue);
	return own;
}

void own_topics_free(struct own_topics *own)
{
	for (struct queued_message *queued = TAILQ_FIRST(&own->queue), *next; queued;
	     queued = next) {
		next = TAILQ_NEXT(queued, link);
		free(queued);
	}
	line_batch_free(&own->batch);
	free(own->batch_topic);
	retained_cache_free(&own->cache);
	timer_free(own->timer);
	free(own);
}
