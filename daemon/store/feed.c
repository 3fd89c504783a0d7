/* A message's way into one source: `match`, `value_template`, the limits, and the update. */
#include <limits.h>
#include <string.h>
#include <sys/param.h>

#include "proto/base/alloc.h"
#include "store/internal.h"
#include "store/update.h"
#include "text/text.h"
#include "json/fast.h"

struct feeding {
	struct store *store;
	struct source *source;
	const struct source_settings *settings;
	char *key; /* clean; NULL unless the source has `each` */
	struct arrival *arrival;
	struct instant now;
	struct error *error;
};

/* How many levels of objects a message updates, rather than replaces. */
static int merge_depth(const struct source_settings *settings)
{
	return settings->merge ? INT_MAX : settings->each;
}

/* A source that gathers has a limit of its own, so that it cannot crowd out the others. */
static bool check_gathered(const struct feeding *feeding, const struct datum *update,
			   struct datum_size size)
{
	const struct source_settings *settings = feeding->settings;
	const struct source *source = feeding->source;

	if (settings->each && size.memory > MAX_ENTRIES_MEMORY && size.memory > source->size.memory)
		return refuse_as(feeding->error, ERROR_FULL,
				 "the entries of source %s would pass the limit of %d MiB; "
				 "set stale, or narrow its topic",
				 settings->name, MAX_ENTRIES_MEMORY / (1024 * 1024));
	if (source->status.entries >= MAX_ENTRIES && !datum_find(&source->value, feeding->key))
		return refuse_as(feeding->error, ERROR_FULL,
				 "source %s has reached the limit of %d entries; "
				 "set stale, or narrow its topic",
				 settings->name, MAX_ENTRIES);
	/* A message that is larger by itself has passed the limit on payloads. */
	if (!settings->each && size.length > MAX_MERGED_BYTES &&
	    size.length > source->size.length && size.length > datum_measure(update).length)
		return refuse_as(feeding->error, ERROR_FULL,
				 "the merged fields of source %s would pass the limit of %d KiB; "
				 "set stale, or turn merge off",
				 settings->name, MAX_MERGED_BYTES / 1024);
	return true;
}

static bool has_room(const struct feeding *feeding, size_t memory)
{
	return check_memory(feeding->store->memory - feeding->source->size.memory + memory,
			    feeding->error);
}

static bool try_update(const struct feeding *feeding, const struct datum *update)
{
	struct source *source = feeding->source;
	int depth = merge_depth(feeding->settings);
	struct datum_size size =
		datum_size_after_update(source->size, &source->value, update, depth);

	if (!check_gathered(feeding, update, size) || !has_room(feeding, size.memory))
		return false;

	int unsorted_levels = datum_update(&source->value, update, depth);

	source->unsorted_levels = MAX(source->unsorted_levels, unsorted_levels);
	source_changed(feeding->store, source, size, feeding->now);
	return true;
}

/* Stale fields are kept only for their age, so they give way when room is short. Finding them takes
 * a look at all, which a flood gets once a second. */
static bool prune(const struct feeding *feeding)
{
	struct source *source = feeding->source;
	msec now = feeding->now.mono, stale = feeding->settings->stale;

	if (stale == NEVER || now < source->next_pruning)
		return false;
	source->next_pruning = now + SECOND;
	datum_prune(&source->value, now - stale);
	source_changed(feeding->store, source, datum_measure(&source->value), feeding->now);
	return true;
}

static bool gather(const struct feeding *feeding, const struct datum *value)
{
	struct datum entry = *value;
	struct datum entries = {
		.kind = DATUM_OBJECT, .count = 1, .heard = value->heard, .members = &entry
	};
	const struct datum *update = feeding->settings->each ? &entries : value;

	entry.key = feeding->key;
	return try_update(feeding, update) || (prune(feeding) && try_update(feeding, update));
}

static bool take(const struct feeding *feeding, const struct datum *value)
{
	if (merge_depth(feeding->settings))
		return gather(feeding, value);
	if (!has_room(feeding, datum_memory(value)))
		return false;
	source_put(feeding->store, feeding->source, datum_copy(value), feeding->now);
	return true;
}

/* Most payloads are replaced before anything reads them. One that no key looks into, and that
 * is valid JSON within the limits, is kept as it came. */
