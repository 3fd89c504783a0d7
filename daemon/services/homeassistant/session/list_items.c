#include "services/homeassistant/session/list_items.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "template/extra.h"

/* Descriptions are left out: an invitation's can be pages long. */
static const struct {
	const char *keys;      /* for fnmatch() */
	const char *fields[5]; /* that are kept; none means all */
} kinds[NO_LIST] = {
	[LIST_FORECAST] = { "weather.*/*", { NULL } },
	[LIST_EVENTS] = { "calendar.*/" EXTRA_EVENTS, { "summary", "start", "end", "location" } },
	[LIST_TODO] = { "todo.*/" EXTRA_ITEMS, { "summary", "due" } },
	[LIST_NOTIFICATIONS] = { EXTRA_NOTIFICATIONS,
				 { "title", "message", "created_at", "notification_id" } },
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

		if (value.length && *value.start != 'n')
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

		json_t *json = *walk.value.start == '{' ? fields_of(kind, walk.value) : NULL;
		struct datum item;
		bool is_read = json && datum_from_json(json, list->heard, MAX_JSON_DEPTH, &item);

		json_decref(json);
		if (!is_read)
			return refuse(error, "an item of the list is no JSON object");
		list->members = xreallocarray(list->members, list->count + 1, sizeof item);
		list->members[list->count++] = item;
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
