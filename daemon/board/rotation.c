#include "board/rotation.h"

#include <string.h>

#define LONGEST_SCROLL MINUTE

static bool is_candidate(const struct active_screen *entry)
{
	return entry->visibility.wanted && entry->screen->options.priority != PRIORITY_HIDDEN;
}

static bool takes_turns(const struct rotation *rotation, const struct screen *screen)
{
	const struct visibility *visibility = active_screens_visibility(&rotation->active, screen);

	return visibility && is_candidate(&(struct active_screen){ screen, *visibility, false });
}

bool screen_outranks(const struct screen *a, const struct screen *b)
{
	if (a->options.priority != b->options.priority)
		return a->options.priority > b->options.priority;
	return a->rank > b->rank;
}

static bool are_equals(const struct screen *a, const struct screen *b)
{
	return a->options.priority == b->options.priority && a->rank == b->rank;
}

/* One of the screens that take turns now, or NULL. */
static const struct screen *highest_ranked(const struct rotation *rotation)
{
	const struct screen *best = NULL;

	for (size_t i = 0; i < rotation->active.count; i++) {
		const struct active_screen *entry = &rotation->active.entries[i];

		if (is_candidate(entry) && (!best || screen_outranks(entry->screen, best)))
			best = entry->screen;
	}
	return best;
}

/* Among the screens with top's priority and rank: the first at or after that position, or going
 * backwards the last before it. The search wraps around. */
static const struct screen *equal_near(const struct rotation *rotation, const struct screen *top,
				       uint64_t position, bool forwards)
{
	const struct screen *first = NULL, *last = NULL, *before = NULL;

	for (size_t i = 0; i < rotation->active.count; i++) {
		const struct screen *screen = rotation->active.entries[i].screen;

		if (!is_candidate(&rotation->active.entries[i]) || !are_equals(screen, top))
			continue;
		if (forwards && screen->position >= position)
			return screen;
		if (screen->position < position)
			before = screen;
		first = first ? first : screen;
		last = screen;
	}
	if (forwards)
		return first;
	return before ? before : last;
}

static bool may_pin(const struct screen *screen, const struct screen *top)
{
	bool alert = top && top->options.priority == PRIORITY_ALERT;

	return screen && (!alert || screen->options.priority == PRIORITY_ALERT);
}

static struct bookmark *bookmark_of(struct rotation *rotation, const struct screen *screen)
{
	return &rotation->bookmarks[screen->options.priority];
}

static void move_bookmark(struct bookmark *bookmark, uint64_t position)
{
	if (bookmark->position != position)
		*bookmark = (struct bookmark){ .position = position };
}

static size_t count_equals(const struct active_screens *active, const struct screen *screen)
{
	size_t count = 0;

	for (size_t i = 0; i < active->count; i++)
		count += are_equals(active->entries[i].screen, screen);
	return count;
}

/* New screens join at the end, so a stream of them would never let the round start again. It
 * therefore has at most one turn more than there are screens. Returns the screen that gets this
 * turn. */
static const struct screen *count_turn(struct rotation *rotation, const struct screen *screen)
{
	struct round *round = &rotation->rounds[screen->options.priority];

	if (screen->position == round->position)
		return screen;
	if (screen->position > round->position &&
	    round->turns > count_equals(&rotation->active, screen))
		screen = equal_near(rotation, screen, 0, true);
	if (screen->position <= round->position) {
		round->turns = 0;
		round->rounds_until_jump -= round->rounds_until_jump > 0;
	}
	round->turns++;
	round->position = screen->position;
	return screen;
}

static const struct screen *choose(struct rotation *rotation)
{
	const struct screen *top = highest_ranked(rotation);

	if (may_pin(rotation->shown_once, top))
		return rotation->shown_once;
	rotation->shown_once = NULL; /* its turn was meant for now, not for after the alert */
	if (may_pin(rotation->held, top))
		return rotation->held;
	if (!top)
		return rotation->fallback;

	struct bookmark *bookmark = bookmark_of(rotation, top);
	const struct screen *screen =
		count_turn(rotation, equal_near(rotation, top, bookmark->position, true));

	move_bookmark(bookmark, screen->position);
	if (rotation->holding && !rotation->held)
		rotation->held = screen;
	return screen;
}