static bool take_unread(const struct feeding *feeding)
{
	const struct source_settings *settings = feeding->settings;
	const struct arrival *arrival = feeding->arrival;

	if (settings->match || settings->value_template || merge_depth(settings))
		return false;

	size_t memory = json_fast_check(arrival->bytes, arrival->length);

	/* That is an upper bound, which must not take room from others. */
	if (!memory || feeding->store->memory + memory > MAX_VALUE_MEMORY / 4)
		return false;
	source_put_unread(feeding->store, feeding->source, arrival, memory, feeding->now);
	return true;
}

static void remove_entry(const struct feeding *feeding)
{
	struct source *source = feeding->source;
	struct datum *entry = datum_find(&source->value, feeding->key);

	if (!entry)
		return;

	struct datum_size size = datum_size_subtract(source->size, datum_measure_member(entry));

	datum_remove(&source->value, entry);
	source_changed(feeding->store, source, size, feeding->now);
}

bool arrival_read(struct arrival *arrival, msec now, struct error *error)
{
	return arrival->payload.value.kind != DATUM_ABSENT ||
	       payload_read(arrival->bytes, arrival->length, now, &arrival->payload, error);
}

const char *arrival_text(struct arrival *arrival)
{
	if (!arrival->text)
		arrival->text = payload_text(arrival->bytes, arrival->length);
	return arrival->text;
}

void arrival_end(struct arrival *arrival)
{
	payload_free(&arrival->payload);
	replace_text(&arrival->text, NULL);
}

static struct evaluation evaluation_of_message(const struct feeding *feeding)
{
	struct evaluation evaluation = store_evaluation(feeding->store, feeding->now);
	const struct arrival *arrival = feeding->arrival;

	evaluation.work = arrival->work;
	evaluation.given = (struct given_values){ .text = arrival->text,
						  .payload = &arrival->payload.value,
						  .is_json = arrival->payload.is_json,
						  .topic = arrival->topic };
	return evaluation;
}

static enum feed_result test_match(const struct feeding *feeding)
{
	struct evaluation evaluation = evaluation_of_message(feeding);

	feeding->store->is_feeding = true;

	bool holds = template_is_true(feeding->settings->match, &evaluation);

	feeding->store->is_feeding = false;
	feeding->arrival->work = evaluation.work;
	if (evaluation.is_pending)
		return FEED_PENDING;
	return holds ? FEED_TAKEN : FEED_SKIPPED;
}

/* The value that the message is about to replace; NULL if there is none, or it is stale. */
static const struct datum *previous_value(const struct feeding *feeding)
{
	const struct datum *value = source_value(feeding->source);

	if (feeding->key)
		value = datum_find(value, feeding->key);
	return value && feeding->now.mono < after(value->heard, feeding->settings->stale) ? value
											  : NULL;
}

/* Output with a missing value in it is missing as a whole, and not the text "--". Output that is
 * just a word such as `unavailable` stays that word. */
static enum feed_result take_output(const struct feeding *feeding)
{
	struct arrival *arrival = feeding->arrival;
	struct evaluation evaluation = evaluation_of_message(feeding);
	AUTO(strbuf) text = { 0 };

	evaluation.given.text = arrival_text(arrival);
	/* Reading it sorts the fields that have arrived, which a flood should not pay for. */
	if (strstr(template_text(feeding->settings->value_template), "this"))
		evaluation.given.previous = previous_value(feeding);
	feeding->store->is_feeding = true;

	bool whole = template_render_text(feeding->settings->value_template, &evaluation, &text);

	feeding->store->is_feeding = false;
	arrival->work = evaluation.work;
	if (evaluation.is_pending)
		return FEED_PENDING;

	AUTO(payload) output = { .value = { .kind = DATUM_NULL, .heard = feeding->now.mono } };
	bool is_usable = whole || template_word_is_missing(strbuf_text(&text));
	bool taken = !is_usable || payload_read(strbuf_text(&text), text.length, feeding->now.mono,
						&output, feeding->error);

	if (feeding->settings->each && output.value.kind == DATUM_TEXT && !*output.value.text)
		remove_entry(feeding);
	else
		taken = taken && take(feeding, &output.value);
	feeding->source->status.output_missing = !whole;
	return taken ? FEED_TAKEN : FEED_REFUSED;
}

