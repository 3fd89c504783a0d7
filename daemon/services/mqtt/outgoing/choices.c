#include "services/mqtt/outgoing/choices.h"

#include "proto/base/alloc.h"

#define TRIAL (5 * SECOND)
#define LONGEST_TTL_TRIAL (10 * MINUTE)

/* How long it must have been there. One that outlives its ttl is being kept alive. */
static msec trial_of(const struct screen *screen, const struct board_status *board, bool is_first)
{
	if (screen == board->held || screen->origin == ORIGIN_CONFIGURATION)
		return 0;
	if (screen->options.ttl != NEVER)
		return TRIAL + earliest(screen->options.ttl, LONGEST_TTL_TRIAL);
	return is_first ? 0 : TRIAL;
}

/* Otherwise carries the name's time over to `waiting`. */
static bool is_due(const struct choices *choices, json_t *waiting, const char *name, msec trial,
		   msec now)
{
	const json_t *known = json_object_get(choices->due, name);
	msec due = earliest(known ? json_integer_value(known) : NEVER, now + trial);

	if (due > now)
		json_object_set_new(waiting, name, json_integer(due));
	return due <= now;
}

bool choices_review(struct choices *choices, const struct board_status *board, msec now,
		    msec *deadline)
{
	json_t *waiting = allocated(json_object()), *value;
	bool is_first = !choices->offered, changed = false;
	const struct screen *screen;
	size_t present = 0;
	const char *name;
	void *next;

	if (is_first)
		choices->offered = allocated(json_object());
	TAILQ_FOREACH(screen, &board->screens->list, link) {
		if (json_object_get(choices->offered, screen->name)) {
			present++;
		} else if (is_due(choices, waiting, screen->name, trial_of(screen, board, is_first),
				  now)) {
			json_object_set_new(choices->offered, screen->name, json_true());
			present++;
			changed = true;
		}
	}
	json_object_foreach_safe(choices->offered, next, name, value) {
		if (present < json_object_size(choices->offered) &&
		    !screens_find(board->screens, name) &&
		    is_due(choices, waiting, name, TRIAL, now)) {
			json_object_del(choices->offered, name);
			changed = true;
		}
	}
	json_object_foreach(waiting, name, value)
		*deadline = earliest(*deadline, json_integer_value(value));
	json_decref(choices->due);
	choices->due = waiting;
	return changed;
}

void choices_free(struct choices *choices)
{
	json_decref(choices->offered);
	json_decref(choices->due);
}
