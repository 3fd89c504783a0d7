/* The configured sources, and what they keep across a reload. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/hash.h"
#include "store/internal.h"
#include "store/update.h"

#define KEEP_REMOVED (10 * MINUTE)

static int compare_name(const void *name, const void *source)
{
	return strcmp(name, ((const struct source *)source)->status.settings->name);
}

static int compare_sources(const void *a, const void *b)
{
	return compare_name(((const struct source *)a)->status.settings->name, b);
}

struct source *source_named(const struct store *store, const char *name)
{
	if (!store->source_count)
		return NULL;
	return bsearch(name, store->sources, store->source_count, sizeof *store->sources,
		       compare_name);
}

const struct datum *source_value(struct source *source)
{
	struct payload payload;
	struct error never;

	if (source->unread) {
		payload_read(source->unread, strlen(source->unread), source->value.heard, &payload,
			     &never);
		source->value = payload.value;
		replace_text(&source->unread, NULL);
	}
	datum_sort_levels(&source->value, source->unsorted_levels);
	source->unsorted_levels = 0;
	return &source->value;
}

struct source *source_named_or_live(const struct store *store, const char *name)
{
	struct source *source = source_named(store, name);

	return source || store->live == store ? source : source_named(store->live, name);
}

const char *text_of_template(const struct template *template)
{
	return template ? template_text(template) : "";
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
	return hash_add(hash, text ? text : "", text ? strlen(text) + 1 : 1);
}

uint64_t source_settings_identity(const struct source_settings *settings)
{
	uint64_t hash = hash_text(HASH_START, settings->name);

	hash = hash_text(hash, source_topic(settings));
	hash = hash_text(hash, text_of_template(settings->match));
	hash = hash_text(hash, settings->each ? "each" : "");
	hash = hash_text(hash, text_of_template(settings->value_template));
	if (settings->kind->is_announced)
		hash = hash_text(hash, settings->component);
	return hash_text(hash, source_topic(settings) ? NULL : settings->address);
}

bool source_settings_alike(const struct source_settings *a, const struct source_settings *b)
{
	return source_settings_identity(a) == source_settings_identity(b);
}

void source_settings_free(struct source_settings *settings)
{
	free(settings->name);
	free(settings->address);
	free(settings->component);
	free(settings->headers);
	free(settings->ca_file);
	template_free(settings->match);
	template_free(settings->value_template);
	description_free(&settings->description);
}

void source_stamp(struct store *store, struct source *source, struct instant now)
{
	source->stamp = store->sources_stamp = store_next_stamp(store);
	histories_follow(store, now);
}

void source_changed(struct store *store, struct source *source, struct datum_size size,
		    struct instant now)
{
	struct source_status *status = &source->status;

	store->memory = store->memory - source->size.memory + size.memory;
	source->size = size;
	status->heard = source->value.kind == DATUM_ABSENT ? NEVER : source->value.heard;
	status->entries = status->settings->each ? source->value.count : 0;
	source_stamp(store, source, now);
}

void store_set_pending(struct store *store, const char *name, bool is_pending, struct instant now)
{
	struct source *source = source_named(store, name);

	if (!source || source->is_pending == is_pending)
		return;
	source->is_pending = is_pending;
	source_stamp(store, source, now);
}

void store_announce(struct store *store, const char *name, const struct description *description,
		    struct instant now)
{
	static const struct description none;
	struct source *source = source_named(store, name);

	if (!description)
		description = &none;
	if (!source || descriptions_equal(&source->announced, description))
		return;
	description_free(&source->announced);
	description_fill(&source->announced, description);
	source_stamp(store, source, now);
}

static void replace_value(struct source *source, struct datum value, char *unread)
{
	datum_free(&source->value);
	source->value = value;
	replace_text(&source->unread, unread);
}

void source_put(struct store *store, struct source *source, struct datum value, struct instant now)
{
	replace_value(source, value, NULL);
	source_changed(store, source, datum_measure(&value), now);
}

void source_put_unread(struct store *store, struct source *source, const struct arrival *arrival,
		       size_t memory, struct instant now)
{
	replace_value(source, (struct datum){ .kind = DATUM_NULL, .heard = now.mono },
		      xstrndup(arrival->bytes, arrival->length));
	source_changed(store, source, (struct datum_size){ .memory = memory }, now);
}

void store_set_text(struct store *store, const char *name, const char *text, msec heard,
		    struct instant now)
{
	struct source *source = source_named(store, name);

	if (!source || (source->value.kind == DATUM_TEXT && source->value.heard == heard &&
			strcmp(source->value.text, text) == 0))
		return;
	source_put(store, source,
		   (struct datum){ .kind = DATUM_TEXT, .heard = heard, .text = xstrdup(text) },
		   now);
}

void store_count_message(struct store *store, const char *name)
{
	struct source *source = source_named(store, name);

	if (source)
		source->status.taken++;
}

void store_forget(struct store *store, const char *name, struct instant now)
{
	struct source *source = source_named(store, name);

	if (!source || (source->value.kind == DATUM_ABSENT && !source->deferred))
		return;
	deferred_clear(store, source);
	source_put(store, source, (struct datum){ 0 }, now);
}

static void source_release(struct store *store, struct source *source)
{
	deferred_clear(store, source);
	replace_value(source, (struct datum){ 0 }, NULL);
	status_free(&source->status);
	description_free(&source->announced);
}

void sources_free(struct store *store)
{
	for (size_t i = 0; i < store->source_count; i++) {
		struct source *source = &store->sources[i];

		store->memory -= source->size.memory;
		source_release(store, source);
	}
	free(store->sources);
}

static struct source take_removed(struct store *store, size_t index)
{
	struct source source = store->removed[index].source;

	ARRAY_REMOVE(store->removed, store->removed_count, index);
	if (!store->removed_count) {
		free(store->removed);
		store->removed = NULL;
	}
	return source;
}

static void free_oldest_removed(struct store *store)
{
	struct source source = take_removed(store, 0);

	source_release(store, &source);
}

msec sources_expire_removed(struct store *store, msec now)
{
	while (store->removed_count && store->removed[0].kept_until <= now)
		free_oldest_removed(store);
	return store->removed_count ? store->removed[0].kept_until : NEVER;
}

/* Moves the sources that still have a value into store->removed, which has limits of its own. */
static void keep_removed(struct store *store, msec now)
{
	size_t memory = 0;

	for (size_t i = 0; i < store->source_count; i++) {
		struct source *source = &store->sources[i];

		if (source->value.kind == DATUM_ABSENT)
			continue;
		ARRAY_APPEND(store->removed, store->removed_count,
			     { *source, source_settings_identity(source->status.settings),
			       now + KEEP_REMOVED });
		store->memory -= source->size.memory;
		*source = (struct source){ .status.settings = source->status.settings };
	}
	for (size_t i = 0; i < store->removed_count; i++)
		memory += store->removed[i].source.size.memory;
	while (store->removed_count > MAX_SOURCES ||
	       (store->removed_count && memory > MAX_VALUE_MEMORY / 4)) {
		memory -= store->removed[0].source.size.memory;
		free_oldest_removed(store);
	}
}

