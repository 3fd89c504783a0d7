/* Keeps a subscription to each forecast, calendar and to-do list that templates need, and to the
 * notifications. */
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "services/homeassistant/session/internal.h"

/* A subscription to a calendar has a fixed period, so a longer one than needed is asked for. It is
 * renewed when half of MARGIN_AFTER is used up, which leaves the rest for an outage. */
#define MARGIN_BEFORE HOUR
#define MARGIN_AFTER (2 * DAY)

enum { MAX_LIST_ITEMS = 1024, MAX_LIST_MEMORY = 512 * 1024 };

/* Descriptions are not kept: an invitation's can be pages long. */
/* clang-format off */
static const struct {
	const char *keys;      /* of its extras, for fnmatch() */
	const char *member;    /* of an event, which has the items */
	const char *fields[5]; /* of an item, which are kept; none means all */
} kinds[NO_LIST] = {
	[LIST_FORECAST] = { "weather.*/*", "forecast", { NULL } },
	[LIST_EVENTS] = { "calendar.*/" EXTRA_EVENTS, "events",
			  { "summary", "start", "end", "location" } },
	[LIST_TODO] = { "todo.*/" EXTRA_ITEMS, "items", { "summary", "due" } },
	[LIST_NOTIFICATIONS] = { EXTRA_NOTIFICATIONS, "notifications",
				 { "title", "message", "created_at", "notification_id" } },
};
/* clang-format on */

struct followed_list {
	char *key;
	enum list_kind kind;
	struct entity_id entity; /* empty for the notifications */
	api_id subscription, poll;
	double last_changed;  /* of the entity, when the list was asked for */
	struct period period; /* that was asked for */
	int days;	      /* likewise */
	msec due;	      /* when to ask again, or NEVER */
	msec answer_due;      /* or NEVER */
	struct throttle requests;
};

enum list_kind list_kind_of(const char *key)
{
	enum list_kind kind = 0;

	while (kind < NO_LIST && fnmatch(kinds[kind].keys, key, 0) != 0)
		kind++;
	return kind;
}

/* A new reference, or NULL. */
static json_t *fields_of(enum list_kind kind, struct json_span item)
{
	if (!kinds[kind].fields[0])
		return span_parse(item);

	json_t *kept = allocated(json_object());

	for (const char *const *field = kinds[kind].fields; *field; field++) {
		struct json_span value = span_member(item, *field);

		if (value.length && !span_is_null(value))
			json_object_set_new(kept, *field, span_parse(value));
	}
	if (kind == LIST_EVENTS) /* an older Home Assistant does not say */
		json_object_set_new(kept, "all_day",
				    json_boolean(json_string_length(json_object_get(
							 kept, "start")) == strlen("2026-12-24")));
	return kept;
}

static const char *time_of(const struct datum *notification)
{
	const char *created = datum_find_text(notification, "created_at");

	return created ? created : "";
}

/* The times are all in UTC. */
static int newest_first(const void *a, const void *b)
{
	return strcmp(time_of(b), time_of(a));
}

static bool add_items(enum list_kind kind, struct json_walk walk, struct datum *list,
		      struct error *error)
{
	size_t memory = 0;

	while (json_walk_next(&walk)) {
		if (kind == LIST_TODO && span_is(span_member(walk.value, "status"), "completed"))
			continue;

		json_auto_t *json = *walk.value.start == '{' ? fields_of(kind, walk.value) : NULL;
		struct datum item;

		if (!json || !datum_from_json(json, list->heard, MAX_JSON_DEPTH, &item))
			return refuse(error, "an item of the list is no JSON object");
		ARRAY_APPEND(list->members, list->count, item);
		memory += datum_memory(&item);
		if (list->count > MAX_LIST_ITEMS || memory > MAX_LIST_MEMORY)
			return refuse(error,
				      "the list passes the limit of %d items, or of %d KiB%s",
				      MAX_LIST_ITEMS, MAX_LIST_MEMORY / 1024,
				      kind == LIST_EVENTS ? "; ask for fewer days" : "");
	}
	return !walk.malformed || refuse(error, "this is no JSON list");
}

bool list_items_read(enum list_kind kind, struct json_span items, msec now, struct datum *out,
		     struct error *error)
{
	if (!items.length)
		return refuse(error, "this is no JSON list");
	*out = datum_container(DATUM_LIST, 0, now);
	if (!add_items(kind, *items.start == '{' ? json_walk_object(items) : json_walk_list(items),
		       out, error)) {
		datum_free(out);
		return false;
	}
	if (kind == LIST_NOTIFICATIONS && out->count)
		qsort(out->members, out->count, sizeof *out->members, newest_first);
	return true;
}

