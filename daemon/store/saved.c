/* The store's part of the state file. Every later release must read this format:
 *
 *   { "variables": { NAME: ENTRY, ... },
 *     "sources": { NAME: { "topic": "a/+", "match": "", "entry": ENTRY, "heard": [HASHES, ...] } }
 * }
 *
 * ENTRY is { "age": milliseconds, "value": any JSON }, or, for a merged object whose fields differ
 * in age, { "age": milliseconds, "fields": { KEY: ENTRY, ... } }. A bare number is saved as the
 * string that was sent. HASHES is 32 hex digits: 16 for a topic and 16 for its last payload, as in
 * replays.h. Other keys are ignored. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "store/internal.h"
#include "text/text.h"

#define MAX_AGE (36500 * DAY)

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

static json_t *save_source(const struct source *source, msec now)
{
	return json_pack("{sssssoso}", "topic", source->settings->topic, "match",
			 source_match_text(source), "entry", save_entry(&source->value, now),
			 "heard", replays_save(&source->replays));
}

json_t *store_save(const struct store *store, struct instant now)
{
	json_t *variables = allocated(json_object()), *sources = allocated(json_object());

	for (size_t i = 0; i < store->variable_count; i++)
		json_object_set_new(variables, store->variables[i].name,
				    save_entry(&store->variables[i].value, now.mono));
	for (size_t i = 0; i < store->source_count; i++)
		if (store->sources[i].value.kind != DATUM_ABSENT)
			json_object_set_new(sources, store->sources[i].settings->name,
					    save_source(&store->sources[i], now.mono));
	return allocated(json_pack("{soso}", "variables", variables, "sources", sources));
}

/* Restoring runs twice: first only to check, so that a failure changes nothing. */
struct restoration {
	struct store *store;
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
			variable_put(restoration->store, name, value);
			return true;
		}
	}
	datum_free(&value);
	return valid;
}

static bool restore_source(struct restoration *restoration, const char *name, json_t *saved)
{
	struct source *source = source_named(restoration->store, name);
	const char *topic, *match;
	json_t *entry, *heard;
	struct datum value;

	if (json_unpack(saved, "{sssssoso}", "topic", &topic, "match", &match, "entry", &entry,
			"heard", &heard) != 0 ||
	    !json_is_array(heard))
		return false;
	if (!source || source->value.kind != DATUM_ABSENT ||
	    strcmp(topic, source->settings->topic) != 0 ||
	    strcmp(match, source_match_text(source)) != 0)
		return true;

	bool valid = read_entry(entry, restoration->saved_at, MAX_JSON_DEPTH, &value);

	restoration->memory += datum_memory(&value);
	if (restoration->for_real)
		store_replace(restoration->store, &source->value, value);
	else
		datum_free(&value);
	for (size_t i = 0; valid && i < json_array_size(heard); i++) {
		struct fingerprint fingerprint;

		valid = fingerprint_read(json_array_get(heard, i), &fingerprint);
		restoration->memory += sizeof fingerprint;
		if (valid && restoration->for_real)
			source_note(restoration->store, source, fingerprint);
	}
	return valid;
}

static bool restore(struct restoration restoration, const json_t *saved, struct error *error)
{
	json_t *variables = json_object_get(saved, "variables");
	json_t *sources = json_object_get(saved, "sources"), *item;
	const char *name;

	if (!json_is_object(variables) || !json_is_object(sources))
		return refuse(error, "the saved values lack their variables or sources");
	json_object_foreach(variables, name, item)
		if (!restore_variable(&restoration, name, item))
			return refuse(error, "the saved variable \"%.70s\" is damaged", name);
	json_object_foreach(sources, name, item)
		if (!restore_source(&restoration, name, item))
			return refuse(error, "the saved source \"%.70s\" is damaged", name);
	return check_variable_count(restoration.variable_count, error) &&
	       check_memory(restoration.memory, error);
}

bool store_restore(struct store *store, const json_t *saved, msec downtime, struct instant now,
		   struct error *error)
{
	struct restoration restoration = {
		.store = store,
		.saved_at = now.mono - earliest(latest(downtime, 0), MAX_AGE),
		.memory = store->memory,
		.variable_count = store->variable_count,
	};

	if (!restore(restoration, saved, error))
		return false;
	restoration.for_real = true;
	restore(restoration, saved, error);
	histories_refresh(store, now);
	return true;
}
