/* Keeps a history for each expression that a watched `spark` draws. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "store/history.h"
#include "store/internal.h"

struct recording {
	struct template *expression;
	msec window;
	size_t watchers;
	msec due; /* when the expression may change by itself, or NEVER */
	struct history history;
};

static struct recording **find(const struct store *store, const struct spark *spark)
{
	for (size_t i = 0; i < store->recording_count; i++) {
		const struct recording *recording = store->recordings[i];

		if (recording->window == spark->window &&
		    strcmp(template_source(recording->expression), spark->expression) == 0)
			return &store->recordings[i];
	}
	return NULL;
}

static void sample(const struct store *store, struct recording *recording, struct instant now)
{
	struct evaluation evaluation = store_evaluation(store, now);

	history_record(&recording->history, template_measure(recording->expression, &evaluation),
		       now.mono);
	recording->due = evaluation.next_change;
}

static void start_sampling(struct store *store, struct recording *recording, struct instant now)
{
	for (size_t i = 0; i < store->source_count; i++)
		if (template_reads(recording->expression, ORIGIN_SOURCE,
				   store->sources[i].settings->name))
			store->sources[i].recorded = true;
	sample(store, recording, now);
}

static bool watch(struct store *store, const struct spark *spark, struct instant now)
{
	struct recording **shared = find(store, spark);

	if (shared) {
		(*shared)->watchers++;
		return true;
	}
	if (store->recording_count == MAX_HISTORIES)
		return false;

	struct recording *recording = xcalloc(1, sizeof *recording);

	*recording = (struct recording){ .expression = template_parse_spark(spark),
					 .window = spark->window,
					 .watchers = 1,
					 .history = history_start(spark->window, now.mono) };
	store->recordings = xreallocarray(store->recordings, store->recording_count + 1,
					  sizeof(struct recording *));
	store->recordings[store->recording_count++] = recording;
	start_sampling(store, recording, now);
	return true;
}

static void unwatch(struct store *store, const struct spark *spark)
{
	struct recording **place = find(store, spark);

	if (!place || --(*place)->watchers)
		return;
	template_free((*place)->expression);
	free(*place);
	*place = store->recordings[--store->recording_count];
}

bool store_watch(struct store *store, const struct template *template, struct instant now,
		 struct error *error)
{
	for (size_t i = 0; template && template_spark(template, i); i++) {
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

void store_unwatch(struct store *store, const struct template *template)
{
	for (size_t i = 0; template && template_spark(template, i); i++)
		unwatch(store, template_spark(template, i));
}

void histories_follow(struct store *store, enum value_origin origin, const char *name,
		      struct instant now)
{
	for (size_t i = 0; i < store->recording_count; i++)
		if (template_reads(store->recordings[i]->expression, origin, name))
			sample(store, store->recordings[i], now);
}

void histories_refresh(struct store *store, struct instant now)
{
	for (size_t i = 0; i < store->recording_count; i++)
		start_sampling(store, store->recordings[i], now);
}

msec store_advance(struct store *store, struct instant now)
{
	msec next = NEVER;

	for (size_t i = 0; i < store->recording_count; i++) {
		struct recording *recording = store->recordings[i];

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
	struct recording **place = find(owner, spark);

	if (!place)
		return false;
	*until = history_read(&(*place)->history, now, samples);
	if ((*place)->due > now)
		*until = earliest(*until, (*place)->due);
	return true;
}