static void stop_following(struct api_session *session, struct followed_list *list)
{
	api_unsubscribe(session->api, &list->subscription);
	list->poll = 0;
	list->due = 0;
	list->answer_due = NEVER;
}

static bool is_followed(const struct followed_lists *lists, const char *key)
{
	for (size_t i = 0; i < lists->count; i++)
		if (strcmp(lists->items[i].key, key) == 0)
			return true;
	return false;
}

/* Follows exactly the lists that the store needs. */
static void match_store(struct api_session *session)
{
	struct followed_lists *lists = &session->lists;
	const struct extras *extras = store_extras(session->store);

	for (size_t i = lists->count; i--;) {
		if (extras_find(session->store, lists->items[i].key))
			continue;
		stop_following(session, &lists->items[i]);
		free(lists->items[i].key);
		lists->items[i] = lists->items[--lists->count];
	}
	for (size_t i = 0; i < extras->count; i++) {
		const char *key = extras->items[i]->request.key, *slash = strchr(key, '/');
		struct followed_list list = { .kind = list_kind_of(key), .answer_due = NEVER };

		if (list.kind == NO_LIST || is_followed(lists, key))
			continue;
		list.key = xstrdup(key);
		snprintf(list.entity.text, sizeof list.entity.text, "%.*s",
			 slash ? (int)(slash - key) : 0, key);
		ARRAY_APPEND(lists->items, lists->count, list);
	}
	lists->changes_seen = extras->changes;
}

static void ask_for_events(struct api_session *session, struct followed_list *list)
{
	struct api_time from = api_time(list->period.from), until = api_time(list->period.until);

	if (!session->lists.polls_calendars) {
		list->subscription = api_send(
			session->api, "{ss ss ss ss}", "type", "calendar/event/subscribe",
			"entity_id", list->entity.text, "start", from.text, "end", until.text);
		return;
	}
	list->poll = api_send(session->api, "{ss ss ss s{ss ss ss} sb}", "type", "call_service",
			      "domain", "calendar", "service", "get_events", "service_data",
			      "entity_id", list->entity.text, "start_date_time", from.text,
			      "end_date_time", until.text, "return_response", true);
}

/* The old subscription ends last, since a weather service that has no subscriber starts afresh. */
static void ask(struct api_session *session, struct followed_list *list, int days,
		struct instant now)
{
	api_id old = list->subscription;

	list->subscription = 0;
	list->period = ALL_TIME;
	list->days = days;
	if (list->kind == LIST_EVENTS) {
		list->period = (struct period){ now.wall - MARGIN_BEFORE,
						now.wall + days * DAY + MARGIN_AFTER };
		ask_for_events(session, list);
	} else if (list->kind == LIST_FORECAST) {
		list->subscription =
			api_send(session->api, "{ss ss ss}", "type", "weather/subscribe_forecast",
				 "entity_id", list->entity.text, "forecast_type",
				 strchr(list->key, '/') + 1);
	} else if (list->kind == LIST_TODO) {
		list->subscription =
			api_send(session->api, "{ss ss}", "type", "todo/item/subscribe",
				 "entity_id", list->entity.text);
	} else {
		list->subscription =
			api_send(session->api, "{ss}", "type", "persistent_notification/subscribe");
	}
	api_unsubscribe(session->api, &old);
	list->due = NEVER;
	list->answer_due = earliest(list->answer_due, now.mono + LONGEST_ANSWER);
}

/* When an integration is reloaded, its subscriptions go silent without an error. The only sign is
 * that the entity has been unavailable, which may have gone unseen but for its time of change.
 * Returns whether the list can be asked for. */
static bool follow_entity(struct api_session *session, struct followed_list *list,
			  struct instant now)
{
	const struct entity *shown = entity_find(&session->entities->table, list->entity.text);
	const struct entity *actual = shown && shown->latest ? shown->latest : shown;

	if (!shown || !entity_has_lists(shown))
		extras_unset(session->store, list->key, NULL, now);
	if (!actual || !entity_has_lists(actual)) {
		stop_following(session, list);
		return false;
	}
	if (actual->last_changed != list->last_changed)
		list->due = 0;
	list->last_changed = actual->last_changed;
	return true;
}

/* The monotonic time at which a calendar's period must be moved. */
static msec move_due(const struct followed_list *list, int days, struct instant now)
{
	if (list->kind != LIST_EVENTS)
		return NEVER;
	if (now.wall < list->period.from)
		return now.mono;
	return now.mono + (list->period.until - MARGIN_AFTER / 2 - days * DAY - now.wall);
}

static msec advance_list(struct api_session *session, struct followed_list *list,
			 struct instant now)
{
	const struct extra *extra = extras_find(session->store, list->key);
	int days = extra->request.days;

