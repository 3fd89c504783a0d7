/* The store's parts of the state file. Every later release must read these formats:
 *
 *   variables  { NAME: ENTRY, ... }
 *   sources    { NAME: { "topic": "a/+", "match": "", "entry": ENTRY }, ... }
 *   histories  [ { "expression": "x.t", "window": milliseconds, "samples": as in history.h }, ... ]
 *
 * ENTRY is { "age": milliseconds, "value": any JSON }, or, for an object whose fields differ in
 * age, { "age": milliseconds, "fields": { KEY: ENTRY, ... } }. A bare number is saved as the string
 * that was sent. A source may also have "each": true and a "value_template". Other keys are
 * ignored. */
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "store/internal.h"
#include "text/text.h"

#define MAX_AGE (36500 * DAY)
/* For a screen that comes back late, from a service that must connect first. */
#define HISTORY_WAIT (10 * MINUTE)

static bool has_one_age(const struct datum *datum)
{
	for (size_t i = 0; datum->kind == DATUM_OBJECT && i < datum->count; i++)
		if (datum->members[i].heard != datum->heard || !has_one_age(&datum->members[i]))
			return false;
	return true;
}

static json_t *save_entry(const struct datum *datum, msec now)
{
	json_int_t age = earliest(latest(now - datum->heard, 0), MAX_AGE);

	if (has_one_age(datum))
		return allocated(json_pack("{sIso}", "age", age, "value", datum_to_json(datum)));

	json_t *fields = allocated(json_object());

	for (size_t i = 0; i < datum->count; i++)
		json_object_set_new(fields, datum->members[i].key,
				    save_entry(&datum->members[i], now));
	return allocated(json_pack("{sIso}", "age", age, "fields", fields));
}

static json_t *save_variables(const struct store *store, msec now)
{
	json_t *saved = allocated(json_object());

	for (size_t i = 0; i < store->variable_count; i++)
		json_object_set_new(saved, store->variables[i].name,
				    save_entry(&store->variables[i].value, now));
	return saved;
}

static json_t *save_source(struct source *source, msec now)
{
	const struct source_settings *settings = source->status.settings;
	json_t *saved = allocated(json_pack("{ssssso}", "topic", settings->address, "match",
					    text_of_template(settings->match), "entry",
					    save_entry(source_value(source), now)));

	if (settings->each)
		json_object_set_new(saved, "each", json_true());
	if (settings->value_template)
		json_object_set_new(saved, "value_template",
				    json_string(template_text(settings->value_template)));
	return saved;
}

static json_t *save_sources(const struct store *store, msec now)
{
	json_t *saved = allocated(json_object());

	for (size_t i = 0; i < store->source_count; i++) {
		struct source *source = &store->sources[i];

		if (source->value.kind != DATUM_ABSENT)
			json_object_set_new(saved, source->status.settings->name,
					    save_source(source, now));
	}
	return saved;
}

static json_t *save_histories(const struct store *store, msec now)
{
	json_t *saved = allocated(json_array());

	for (size_t i = 0; i < store->recording_count; i++) {
		const struct recording *recording = store->recordings[i];

		if (recording->watchers || recording->waits_until > now)
			json_array_append_new(
				saved,
				json_pack("{sssIso}", "expression", recording->spark.expression,
					  "window", (json_int_t)recording->spark.window, "samples",
					  history_save(&recording->history, now)));
	}
	return saved;
}

json_t *store_save_part(const struct store *store, enum store_part part, struct instant now)
{
	if (part == STORE_VARIABLES)
		return save_variables(store, now.mono);
	return part == STORE_SOURCES ? save_sources(store, now.mono)
				     : save_histories(store, now.mono);
}

/* Restoring runs twice: first only to check, so that a failure changes nothing. */
struct restoration {
	struct store *store;
	struct instant now;
	msec saved_at; /* on today's monotonic clock */
	bool for_real;
	size_t memory, variable_count; /* as they will be */
};

/* *out is for datum_free() in any case. */
static bool read_entry(json_t *entry, msec saved_at, int depth, struct datum *out)
{
	json_t *age = json_object_get(entry, "age"), *value = json_object_get(entry, "value");
	json_t *fields = json_object_get(entry, "fields"), *field;
	const char *key;

	*out = (struct datum){ 0 };
	if (!json_is_number(age) || json_number_value(age) < 0 ||
	    json_number_value(age) > (double)MAX_AGE)
		return false;

	msec heard = saved_at - (msec)json_number_value(age);

	if (value)
		return datum_from_json(value, heard, depth, out);
	if (!json_is_object(fields) || depth == 0)
		return false;
	*out = datum_container(DATUM_OBJECT, json_object_size(fields), heard);
	json_object_foreach(fields, key, field) {
		struct datum *member = &out->members[out->count++];

		if (!read_entry(field, saved_at, depth - 1, member))
			return false;
		member->key = text_clean(key, strlen(key));
		out->heard = latest(out->heard, member->heard);
	}
	datum_sort(out);
	return true;
}

