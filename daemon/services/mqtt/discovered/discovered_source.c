#include "services/mqtt/discovered/discovered_source.h"

#include <stdlib.h>
#include <string.h>

#include "board/persist.h"
#include "host/clock.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "services/mqtt/incoming/own_topics.h"

/* Mosquitto hangs up over a subscription with 200 levels. */
enum { MAX_ANNOUNCED_LEVELS = 32 };

struct discovered_source {
	struct hub *hub;
	const struct source_settings *settings;
	struct timer *timer;
	struct announced_entity entity;
	enum link_state link;
	bool wants_replay;

	/* Each of these is NULL if it does not apply. */
	char *why_unannounced; /* though a message has come on the announcement's topic */
	char *why_forbidden;   /* one of the announced topics, and so none of them is read */
	char *why_refused, *refused_filter;
};

/* Returns the state, or NULL while it is pending. Appends the cause if there is no value. */
static const char *state_of(const struct discovered_source *source, msec now, struct strbuf *cause)
{
	const char *address = source->settings->address;
	const char *state_topic = discovered_source_topic(source, 0);

	if (source->link == LINK_OFFLINE) {
		strbuf_puts(cause, "unavailable while the broker is away");
	} else if (source->link == LINK_REPLAYING || source->wants_replay) {
		strbuf_printf(cause, "waiting for what the broker has retained on %s",
			      state_topic ? state_topic : address);
		return NULL;
	} else if (source->why_refused) {
		strbuf_puts(cause, source->why_refused);
	} else if (source->why_forbidden) {
		strbuf_puts(cause, source->why_forbidden);
	} else if (state_topic) {
		return announced_entity_state(&source->entity, now, cause);
	} else if (source->why_unannounced) {
		strbuf_puts(cause, source->why_unannounced);
	} else {
		strbuf_printf(cause, "no announcement heard on %s", address);
	}
	return "unavailable";
}

static void update_store(void *self)
{
	struct discovered_source *source = self;
	const struct announced_entity *entity = &source->entity;
	struct store *store = board_store(source->hub->board);
	const char *name = source->settings->name;
	struct instant now = clock_now();
	uint64_t stamp = store_stamp(store);
	AUTO(strbuf) cause = { 0 };
	const char *state = state_of(source, now.mono, &cause);

	/* In this order, no history samples a value that is out of date. */
	if (!state)
		store_set_pending(store, name, true, now);
	if (!entity->value)
		store_forget(store, name, now);
	else if (state)
		store_set_text(store, name, state, entity->value_heard, now);
	store_set_pending(store, name, !state, now);
	store_set_note(store, name, cause.data);
	timer_set(source->timer, announced_entity_deadline(entity, now.mono));
	if (stamp != store_stamp(store))
		hub_touch_values(source->hub);
}

static char *clean_copy(const char *text)
{
	return text ? payload_text(text, strlen(text)) : NULL;
}

/* An entity that has been withdrawn keeps its description, so that its label stays on the page. */
static void describe(const struct discovered_source *source)
{
	const struct announcement *announcement = &source->entity.announcement;

	if (!announcement->config)
		return;

	AUTO(description) description = { .device = clean_copy(announcement->device),
					  .name = clean_copy(announcement->name),
					  .domain = clean_copy(announcement->domain),
					  .device_class = clean_copy(announcement->device_class),
					  .unit = clean_copy(announcement->unit),
					  .has_precision = announcement->precision >= 0,
					  .precision = (int)latest(announcement->precision, 0) };

	store_announce(board_store(source->hub->board), source->settings->name, &description,
		       clock_now());
	hub_touch_values(source->hub);
}

static bool has_topic_source(const struct config *config, const char *filter)
{
	for (size_t i = 0; i < config->board.source_count; i++)
		if (same_text(source_topic(&config->board.sources[i]), filter))
			return true;
	return false;
}

/* A subscription to a topic of the display's own would replay commands, and one under $share/ would
 * bring them twice. A wildcard could bring all that the broker has, so it is read only where the
 * user has subscribed to it already. */
static bool check_topic(const struct config *config, const char *topic, struct error *error)
{
	size_t levels = 1;

	for (const char *at = topic; *at; at++)
		levels += *at == '/';
	if (*topic == '$' || levels > MAX_ANNOUNCED_LEVELS || !mqtt_is_filter(topic))
		return refuse(error, "the announcement names %.100s, which is no device's topic",
			      topic);
	if (destination_of(mqtt_settings(config), topic).route)
		return refuse(error, "the announcement names %.100s, which controls this display",
			      topic);
	if (strpbrk(topic, "+#") && !has_topic_source(config, topic))
		return refuse(error,
			      "the announced topic has a wildcard; to allow it, add another "
			      "[source] with topic = %.100s",
			      topic);
	return true;
}

static void check_topics(struct discovered_source *source)
{
	const char *topic;
	struct error error;
	bool ok = true;

	for (size_t i = 0; ok && (topic = announced_entity_topic(&source->entity, i)); i++)
		ok = check_topic(source->hub->config, topic, &error);
	replace_text(&source->why_forbidden, ok ? NULL : xstrdup(error.text));
}

const char *discovered_source_topic(const struct discovered_source *source, size_t index)
{
	return source->why_forbidden ? NULL : announced_entity_topic(&source->entity, index);
}

