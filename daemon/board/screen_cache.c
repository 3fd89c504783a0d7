#include "board/screen_cache.h"

#include <stdlib.h>

#include "proto/base/alloc.h"

/* A result that holds until a known time is still checked again, because the time zone may have
 * changed. */
#define RECHECK_INTERVAL (30 * SECOND)
/* The two clocks are read one after the other, so their difference is not exact. */
#define CLOCK_TOLERANCE ((msec)20)

enum { COSTLY_STEPS = 2000 }; /* about a loop over a hundred entities */

static bool is_valid(const struct validity *validity, const struct store *store, struct instant now)
{
	return validity->recheck_at && now.mono < validity->recheck_at &&
	       llabs(now.wall - now.mono - validity->wall_offset) <= CLOCK_TOLERANCE &&
	       !store_dependencies_changed(store, &validity->dependencies, now.mono);
}

/* Call after the runs of an evaluation that has recorded into validity->dependencies. */
static void set_times(struct validity *validity, const struct evaluation *evaluation)
{
	validity->wall_offset = evaluation->now.wall - evaluation->now.mono;
	validity->next_change = evaluation->next_change;
	validity->recheck_at = evaluation->next_change == NEVER
				       ? NEVER
				       : earliest(evaluation->next_change,
						  evaluation->now.mono + RECHECK_INTERVAL);
}

static void invalidate(struct validity *validity)
{
	dependencies_free(&validity->dependencies);
	validity->recheck_at = 0;
}

static void drop_rendered(struct screen_cache *cache)
{
	rows_free(&cache->rows);
	invalidate(&cache->of_rows);
}

void screen_cache_drop_rows(struct screen_cache *cache)
{
	cache->is_in_view = false;
	rows_free(&cache->counted);
	drop_rendered(cache);
}

void screen_cache_clear(struct screen_cache *cache)
{
	screen_cache_drop_rows(cache);
	invalidate(&cache->of_condition);
	invalidate(&cache->of_count);
	cache->is_costly = false;
	replace_text(&cache->histories, NULL);
}

static bool update_condition(const struct screen *screen, struct screen_pass *pass)
{
	struct screen_cache *cache = screen->cache;

	if (is_valid(&cache->of_condition, pass->store, pass->evaluation->now))
		return true;
	if (pass->work >= MAX_RUN_STEPS)
		return false;

	struct evaluation evaluation = *pass->evaluation;

	store_record_dependencies(pass->store, &cache->of_condition.dependencies, &evaluation);
	cache->condition = screen_test_condition(screen, &evaluation);
	set_times(&cache->of_condition, &evaluation);
	pass->work += evaluation.work;
	return true;
}

static bool update_count(const struct screen *screen, struct screen_pass *pass)
{
	struct screen_cache *cache = screen->cache;

	if (is_valid(&cache->of_count, pass->store, pass->evaluation->now))
		return true;
	if (pass->work >= MAX_RUN_STEPS && screen->page.text)
		return false;

	struct evaluation evaluation = *pass->evaluation;

	store_record_dependencies(pass->store, &cache->of_count.dependencies, &evaluation);
	rows_free(&cache->counted);
	cache->count = screen_count_rows(screen, &evaluation, &cache->counted);
	if (!cache->is_in_view)
		rows_free(&cache->counted);
	cache->is_costly = evaluation.work >= COSTLY_STEPS;
	set_times(&cache->of_count, &evaluation);
	pass->work += evaluation.work;
	return true;
}

bool screen_update_visibility(const struct screen *screen, bool counts_rows,
			      struct screen_pass *pass, struct visibility *out)
{
	const struct screen_cache *cache = screen->cache;

	if (!update_condition(screen, pass) || (counts_rows && !update_count(screen, pass)))
		return false;
	*out = visibility_with_rows(cache->condition, cache->count);
	pass->deadline = earliest(pass->deadline, screen_expiry(screen));
	pass->deadline = earliest(pass->deadline, cache->of_condition.next_change);
	if (counts_rows)
		pass->deadline = earliest(pass->deadline, cache->of_count.next_change);
	return true;
}

struct rows screen_cached_rows(const struct screen *screen, int part, const struct store *store,
			       struct evaluation *evaluation)
{
	struct screen_cache *cache = screen->cache;

	cache->is_in_view = true;
	if (cache->counted.count && is_valid(&cache->of_count, store, evaluation->now)) {
		drop_rendered(cache);
		evaluation->over_budget |= cache->count.over_budget;
		evaluation->next_change =
			earliest(evaluation->next_change, cache->of_count.next_change);
		return screen_part_of(&cache->counted, part, evaluation->display);
	}
	if (cache->part != part || !is_valid(&cache->of_rows, store, evaluation->now)) {
		struct evaluation own = *evaluation;

		own.next_change = NEVER;
		rows_free(&cache->rows);
		store_record_dependencies(store, &cache->of_rows.dependencies, &own);
		screen_render(screen, part, &own, &cache->rows);
		set_times(&cache->of_rows, &own);
		cache->part = part;
		cache->over_budget = own.over_budget;
		evaluation->work = own.work;
	}
	evaluation->over_budget |= cache->over_budget;
	evaluation->next_change = earliest(evaluation->next_change, cache->of_rows.next_change);
	return cache->rows;
}

bool screen_reads_changed_value(const struct screen *screen, const struct store *store, msec now)
{
	const struct screen_cache *cache = screen->cache;

	return store_dependencies_changed(store, &cache->of_condition.dependencies, now) ||
	       store_dependencies_changed(store, &cache->of_count.dependencies, now) ||
	       (cache->of_rows.recheck_at &&
		store_dependencies_changed(store, &cache->of_rows.dependencies, now));
}