	if (list->kind == LIST_NOTIFICATIONS && session->entities->allowed_count) {
		stop_following(session, list);
		return NEVER;
	}
	if (list->kind != LIST_NOTIFICATIONS && !follow_entity(session, list, now))
		return NEVER;
	if (now.mono >= list->answer_due) {
		extras_unset(session->store, list->key, NO_ANSWER_IN_TIME, now);
		list->answer_due = NEVER;
		list->due = earliest(list->due, now.mono + RETRY_INTERVAL);
	}
	if (extra->problem && days < list->days) /* it may have had too many events */
		list->due = 0;
	if (now.mono >= earliest(list->due, move_due(list, days, now))) {
		if (!throttle_allows(&list->requests, now.mono))
			return now.mono + SECOND;
		ask(session, list, days, now);
	}
	return earliest(earliest(list->due, list->answer_due), move_due(list, days, now));
}

msec lists_advance(struct api_session *session, struct instant now)
{
	struct followed_lists *lists = &session->lists;
	msec next = NEVER;

	if (lists->changes_seen != store_extras(session->store)->changes)
		match_store(session);
	for (size_t i = 0; session->subscription.has_been_current && i < lists->count; i++) {
		struct followed_list *list = &lists->items[i];
		const struct extra *extra = extras_find(session->store, list->key);

		/* The store has lost it, or has dropped it and needs it again. */
		if (extra->value.kind == DATUM_ABSENT && !extra->problem &&
		    list->answer_due == NEVER)
			list->due = 0;
		next = earliest(next, advance_list(session, list, now));
	}
	return next;
}

static void take_items(struct api_session *session, struct followed_list *list,
		       struct json_span items, struct instant now)
{
	struct datum value;
	struct error error;

	if (span_is_null(items)) {
		extras_unset(session->store, list->key,
			     "Home Assistant could not fetch it; see its log", now);
		list->due = earliest(list->due, now.mono + RETRY_INTERVAL);
	} else if (list_items_read(list->kind, items, now.mono, &value, &error)) {
		extras_set(session->store, list->key, value, list->period, now);
	} else {
		extras_unset(session->store, list->key, error.text, now);
	}
	list->answer_due = NEVER;
}

static void take_failure(struct api_session *session, struct followed_list *list,
			 const struct api_message *message, struct instant now)
{
	struct json_span code = span_member(message->body, "code");
	struct error error;

	if (list->kind == LIST_EVENTS && list->subscription && span_is(code, "unknown_command")) {
		session->lists.polls_calendars = true;
		list->subscription = 0;
		list->due = 0;
		return;
	}
	api_quote(message, "message", &error);
	if (list->kind == LIST_FORECAST && span_is(code, "forecast_not_supported"))
		error_format(&error, ERROR_BAD_ARGUMENT,
			     "%s has no %s forecast; try another of daily, hourly and twice_daily",
			     list->entity.text, strchr(list->key, '/') + 1);
	else
		error_format(&error, ERROR_BAD_ARGUMENT, "Home Assistant refused to send it: %s",
			     error.text);
	extras_unset(session->store, list->key, error.text, now);
	/* A list that cannot be written as JSON fails, though its subscription goes on. */
	if (!span_is(code, "unknown_error"))
		list->subscription = 0;
	list->answer_due = NEVER;
	list->due = earliest(list->due, now.mono + RETRY_INTERVAL);
}

static void take_event(struct api_session *session, struct followed_list *list,
		       struct json_span event, struct instant now)
{
	/* Only the first event has all notifications, so a change starts a new subscription. */
	if (list->kind == LIST_NOTIFICATIONS && !span_is(span_member(event, "type"), "current"))
		list->due = 0;
	else
		take_items(session, list, span_member(event, kinds[list->kind].member), now);
}

void lists_receive(struct api_session *session, const struct api_message *message,
		   struct instant now)
{
	for (size_t i = 0; i < session->lists.count; i++) {
		struct followed_list *list = &session->lists.items[i];

		if (message->id != list->subscription && message->id != list->poll)
			continue;
		if (message->type == API_FAILURE) {
			take_failure(session, list, message, now);
		} else if (message->type == API_EVENT) {
			take_event(session, list, message->body, now);
		} else if (message->id == list->poll) {
			struct json_span response = span_member(message->body, "response");

			take_event(session, list, span_member(response, list->entity.text), now);
			list->due = earliest(list->due, now.mono + RETRY_INTERVAL);
		}
	}
}

void lists_free(struct followed_lists *lists)
{
	for (size_t i = 0; i < lists->count; i++)
		free(lists->items[i].key);
	free(lists->items);
}