/* A new array. */
static json_t *topics_of(const struct discovered_source *source)
{
	json_t *topics = allocated(json_array());
	const char *topic;

	for (size_t i = 0; (topic = discovered_source_topic(source, i)); i++)
		json_array_append_new(topics, json_string(topic));
	return topics;
}

/* config is NULL if the entity has been withdrawn. */
static void follow(struct discovered_source *source, json_t *config)
{
	const char *component = source->settings->component;
	json_auto_t *before = topics_of(source);
	struct error mistake;
	char *why = NULL;

	if (!config) {
		announced_entity_clear(&source->entity);
		why = xstrdup("the announcement has been deleted");
	} else if (!announced_entity_configure(&source->entity, config, &mistake)) {
		error_format(&mistake, mistake.code, "the announcement%s%.60s cannot be used: %s",
			     component ? " of " : "", component ? component : "", mistake.text);
		why = xstrdup(mistake.text);
	}
	replace_text(&source->why_unannounced, why);
	check_topics(source);
	describe(source);

	json_auto_t *now = topics_of(source);

	source->wants_replay |=
		!json_equal(before, now) || (json_array_size(now) && !source->entity.value);
}

static void note_absent_component(struct discovered_source *source, json_t *configs)
{
	struct strbuf why = { 0 };
	const char *id, *before = "; it has ";
	json_t *unused;

	strbuf_printf(&why, "the announcement has no component %s", source->settings->component);
	json_object_foreach(configs, id, unused) {
		if (why.length > MAX_ANNOUNCED_TEXT_BYTES)
			break;
		strbuf_printf(&why, "%s%.60s", before, id);
		before = ", ";
	}
	replace_text(&source->why_unannounced, strbuf_take(&why));
}

/* As in Home Assistant, a message that is not even JSON leaves the last announcement in force. */
static void receive_announcement(struct discovered_source *source, const struct arrival *arrival,
				 json_t **configs)
{
	const char *prefix = mqtt_settings(source->hub->config)->discovery_prefix;
	AUTO_FREE char *platform = announcement_platform(prefix, source->settings->address);
	bool is_joint = strcmp(platform, PLATFORM_OF_JOINT_MESSAGE) == 0;
	struct error mistake;

	if (!*configs)
		*configs = announcement_split(platform, arrival->bytes, arrival->length, &mistake);
	if (!*configs) {
		replace_text(&source->why_unannounced,
			     xasprintf("the announcement cannot be used: %s", mistake.text));
		return;
	}

	json_t *config = json_object_get(*configs, is_joint ? source->settings->component : "");

	if (!json_equal(config, source->entity.announcement.config))
		follow(source, config);
	if (!config && is_joint && arrival->length)
		note_absent_component(source, *configs);
}

bool discovered_source_receive(struct discovered_source *source,
			       const struct timed_message *message, json_t **configs)
{
	struct announced_entity *entity = &source->entity;

	if (!message->is_repeat)
		store_count_message(board_store(source->hub->board), source->settings->name);
	if (strcmp(message->filter, source->settings->address) != 0)
		announced_entity_receive(entity, message);
	else if (!message->is_repeat || !entity->announcement.config)
		receive_announcement(source, message->arrival, configs);
	update_store(source);
	return source->wants_replay;
}

void discovered_source_set_link(struct discovered_source *source, enum link_state link)
{
	source->link = link;
	update_store(source);
}

void discovered_source_note_refusal(struct discovered_source *source, const char *filter,
				    const char *why)
{
	if (!why && !same_text(filter, source->refused_filter))
		return;
	replace_text(&source->why_refused, xstrdup_or_null(why));
	replace_text(&source->refused_filter, why ? xstrdup(filter) : NULL);
	update_store(source);
}

bool discovered_source_configure(struct discovered_source *source,
				 const struct source_settings *settings)
{
	bool wants_replay = source->wants_replay;

	source->settings = settings;
	source->wants_replay = false;
	/* Each subscription that was refused is now tried again. */
	replace_text(&source->why_refused, NULL);
	check_topics(source);
	return wants_replay;
}

json_t *discovered_source_save(const struct discovered_source *source)
{
	return announced_entity_save(&source->entity, clock_mono());
}

void discovered_source_restore(struct discovered_source *source, const json_t *saved, msec downtime)
{
	announced_entity_restore(&source->entity, saved, clock_mono() - downtime,
				 downtime < LONGEST_DOWNTIME);
	describe(source);
}

struct discovered_source *discovered_source_new(struct hub *hub)
{
	struct discovered_source *source = xcalloc(1, sizeof *source);

	source->hub = hub;
	source->timer = timer_new(hub->events, update_store, source);
	return source;
}

void discovered_source_free(struct discovered_source *source)
{
	if (!source)
		return;
	timer_free(source->timer);
	announced_entity_clear(&source->entity);
	free(source->why_unannounced);
	free(source->why_forbidden);
	free(source->why_refused);
	free(source->refused_filter);
	free(source);
}

void discovered_sources_forget(struct hub *hub)
{
	const struct board_settings *board = &hub->config->board;
	struct store *store = board_store(hub->board);

	for (size_t i = 0; i < board->source_count; i++) {
		if (board->sources[i].kind != &discovery_source_kind)
			continue;
		store_forget(store, board->sources[i].name, clock_now());
		store_set_pending(store, board->sources[i].name, false, clock_now());
		store_set_note(store, board->sources[i].name, NULL);
	}
}
