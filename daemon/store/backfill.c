#include "store/backfill.h"

#include <math.h>
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "store/internal.h"

/* A reply that is too large ends the connection, and must not do so for ever. */
enum { MAX_UNFINISHED_BACKFILLS = 3 };

static struct backfill *backfill_new(const struct recording *recording, const struct entity *entity,
				     msec from)
{
	struct backfill *backfill = xcalloc(1, sizeof *backfill);
	const char *state_class = entity_text_attribute(entity, "state_class");

	backfill->entity = entity_new(entity->id);
	backfill->entity->precision = entity->precision;
	backfill->is_measurement = same_text(state_class, "measurement");
	backfill->from = from;
	backfill->history = history_start(recording->spark.window, from);
	backfill->spark = recording->spark;
	backfill->spark.expression = xstrdup(recording->spark.expression);
	backfill->expression = template_parse_spark(&recording->spark);
	return backfill;
}

static bool has_not_come(const struct entity_table *table, const char *id)
{
	const struct entity *entity = entity_find(table, id);

	return entity ? entity_is_pending(entity) : !entity_set_covers(&table->fetched, id);
}

/* After a boot the wall clock may be days behind, and old states would then pass for recent. */
static bool is_clock_behind(const struct entity *entity, struct instant now)
{
	return entity && entity->last_updated * SECOND > (double)(now.wall + MINUTE);
}

static void stop_waiting(struct store *store, struct recording *recording)
{
	if (!recording->has_its_past)
		recording->stamp = store_next_stamp(store);
	recording->has_its_past = true;
}

struct backfill *backfill_next(struct store *store, struct instant now)
{
	const struct entity_table *table = &store->entities.table;

	for (size_t i = 0; i < store->recording_count; i++) {
		struct recording *recording = store->recordings[i];

		if (!recording->watchers || recording->had_backfill)
			continue;

		const char *id = template_state_shown(recording->expression);

		if (id && has_not_come(table, id))
			continue;

		const struct entity *entity = id ? entity_find(table, id) : NULL;
		msec from = history_first_gap(&recording->history, now.mono);

		recording->had_backfill = !is_clock_behind(entity, now);
		if (recording->had_backfill && entity && from != NEVER &&
		    recording->unfinished_backfills < MAX_UNFINISHED_BACKFILLS) {
			recording->unfinished_backfills++;
			return backfill_new(recording, entity, from);
		}
		stop_waiting(store, recording);
	}
	return NULL;
}

void backfill_add(struct backfill *backfill, const struct store *store, const char *state,
		  msec since)
{
	struct entity_table only_this = { .items = &backfill->entity, .count = 1 };
	struct environment env = store->env;
	struct evaluation evaluation = store_evaluation(store, (struct instant){ .mono = since });

	env.entities = &only_this;
	evaluation.env = &env;
	replace_text(&backfill->entity->state, xstrdup(state));
	history_record(&backfill->history,
		       entity_state_has_value(state)
			       ? template_to_number(backfill->expression, &evaluation)
			       : NAN,
		       since);
}

void backfill_apply(struct backfill *backfill, struct store *store, msec now)
{
	struct recording *recording = recording_of(store, &backfill->spark);

	if (!recording)
		return;
	history_fill_gaps(&recording->history, &backfill->history, now);
	recording->unfinished_backfills = 0;
	recording->has_its_past = true;
	recording->stamp = store_next_stamp(store);
}

void backfill_free(struct backfill *backfill)
{
	if (!backfill)
		return;
	template_free(backfill->expression);
	free(backfill->spark.expression);
	entity_free(backfill->entity);
	free(backfill);
}

void backfill_start_over(struct store *store)
{
	for (size_t i = 0; i < store->recording_count; i++)
		store->recordings[i]->had_backfill = false;
}
