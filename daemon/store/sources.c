/* The configured sources, and the messages that reach them. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "store/internal.h"
#include "store/payload.h"

static int compare_name(const void *name, const void *source)
{
	return strcmp(name, ((const struct source *)source)->settings->name);
}

static int compare_sources(const void *a, const void *b)
{
	return compare_name(((const struct source *)a)->settings->name, b);
}

struct source *source_named(const struct store *store, const char *name)
{
	if (!store->source_count)
		return NULL;
	return bsearch(name, store->sources, store->source_count, sizeof *store->sources,
		       compare_name);
}

const char *source_match_text(const struct source *source)
{
	return source->settings->match ? template_source(source->settings->match) : "";
}

void source_note(struct store *store, struct source *source, struct fingerprint message)
{
	size_t others = store->memory - replays_memory(&source->replays);

	replays_note(&source->replays, message, store->memory + sizeof message <= MAX_VALUE_MEMORY);
	store->memory = others + replays_memory(&source->replays);
}

void sources_free(struct store *store)
{
	for (size_t i = 0; i < store->source_count; i++) {
		struct source *source = &store->sources[i];

		store_replace(store, &source->value, (struct datum){ 0 });
		store->memory -= replays_memory(&source->replays);
		free(source->replays.items);
	}
	free(store->sources);
	free(store->subscriptions);
	free(store->hearers);
}

static void inherit(struct source *source, struct source *old)
{
	if (!old || strcmp(source->settings->topic, old->settings->topic) != 0 ||
	    strcmp(source_match_text(source), source_match_text(old)) != 0)
		return;
	source->value = old->value;
	source->replays = old->replays;
	*old = (struct source){ .settings = old->settings };
}

void store_configure(struct store *store, const struct source_settings *sources, size_t count,
		     const struct charset *charset, struct instant now)
{
	struct source *fresh = xcalloc(count + 1, sizeof *fresh);

	for (size_t i = 0; i < count; i++) {
		fresh[i].settings = &sources[i];
		inherit(&fresh[i], source_named(store, sources[i].name));
	}
	qsort(fresh, count, sizeof *fresh, compare_sources);
	sources_free(store);
	store->charset = charset;
	store->sources = fresh;
	store->source_count = count;
	store->hearers = xcalloc(count + 1, sizeof *store->hearers);
	store->subscriptions = xcalloc(count + 1, sizeof *store->subscriptions);
	for (size_t i = 0; i < count; i++)
		store->subscriptions[i] =
			(struct subscription){ fresh[i].settings->topic, &fresh[i] };
	topics_sort(store->subscriptions, count);
	histories_refresh(store, now);
}

static bool accepts(const struct store *store, const struct source *source,
		    const struct datum *payload, struct instant now)
{
	struct evaluation evaluation = store_evaluation(store, now);
	struct world world = store->world;

	world.payload = payload;
	evaluation.world = &world;
	return !source->settings->match || template_holds(source->settings->match, &evaluation);
}

/* What the source would hold after the payload; *out is for datum_free() in any case. */
static bool next_value(const struct source *source, const struct datum *payload, struct datum *out,
		       struct error *error)
{
	const struct source_settings *settings = source->settings;

	if (!settings->merge || source->value.kind != DATUM_OBJECT) {
		*out = datum_copy(payload);
		return true;
	}
	*out = datum_merge(&source->value, payload, INT64_MIN);
	/* Stale fields are kept only for their age, so they give way when room is short. */
	if (settings->stale != NEVER && datum_json_length(out) > MAX_MERGED_BYTES) {
		datum_free(out);
		*out = datum_merge(&source->value, payload, payload->heard - settings->stale);
	}
	if (datum_json_length(out) > MAX_MERGED_BYTES)
		return refuse_as(error, ERROR_FULL,
				 "the merged fields of source %s would pass the limit of %d KiB; "
				 "set stale, or turn merge off",
				 settings->name, MAX_MERGED_BYTES / 1024);
	return true;
}

/* Gives the payload to all of the first count hearers, or to none. */
static bool deliver(struct store *store, size_t count, const struct datum *payload,
		    struct error *error)
{
	struct datum *values = xcalloc(count + 1, sizeof *values);
	size_t memory = store->memory;
	bool fits = true;

	for (size_t i = 0; i < count; i++)
		memory -= datum_memory(&((struct source *)store->hearers[i])->value);
	for (size_t i = 0; fits && i < count; i++) {
		fits = next_value(store->hearers[i], payload, &values[i], error);
		memory += datum_memory(&values[i]);
		fits = fits && check_memory(memory, error);
	}
	for (size_t i = 0; i < count; i++) {
		struct source *source = store->hearers[i];

		if (fits)
			store_replace(store, &source->value, values[i]);
		else
			datum_free(&values[i]);
	}
	free(values);
	return fits;
}

bool store_hear(struct store *store, const struct publication *message, struct instant now,
		bool *changed, struct error *error)
{
	void **hearers = store->hearers;
	size_t matching =
		topics_match(store->subscriptions, store->source_count, message->topic, hearers);
	size_t count = 0;
	struct datum payload;

	if (!matching)
		return true;
	if (!payload_read(message->payload, message->length, now.mono, &payload, error))
		return false;

	struct fingerprint fingerprint = fingerprint_of(message);

	for (size_t i = 0; i < matching; i++) {
		struct source *source = hearers[i];
		bool replayed = message->retained && replays_repeat(&source->replays, fingerprint);

		if (!replayed && accepts(store, source, &payload, now))
			hearers[count++] = source;
	}

	bool delivered = deliver(store, count, &payload, error);

	datum_free(&payload);
	for (size_t i = 0; delivered && i < count; i++) {
		struct source *source = hearers[i];

		source_note(store, source, fingerprint);
		if (source->recorded)
			histories_follow(store, ORIGIN_SOURCE, source->settings->name, now);
		*changed = true;
	}
	return delivered;
}