/* Moves out of the store what the source had before the reload. */
static struct source inherit(struct store *store, const struct source_settings *settings)
{
	struct source *old = source_named(store, settings->name);
	uint64_t identity = source_settings_identity(settings);
	struct source source = { .status.heard = NEVER,
				 .next_pruning = INT64_MIN,
				 .fields_read = old && old->fields_read };

	if (old && source_settings_alike(old->status.settings, settings)) {
		source = *old;
		*old = (struct source){ .status.settings = old->status.settings };
	}
	for (size_t i = 0; i < store->removed_count; i++) {
		if (store->removed[i].identity == identity) {
			source = take_removed(store, i);
			store->memory += source.size.memory;
			break;
		}
	}
	if (settings->merge) {
		/* It may be new to merging, which needs the true size. */
		store->memory -= source.size.memory;
		source.size = datum_measure(source_value(&source));
		store->memory += source.size.memory;
	}
	source.status.settings = settings;
	return source;
}

static void want_entities(struct store *store, const struct source_settings *settings, bool wanted)
{
	entities_watch(&store->entities, settings->match, wanted);
	entities_watch(&store->entities, settings->value_template, wanted);
}

static void configure(struct store *store, const struct source_settings *sources, size_t count,
		      const struct charset *charset, bool keeps_removed, struct instant now)
{
	struct source *fresh = xcalloc(count, sizeof *fresh);

	for (size_t i = 0; i < count; i++) {
		fresh[i] = inherit(store, &sources[i]);
		want_entities(store, &sources[i], true);
	}
	for (size_t i = 0; i < store->source_count; i++)
		want_entities(store, store->sources[i].status.settings, false);
	qsort(fresh, count, sizeof *fresh, compare_sources);
	if (keeps_removed)
		keep_removed(store, now.mono);
	sources_free(store);
	store->charset = charset;
	store->sources = fresh;
	store->source_count = count;
	store_invalidate(store);
	histories_follow(store, now);
}

void store_configure(struct store *store, const struct source_settings *sources, size_t count,
		     const struct charset *charset, struct instant now)
{
	configure(store, sources, count, charset, false, now);
}

void store_replace_sources(struct store *store, const struct source_settings *sources, size_t count,
			   const struct charset *charset, struct instant now)
{
	configure(store, sources, count, charset, true, now);
}
