/* Fills the gaps in the history of an entity's state with what Home Assistant has recorded. No
 * clock, no I/O. */
#pragma once

#include "store/history.h"
#include "template/entity.h"

struct store;

/* One history's past while it is being fetched. Others only read it. */
struct backfill {
	struct entity *entity; /* a copy with no attributes, to take each recorded state */
	bool is_measurement;   /* so Home Assistant keeps its means */
	msec from;	       /* monotonic: where the first gap starts */
	struct history history;
	struct spark spark;
	struct template *expression;
};

/* Starts on a history that has gaps and has not had its turn. Returns NULL if there is none, and
 * else a backfill for backfill_free(). */
struct backfill *backfill_next(struct store *store, struct instant now);

/* The entity had this state from that monotonic time on. Give them in order. */
void backfill_add(struct backfill *backfill, const struct store *store, const char *state,
		  msec since);

/* Puts what has been added into the gaps, if the history still exists. */
void backfill_apply(struct backfill *backfill, struct store *store, msec now);

/* Accepts NULL. */
void backfill_free(struct backfill *backfill);

/* Gives every history another turn, as after an outage. */
void backfill_start_over(struct store *store);