/* What has been set or heard since the start is newer, and stays. */
static bool restore_variable(struct restoration *restoration, const char *name, json_t *entry)
{
	struct error ignored;
	struct datum value;
	bool valid = read_entry(entry, restoration->saved_at, MAX_JSON_DEPTH, &value) &&
		     check_identifier(name, &ignored);

	if (valid && !variable_named(restoration->store, name)) {
		restoration->variable_count++;
		restoration->memory += datum_memory(&value);
		if (restoration->for_real) {
			variable_put(restoration->store, name, value, restoration->now);
			return true;
		}
	}
	datum_free(&value);
	return valid;
}

static bool restore_source(struct restoration *restoration, const char *name, json_t *saved)
{
	struct source *source = source_named(restoration->store, name);
	const char *topic, *match, *value_template = "";
	int each = false;
	json_t *entry;
	struct datum value;

	if (json_unpack(saved, "{sssss?bs?sso}", "topic", &topic, "match", &match, "each", &each,
			"value_template", &value_template, "entry", &entry) != 0)
		return false;
	if (!source || source->value.kind != DATUM_ABSENT)
		return true;

	const struct source_settings *settings = source->status.settings;

	if (strcmp(topic, settings->address) != 0 || settings->each != each ||
	    strcmp(match, text_of_template(settings->match)) != 0 ||
	    strcmp(value_template, text_of_template(settings->value_template)) != 0)
		return true;

	bool valid = read_entry(entry, restoration->saved_at, MAX_JSON_DEPTH + each, &value) &&
		     (!each || value.kind == DATUM_OBJECT);

	restoration->memory += datum_memory(&value);
	if (restoration->for_real)
		source_put(restoration->store, source, value, restoration->now);
	else
		datum_free(&value);
	return valid;
}

static bool restore_history(const struct restoration *restoration, json_t *saved)
{
	struct spark spark = { 0 };
	struct history history;
	json_int_t window;
	json_t *samples;

	if (json_unpack(saved, "{sssIso}", "expression", &spark.expression, "window", &window,
			"samples", &samples) != 0 ||
	    window < 1 || window > MAX_AGE ||
	    !history_restore(samples, window, restoration->saved_at, &history))
		return false;
	if (!restoration->for_real)
		return true;
	spark.window = window;

	struct recording *recording = recording_of(restoration->store, &spark);

	if (!recording)
		recording = recording_add(restoration->store, &spark, restoration->now.mono);
	if (recording) {
		recording->history = history;
		recording->waits_until = restoration->now.mono + HISTORY_WAIT;
	}
	return true;
}

static bool restore_histories(const struct restoration *restoration, const json_t *saved,
			      struct error *error)
{
	bool valid = json_is_array(saved);

	for (size_t i = 0; valid && i < json_array_size(saved); i++)
		valid = restore_history(restoration, json_array_get(saved, i));
	return valid || refuse(error, "the saved spark histories are damaged");
}

static bool restore(struct restoration restoration, enum store_part part, json_t *saved,
		    struct error *error)
{
	bool variables = part == STORE_VARIABLES;
	const char *kind = variables ? "variable" : "source", *name;
	json_t *item;

	if (part == STORE_HISTORIES)
		return restore_histories(&restoration, saved, error);
	if (!json_is_object(saved))
		return refuse(error, "the saved values lack their %ss", kind);
	json_object_foreach(saved, name, item)
		if (!(variables ? restore_variable : restore_source)(&restoration, name, item))
			return refuse(error, "the saved %s \"%.70s\" is damaged", kind, name);
	return check_variable_count(restoration.variable_count, error) &&
	       check_memory(restoration.memory, error);
}

bool store_restore_part(struct store *store, enum store_part part, json_t *saved, msec downtime,
			struct instant now, struct error *error)
{
	struct restoration restoration = {
		.store = store,
		.now = now,
		.saved_at = now.mono - earliest(latest(downtime, 0), MAX_AGE),
		.memory = store->memory,
		.variable_count = store->variable_count,
	};

	if (!restore(restoration, part, saved, error))
		return false;
	restoration.for_real = true;
	restore(restoration, part, saved, error);
	store_invalidate(store);
	histories_follow(store, now);
	return true;
}
