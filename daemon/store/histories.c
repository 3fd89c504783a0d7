/* Keeps a history for each expression that a watched `spark` draws. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "store/internal.h"

/* Sampling at each change may take so many steps a millisecond on average, and so many at once. */
enum { SAMPLING_STEPS_PER_MSEC = 1000, SAMPLING_BURST_STEPS = 100 * 1000 };
enum { STEPS_TO_CHECK_DEPENDENCY = 2 };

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
	ARRAY_APPEND(store->recordings, store->recording_count, recording);
	return recording;
}

/* The evaluation has the work so far, and gains that of this sample. */
static void sample(struct store *store, struct recording *recording, struct evaluation *evaluation)
{
	evaluation->next_change = NEVER;
	store_record_dependencies(store, &recording->dependencies, evaluation);
	history_record(&recording->history, template_to_number(recording->expression, evaluation),
		       evaluation->now.mono);
	recording->due = evaluation->next_change;
	recording->is_behind = false;
	recording->stamp = store_next_stamp(store);
}

/* A token bucket. sampling_debt is the time, counted in steps, until which its allowance is spent.
 */
static bool may_sample_now(const struct store *store, msec now)
{
	return store->sampling_debt <= now * SAMPLING_STEPS_PER_MSEC;
}

static void charge_sampling(struct store *store, size_t steps, msec now)
{
	store->sampling_debt =
		latest(store->sampling_debt, now * SAMPLING_STEPS_PER_MSEC - SAMPLING_BURST_STEPS) +
		(int64_t)steps;
}

/* Sampling at once makes the mean of a span exact. In a flood, or with costly expressions, that is
 * put off to histories_advance(), which sees only the last of the changes. */
static void sample_soon(struct store *store, struct recording *recording, struct instant now)
{
	struct evaluation evaluation = store_evaluation(store, now);

	if (!may_sample_now(store, now.mono)) {
		recording->is_behind = true;
		recording->stamp = store_next_stamp(store);
		return;
	}
	sample(store, recording, &evaluation);
	charge_sampling(store, evaluation.work, now.mono);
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
		sample_soon(store, recording, now);
	}
	return true;
}

static void unwatch(struct store *store, const struct spark *spark)
{
	struct recording *recording = recording_of(store, spark);

	if (!recording || --recording->watchers)
		return;
	template_free(recording->expression);
	dependencies_free(&recording->dependencies);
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

static void sample_changed(struct store *store, struct instant now)
{
	for (size_t i = 0; i < store->recording_count; i++) {
		struct recording *recording = store->recordings[i];

		if (!recording->watchers || recording->is_behind)
			continue;
		if (store_dependencies_changed(store, &recording->dependencies, now.mono))
			sample_soon(store, recording, now);
		charge_sampling(store, recording->dependencies.count * STEPS_TO_CHECK_DEPENDENCY,
				now.mono);
	}
}

void histories_follow(struct store *store, struct instant now)
{
	if (may_sample_now(store, now.mono))
		sample_changed(store, now);
}

msec histories_advance(struct store *store, struct instant now)
{
	struct evaluation evaluation = store_evaluation(store, now);
	msec next = NEVER;

	drop_unwatched(store, now.mono);
	sample_changed(store, now); /* by `sys`, or while histories_follow() had no allowance */
	for (size_t i = 0; i < store->recording_count; i++) {
		size_t index = (store->next_recording + i) % store->recording_count;
		struct recording *recording = store->recordings[index];
		bool is_due = now.mono >= recording->due;

		if (!recording->watchers)
			continue;
		if ((is_due || recording->is_behind) && evaluation.work >= MAX_RUN_STEPS) {
			store->next_recording = index;
			return now.mono + 1;
		}
		if (is_due || recording->is_behind)
			sample(store, recording, &evaluation);
		if (is_due) /* what changes all the time is looked at once a span */
			recording->due = latest(recording->due, recording->history.span_end);
		next = earliest(next, recording->due);
	}
	return next;
}

uint64_t histories_stamp(const struct store *store, const char *expression)
{
	uint64_t newest = 0;

	for (size_t i = 0; i < store->recording_count; i++) {
		const struct recording *recording = store->recordings[i];

		if (recording->stamp > newest &&
		    (!expression || strcmp(recording->spark.expression, expression) == 0))
			newest = recording->stamp;
	}
	return newest;
}

bool histories_read(const void *owner, const struct spark *spark, msec now, float *samples,
		    msec *until)
{
	const struct store *store = owner;
	const struct recording *recording = recording_of(store->live, spark);

	if (!recording || !recording->watchers)
		return false;
	*until = history_read(&recording->history, now, samples);
	return true;
}

bool histories_is_pending(const void *owner, const struct spark *spark)
{
	const struct store *store = owner, *live = store->live;
	const struct recording *recording = recording_of(live, spark);

	return recording && recording->watchers && !recording->has_its_past &&
	       live->entities.table.is_awaited && template_state_shown(recording->expression);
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
