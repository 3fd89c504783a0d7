/* The values as the editor lists them: each field with the path that reads it. */
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "store/internal.h"
#include "template/number.h"
#include "text/text.h"

enum {
	MAX_FIELDS_EACH = 200,
	MAX_FIELDS_IN_ALL = 4096,
	MAX_PATH_BYTES = 256,
	MAX_VALUE_BYTES = 120
};

struct listing {
	json_t *fields;
	size_t room, more;
};

static bool can_follow_dot(const char *key)
{
	static const char allowed[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";

	return *key && (*key < '0' || *key > '9') && !key[strspn(key, allowed)];
}

/* The caller frees it. */
static char *member_path(const char *parent, const char *key, size_t index)
{
	struct strbuf path = { 0 };

	if (!key)
		return xasprintf("%s[%zu]", parent, index);
	if (can_follow_dot(key))
		return xasprintf("%s.%s", parent, key);
	strbuf_printf(&path, "%s['", parent);
	for (; *key; key++) {
		if (strchr("'\\\n", *key))
			strbuf_putc(&path, '\\');
		strbuf_add(&path, *key == '\n' ? "n" : key, 1);
	}
	strbuf_puts(&path, "']");
	return strbuf_take(&path);
}

static json_t *describe_value(const struct datum *datum)
{
	AUTO(strbuf) text = { 0 };

	if (datum->kind == DATUM_TEXT) {
		size_t length = text_bytes_within(datum->text, MAX_VALUE_BYTES);

		return json_sprintf("%.*s%s", (int)length, datum->text,
				    datum->text[length] ? "…" : "");
	}
	if (datum->kind == DATUM_BOOL)
		return json_string(datum->number != 0 ? "True" : "False");
	if (datum->kind != DATUM_NUMBER)
		return json_string(datum->kind == DATUM_NULL   ? "null"
				   : datum->kind == DATUM_LIST ? "[]"
							       : "{}");
	number_print(&text, datum->number);
	return json_string(strbuf_text(&text));
}

/* path is NULL where fields are only counted. */
static void list_fields(const struct datum *datum, const char *path, struct listing *listing)
{
	bool listed = path && listing->room && strlen(path) <= MAX_PATH_BYTES;

	if (datum_has_members(datum) && datum->count) {
		for (size_t i = 0; i < datum->count; i++) {
			const struct datum *member = &datum->members[i];
			AUTO_FREE char *inner =
				listed && listing->room ? member_path(path, member->key, i) : NULL;

			list_fields(member, inner, listing);
		}
	} else if (listed) {
		listing->room--;
		json_array_append_new(listing->fields, json_pack("{ssso}", "path", path, "value",
								 describe_value(datum)));
	} else {
		listing->more++;
	}
}

json_t *describe_fields(const struct datum *datum, const char *path, size_t room, size_t *more)
{
	struct listing listing = { .fields = allocated(json_array()), .room = room };

	if (datum->kind != DATUM_ABSENT)
		list_fields(datum, path, &listing);
	*more = listing.more;
	return listing.fields;
}

/* *room is what is left of MAX_FIELDS_IN_ALL; a first field is always listed. */
static json_t *describe(const char *name, const char *topic, struct reading reading, msec now,
			size_t *room)
{
	const struct datum *datum = reading.datum;
	bool heard = datum->kind != DATUM_ABSENT;
	size_t share = *room < MAX_FIELDS_EACH ? *room : MAX_FIELDS_EACH, more;
	json_t *fields = describe_fields(datum, name, share + 1, &more);
	json_int_t age = (now - datum->heard) / SECOND;

	if (json_array_size(fields))
		*room -= json_array_size(fields) - 1;
	return json_pack("{ssss?sosbsIso}", "name", name, "topic", topic, "age",
			 heard ? json_integer(age) : json_null(), "stale",
			 heard && now >= after(datum->heard, reading.stale), "more",
			 (json_int_t)more, "fields", fields);
}

json_t *store_describe(const struct store *store, struct instant now)
{
	json_t *all = allocated(json_array());
	size_t room = MAX_FIELDS_IN_ALL;

	for (size_t i = 0; i < store->source_count; i++) {
		const struct source_settings *settings = store->sources[i].status.settings;
		struct reading reading = { source_value(&store->sources[i]),
					   .stale = settings->stale };

		json_array_append_new(all, describe(settings->name, source_topic(settings), reading,
						    now.mono, &room));
	}
	for (size_t i = 0; i < store->variable_count; i++) {
		AUTO_FREE char *name = xasprintf("var.%s", store->variables[i].name);
		struct reading reading = { &store->variables[i].value, .stale = NEVER };

		json_array_append_new(all, describe(name, NULL, reading, now.mono, &room));
	}
	return all;
}
