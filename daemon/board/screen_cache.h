/* The last results of a screen's templates. They run again only when something that they read has
 * changed, or when their time has come. Nobody can tell whether a result is from the cache, so even
 * a question, which changes nothing, may fill it. */
#pragma once

#include "board/screen.h"

/* What a result rests on. { 0 } is no longer valid. */
struct validity {
	struct dependencies dependencies;
	msec next_change, recheck_at;
	msec wall_offset; /* wall less monotonic time, to notice that the clock was set */
};

struct screen_cache {
	struct visibility condition;
	struct validity of_condition;
	struct row_count count;
	struct validity of_count;
	bool is_costly;	 /* to count, last time */
	char *histories; /* see struct items_style; until screen_follow_histories() takes it */

	/* Only while the screen is in view. */
	bool is_in_view;
	struct rows counted; /* the whole page, as counting rendered it; or empty */
	struct rows rows;    /* from screen_render(), where `counted` will not do */
	int part;
	bool over_budget;
	struct validity of_rows;
};

/* Call after changing the screen's templates. */
void screen_cache_clear(struct screen_cache *cache);

/* Call when the screen goes out of view. */
void screen_cache_drop_rows(struct screen_cache *cache);

/* Goes over some screens, which share a budget of work. */
struct screen_pass {
	const struct store *store;
	const struct evaluation *evaluation; /* each run starts from a copy */
	msec deadline; /* when the first of them changes by itself; start with NEVER */
	size_t work;
};

/* Runs the screen's condition if that is out of date, and with counts_rows its page too. Fails,
 * and leaves *out alone, if one must run while the pass is at the limit of one run already. */
bool screen_update_visibility(const struct screen *screen, bool counts_rows,
			      struct screen_pass *pass, struct visibility *out);

/* As screen_render(). The rows are borrowed until the cache next changes. */
struct rows screen_cached_rows(const struct screen *screen, int part, const struct store *store,
			       struct evaluation *evaluation);

/* Whether a value has changed that the screen's condition, or its rows in view, have read. */
bool screen_reads_changed_value(const struct screen *screen, const struct store *store, msec now);