static void resume_part(struct rotation *rotation, int part, msec shown, msec now)
{
	rotation->part = part;
	rotation->part_started = now - shown;
	rotation->paused_at = now;
	memset(rotation->scrolls, 0, sizeof rotation->scrolls);
}

static void start_part(struct rotation *rotation, int part, msec now)
{
	resume_part(rotation, part, 0, now);
	if (part == 0)
		rotation->font_limit = FONT_HUGE;
}

static msec time_shown(const struct rotation *rotation, msec now)
{
	return earliest(rotation->paused_at, now) - rotation->part_started;
}

static bool has_bookmark(struct rotation *rotation, const struct screen *screen)
{
	return takes_turns(rotation, screen) &&
	       bookmark_of(rotation, screen)->position == screen->position;
}

/* A screen that is interrupted gets the rest of its turn later, and no more than that. */
static void change_to(struct rotation *rotation, const struct screen *screen, msec now)
{
	const struct screen *before = rotation->current;
	struct bookmark resumed = { 0 };

	if (has_bookmark(rotation, before) && before != rotation->held)
		*bookmark_of(rotation, before) =
			(struct bookmark){ before->position, rotation->part,
					   time_shown(rotation, now) };
	if (has_bookmark(rotation, screen)) {
		resumed = *bookmark_of(rotation, screen);
		*bookmark_of(rotation, screen) = (struct bookmark){ .position = screen->position };
	}
	rotation->current = screen;
	rotation->font_limit = FONT_HUGE;
	resume_part(rotation, resumed.part, resumed.shown, now);
}

static bool has_successor(const struct rotation *rotation)
{
	const struct screen *current = rotation->current;

	if (rotation->part_count > 1 || current == rotation->shown_once)
		return true;
	if (current == rotation->held || current == rotation->fallback)
		return false;
	return equal_near(rotation, current, current->position + 1, true) != current;
}

void rotation_set_part_count(struct rotation *rotation, int parts, msec now)
{
	/* A screen with nothing to follow it stays beyond its dwell, which must not count against
	 * the first of its new parts. */
	if (parts > 1 && !has_successor(rotation) &&
	    time_shown(rotation, now) > rotation->current->options.dwell)
		start_part(rotation, 0, now);
	rotation->part_count = parts;
}

void rotation_select(struct rotation *rotation, msec now)
{
	const struct screen *screen = choose(rotation);
	const struct visibility *visibility = active_screens_visibility(&rotation->active, screen);
	int rows = visibility ? visibility->rows : screen_row_count(screen);
	int parts = rotation->module_rows ? screen_part_count(rows, rotation->module_rows) : 0;

	if (screen != rotation->current) {
		change_to(rotation, screen, now);
		rotation->part_count = parts ? parts : rotation->part + 1;
	} else if (parts) {
		rotation_set_part_count(rotation, parts, now);
	}
}

bool rotation_may_change_to(const struct rotation *rotation, const struct active_screen *entry,
			    msec now)
{
	const struct screen *screen = entry->screen, *current = rotation->current;

	if (screen == rotation->held || screen == rotation->shown_once)
		return true;
	if (!entry->visibility.when_is_true || screen->options.priority == PRIORITY_HIDDEN)
		return false;
	if (!current || rotation->shown_once)
		return true;
	if (current == rotation->held)
		return false;
	if (!takes_turns(rotation, current))
		return true;
	return screen_outranks(screen, current) ||
	       (are_equals(screen, current) && time_shown(rotation, now) >= current->options.dwell);
}

msec rotation_next_count(const struct rotation *rotation, msec now)
{
	msec turn_ends = after(rotation->part_started, rotation->current->options.dwell),
	     next = NEVER;

	for (size_t i = 0; i < rotation->active.count; i++) {
		const struct active_screen *entry = &rotation->active.entries[i];

		if (!entry->is_postponed)
			continue;
		if (entry->screen == rotation->current)
			return now + 1;
		if (turn_ends > now && are_equals(entry->screen, rotation->current))
			next = turn_ends;
	}
	return next;
}

enum font rotation_limit_font(struct rotation *rotation, enum font best, msec now, msec *grows_at)
{
	msec since = rotation->could_grow_since = earliest(rotation->could_grow_since, now);

