/* Keeps a history for each expression that a watched `spark` draws. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "store/internal.h"

struct recording *recording_of(const struct store *store, const struct spark *spark)
{
	for (size_t i = 0; i < store->recording_count; i++) {
		struct recording *recording = store->recordings[i];

		if (recording->spark.window == spark->window &&
		    strcmp(recording->spark.expression, spark->expression) == 0)
			return recording;
	}
	return NULL;
}

/* Drops the unwatched recordings that have waited until then. */
static void drop_unwatched(struct store *store, msec until)
{
	for (size_t i = store->recording_count; i--;) {
		struct recording *recording = store->recordings[i];

		if (recording->watchers || recording->waits_until > until)
			continue;
		free(recording->spark.expression);
		free(recording);
		store->recordings[i] = store->recordings[--store->recording_count];
	}
}

struct recording *recording_add(struct store *store, const struct spark *spark, msec now)
{
	if (store->recording_count == MAX_HISTORIES)
		return NULL;

	struct recording *recording = xcalloc(1, sizeof *recording);

	*recording = (struct recording){ .spark = *spark,
					 .due = NEVER,
					 .history = history_start(spark->window, now) };
	recording->spark.expression = xstrdup(spark->expression);
	store->recordings = xreallocarray(store->recordings, store->recording_count + 1,
					  sizeof(struct recording *));
	store->recordings[store->recording_count++] = recording;
	return recording;
}

static void sample(const struct store *store, struct recording *recording, struct instant now)
{
	struct evaluation evaluation = store_evaluation(store, now);

	history_record(&recording->history, template_to_number(recording->expression, &evaluation),
		       now.mono);
	recording->due = evaluation.next_change;
}

static void mark_recorded(void *store, enum value_origin origin, const char *name, bool by_field)
{
	struct source *source = origin == ORIGIN_SOURCE ? source_named(store, name) : NULL;

	(void)by_field;
	if (source)
		source->recorded = true;
}

static void start_sampling(struct store *store, struct recording *recording, struct instant now)
{
	template_each_input(recording->expression, mark_recorded, store);
	sample(store, recording, now);
}

static bool watch(struct store *store, const struct spark *spark, struct instant now)
{
	struct recording *recording = recording_of(store, spark);

	if (!recording && store->recording_count == MAX_HISTORIES)
		drop_unwatched(store, NEVER);
	if (!recording)
		recording = recording_add(store, spark, now.mono);
	if (!recording)
		return false;
	if (!recording->watchers++) {
		recording->expression = template_parse_spark(spark);
		start_sampling(store, recording, now);
	}
	return true;
}

static void unwatch(struct store *store, const struct spark *spark)
{
	struct recording *recording = recording_of(store, spark);

	if (!recording || --recording->watchers)
		return;
	template_free(recording->expression);
	recording->expression = NULL;
	recording->due = NEVER;
	recording->waits_until = INT64_MIN;
}

bool histories_watch(struct store *store, const struct template *template, struct instant now,
		     struct error *error)
{
	for (size_t i = 0; template_spark(template, i); i++) {
		if (watch(store, template_spark(template, i), now))
			continue;
		while (i--)
			unwatch(store, template_spark(template, i));
		return refuse_as(error, ERROR_FULL,
				 "the limit of %d spark histories is reached; remove a spark first",
				 MAX_HISTORIES);
	}
	return true;
}

void histories_unwatch(struct store *store, const struct template *template)
{
	for (size_t i = 0; template_spark(template, i); i++)
		unwatch(store, template_spark(template, i));
}

void histories_follow(struct store *store, enum value_origin origin, const char *name,
		      struct instant now)
{
	for (size_t i = 0; i < store->recording_count; i++)
		if (store->recordings[i]->watchers &&
		    template_reads(store->recordings[i]->expression, origin, name))
			sample(store, store->recordings[i], now);
}

void histories_refresh(struct store *store, struct instant now)
{
	for (size_t i = 0; i < store->recording_count; i++)
		if (store->recordings[i]->watchers)
			start_sampling(store, store->recordings[i], now);
}

msec store_advance(struct store *store, struct instant now)
{
	msec next = sources_expire_removed(store, now.mono);

	drop_unwatched(store, now.mono);
	for (size_t i = 0; i < store->recording_count; i++) {
		struct recording *recording = store->recordings[i];

		if (!recording->watchers)
			continue;
		if (now.mono >= recording->due) {
			sample(store, recording, now);
			/* What changes all the time is looked at once a span. */
			recording->due = latest(recording->due, recording->history.span_end);
		} else if (recording->due == NEVER &&
			   template_reads(recording->expression, ORIGIN_MACHINE, NULL)) {
			/* A fact that never expires changes with an event, which led here. */
			sample(store, recording, now);
		}
		next = earliest(next, recording->due);
	}
	return next;
}

bool histories_read(const void *owner, const struct spark *spark, msec now, float *samples,
		    msec *until)
{
	const struct store *store = owner;
	const struct recording *recording =
		recording_of(store->behind ? store->behind : store, spark);

	if (!recording || !recording->watchers)
		return false;
	*until = history_read(&recording->history, now, samples);
	return true;
}

bool store_has_histories(const struct store *store)
{
	return store->recording_count > 0;
}

void histories_free(struct store *store)
{
	drop_unwatched(store, NEVER);
	assert(!store->recording_count);
	free(store->recordings);
}