static enum feed_result feed(const struct feeding *feeding)
{
	if (feeding->settings->each && !feeding->arrival->length) {
		remove_entry(feeding);
		return FEED_TAKEN;
	}
	if (take_unread(feeding))
		return FEED_TAKEN;
	if (!arrival_read(feeding->arrival, feeding->now.mono, feeding->error))
		return FEED_REFUSED;

	enum feed_result matched = feeding->settings->match ? test_match(feeding) : FEED_TAKEN;

	if (matched != FEED_TAKEN)
		return matched;
	if (feeding->settings->value_template)
		return take_output(feeding);
	return take(feeding, &feeding->arrival->payload.value) ? FEED_TAKEN : FEED_REFUSED;
}

/* Text in brackets is no mistake to those who show it as text. */
static bool wants_json(const struct source *source, enum feed_result result)
{
	const struct source_settings *settings = source->status.settings;

	if (result == FEED_SKIPPED)
		return strstr(template_text(settings->match), "payload.");
	if (settings->value_template)
		return strstr(template_text(settings->value_template), "value_json");
	return source->fields_read || settings->merge;
}

static void count(const struct feeding *feeding, enum feed_result result)
{
	struct source_status *status = &feeding->source->status;

	status->last = result;
	status->taken += result == FEED_TAKEN;
	status->skipped += result == FEED_SKIPPED;
	status->refused += result == FEED_REFUSED;
	status_remember(&status->topic, feeding->arrival->topic);
	if (result == FEED_REFUSED) {
		status_remember(&status->refusal, feeding->error->text);
		status->refused_at = feeding->now.mono;
	}
}

/* A mistake is remembered until its topic sends something else. True if it is to be reported. */
static bool note_json_mistake(const struct feeding *feeding, enum feed_result result)
{
	struct source *source = feeding->source;
	struct source_status *status = &source->status;
	const char *mistake = feeding->arrival->payload.json_error;

	if (mistake || !status->json_topic || !status->topic ||
	    strcmp(status->json_topic, status->topic) == 0) {
		status_remember(&status->json_error, mistake);
		status_remember(&status->json_topic, mistake ? status->topic : NULL);
	}
	if (!mistake || source->bad_json_reported || !wants_json(source, result))
		return false;
	source->bad_json_reported = true;
	error_format(feeding->error, ERROR_BAD_ARGUMENT,
		     "the payload is not JSON, so source %s finds no fields in it: %s",
		     feeding->settings->name, status->json_error);
	return true;
}

static char *entry_key(const struct source *source, const char *key)
{
	return source->status.settings->each && key ? text_clean(key, strlen(key)) : NULL;
}

enum feed_result source_feed(struct store *store, struct source *source, const char *key,
			     struct arrival *arrival, struct instant now, struct error *error)
{
	AUTO_FREE char *clean_key = entry_key(source, key ? key : "");
	struct feeding feeding = { store, source, source->status.settings, clean_key, arrival,
				   now,	  error };
	enum feed_result result = feed(&feeding);

	if (result == FEED_PENDING)
		return result;
	count(&feeding, result);
	return result != FEED_REFUSED && note_json_mistake(&feeding, result) ? FEED_BAD_JSON
									     : result;
}

enum feed_result store_feed(struct store *store, const char *name, const char *key,
			    struct arrival *arrival, struct instant now, struct error *error)
{
	struct source *source = source_named(store, name);

	if (!source)
		return FEED_SKIPPED;

	enum feed_result result = source->deferred
					  ? FEED_PENDING
					  : source_feed(store, source, key, arrival, now, error);

	if (result != FEED_PENDING)
		return result;
	return deferred_add(store, source, key, arrival, now, error) ? FEED_TAKEN : FEED_REFUSED;
}

bool store_holds(const struct store *store, const char *name, const char *key)
{
	const struct source *source = source_named(store, name);

	if (!source)
		return false;

	AUTO_FREE char *clean_key = entry_key(source, key);

	return clean_key ? datum_find(&source->value, clean_key) != NULL
			 : source->value.kind != DATUM_ABSENT;
}