	*grows_at =
		has_successor(rotation) ? NEVER : after(since, rotation->current->options.dwell);
	if (best <= rotation->font_limit || now >= *grows_at) {
		rotation->font_limit = best;
		rotation->could_grow_since = *grows_at = NEVER;
	}
	return rotation->font_limit;
}

void rotation_note_drawn(struct rotation *rotation, msec now)
{
	rotation->part_started = now - time_shown(rotation, now);
	rotation->paused_at = NEVER;
}

msec rotation_deadline(const struct rotation *rotation)
{
	msec dwell = rotation->current->options.dwell;

	if (rotation->part >= rotation->part_count)
		return rotation->part_started; /* the screen has shrunk */
	if (rotation->paused_at != NEVER || !has_successor(rotation))
		return NEVER;
	if (dwell == NEVER && rotation->current == rotation->shown_once)
		dwell = default_screen_options.dwell;
	for (int row = 0; row < FRAME_MAX_ROWS; row++)
		if (scroll_unfinished(&rotation->scrolls[row]))
			dwell = latest(dwell, LONGEST_SCROLL);
	return after(rotation->part_started, dwell);
}

/* The rotation goes on from a screen that `show` has called up, but then makes a whole round before
 * it does so again: regular calls would otherwise skip the same screens for ever. */
static bool may_go_on_from(struct rotation *rotation, const struct screen *screen)
{
	struct round *round = &rotation->rounds[screen->options.priority];

	if (screen != rotation->shown_once ||
	    bookmark_of(rotation, screen)->position == screen->position)
		return true;
	if (round->rounds_until_jump)
		return false;
	round->rounds_until_jump = 2; /* the rest of this one, and a whole one */
	return true;
}

void rotation_end_part(struct rotation *rotation, msec now)
{
	const struct screen *current = rotation->current;

	if (rotation->part + 1 < rotation->part_count) {
		start_part(rotation, rotation->part + 1, now);
		return;
	}
	if (current != rotation->fallback && may_go_on_from(rotation, current))
		move_bookmark(bookmark_of(rotation, current), current->position + 1);
	rotation->shown_once = NULL;
	start_part(rotation, 0, now);
	rotation_select(rotation, now);
}

void rotation_cover(struct rotation *rotation, bool covered, msec now)
{
	if (covered != rotation->covered)
		resume_part(rotation, rotation->part, time_shown(rotation, now), now);
	rotation->covered = covered;
}

void rotation_show_once(struct rotation *rotation, const struct screen *screen, msec now)
{
	rotation->shown_once = screen;
	rotation_select(rotation, now);
	if (rotation->current == screen)
		start_part(rotation, 0, now);
}

void rotation_step(struct rotation *rotation, bool forwards, msec now)
{
	const struct screen *top = highest_ranked(rotation);

	if (!top) {
		rotation->shown_once = NULL;
		return;
	}

	const struct screen *screen =
		equal_near(rotation, top, rotation->current->position + forwards, forwards);

	move_bookmark(bookmark_of(rotation, screen), screen->position);
	rotation_show_once(rotation, screen, now);
	if (!rotation->holding)
		rotation->shown_once = NULL; /* it has an ordinary turn, which its `when` can end */
}

void rotation_hold(struct rotation *rotation, const struct screen *screen)
{
	if (!screen && rotation->current != rotation->fallback)
		screen = rotation->current;
	rotation->holding = true;
	rotation->held = screen;
	rotation->shown_once = NULL;
}

void rotation_resume(struct rotation *rotation, msec now)
{
	const struct screen *held = rotation->held;

	if (held)
		move_bookmark(bookmark_of(rotation, held), held->position);
	if (held && held == rotation->current)
		rotation->part_started = rotation->paused_at = now;
	rotation->holding = false;
	rotation->held = NULL;
}

void rotation_release(struct rotation *rotation, const struct screen *screen)
{
	if (rotation->shown_once == screen)
		rotation->shown_once = NULL;
	if (rotation->held == screen) {
		rotation->held = NULL;
		rotation->holding = false;
	}
}

void rotation_forget(struct rotation *rotation, const struct screen *screen)
{
	if (rotation->current == screen)
		rotation->current = NULL;
	rotation_release(rotation, screen);
}
