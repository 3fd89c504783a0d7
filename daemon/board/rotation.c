#include "board/rotation.h"

#include <string.h>

#define LONGEST_SCROLL MINUTE

static bool is_candidate(const struct screen *screen)
{
	return screen->wanted && screen->options.priority != PRIORITY_HIDDEN;
}

static int compare_rank(const struct screen *a, const struct screen *b)
{
	int difference = (int)a->options.priority - (int)b->options.priority;

	return difference ? difference : a->rank - b->rank;
}

/* One of the screens that take turns now, or NULL. */
static const struct screen *leader(const struct rotation *rotation)
{
	const struct screen *screen, *best = NULL;

	TAILQ_FOREACH(screen, &rotation->screens->list, link)
		if (is_candidate(screen) && (!best || compare_rank(screen, best) > 0))
			best = screen;
	return best;
}

/* The first of top's equals at or after place, or the last one before it; the list is a ring. */
static struct screen *equal_near(const struct rotation *rotation, const struct screen *top,
				 uint64_t place, bool forwards)
{
	struct screen *screen, *first = NULL, *last = NULL, *before = NULL;

	TAILQ_FOREACH(screen, &rotation->screens->list, link) {
		if (!is_candidate(screen) || compare_rank(screen, top) != 0)
			continue;
		if (forwards && screen->place >= place)
			return screen;
		if (screen->place < place)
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

static void move_bookmark(struct bookmark *bookmark, uint64_t place)
{
	if (bookmark->place != place)
		*bookmark = (struct bookmark){ .place = place };
}

static struct screen *choose(struct rotation *rotation)
{
	const struct screen *top = leader(rotation);

	if (may_pin(rotation->visitor, top))
		return rotation->visitor;
	rotation->visitor = NULL; /* its turn was meant for now, not for after the alert */
	if (may_pin(rotation->held, top))
		return rotation->held;
	if (!top)
		return rotation->fallback;

	struct bookmark *bookmark = bookmark_of(rotation, top);
	struct screen *screen = equal_near(rotation, top, bookmark->place, true);

	move_bookmark(bookmark, screen->place);
	if (rotation->holding && !rotation->held)
		rotation->held = screen;
	return screen;
}

static void resume_part(struct rotation *rotation, int part, msec shown, msec now)
{
	rotation->part = part;
	rotation->part_started = now - shown;
	rotation->covered_at = now;
	memset(rotation->scrolls, 0, sizeof rotation->scrolls);
}

static void start_part(struct rotation *rotation, int part, msec now)
{
	resume_part(rotation, part, 0, now);
}

static msec time_shown(const struct rotation *rotation, msec now)
{
	return (rotation->covered ? rotation->covered_at : now) - rotation->part_started;
}

static bool has_bookmark(struct rotation *rotation, const struct screen *screen)
{
	return screen && screen != rotation->fallback && is_candidate(screen) &&
	       bookmark_of(rotation, screen)->place == screen->place;
}

/* A screen that is interrupted gets the rest of its turn later, and no more than that. */
static void change_to(struct rotation *rotation, struct screen *screen, msec now)
{
	const struct screen *before = rotation->current;
	struct bookmark resumed = { 0 };

	if (has_bookmark(rotation, before) && before != rotation->held)
		*bookmark_of(rotation, before) = (struct bookmark){ before->place, rotation->part,
								    time_shown(rotation, now) };
	if (has_bookmark(rotation, screen)) {
		resumed = *bookmark_of(rotation, screen);
		*bookmark_of(rotation, screen) = (struct bookmark){ .place = screen->place };
	}
	rotation->current = screen;
	resume_part(rotation, resumed.part, resumed.shown, now);
}

void rotation_settle(struct rotation *rotation, msec now)
{
	struct screen *screen = choose(rotation);
	int parts = screen_part_count(screen, rotation->panel_rows);

	/* A screen with nothing to follow it stays beyond its dwell, which must not count against
	 * the first of its new parts. */
	if (screen != rotation->current)
		change_to(rotation, screen, now);
	else if (rotation->part_count == 1 && parts > 1 &&
		 time_shown(rotation, now) > screen->options.dwell)
		start_part(rotation, 0, now);
	rotation->part_count = parts;
	if (rotation->part >= parts)
		start_part(rotation, 0, now);
}

static bool has_successor(const struct rotation *rotation)
{
	const struct screen *current = rotation->current;

	if (rotation->part_count > 1 || current == rotation->visitor)
		return true;
	if (current == rotation->held || current == rotation->fallback)
		return false;
	return equal_near(rotation, current, current->place + 1, true) != current;
}

msec rotation_deadline(const struct rotation *rotation)
{
	msec dwell = rotation->current->options.dwell;

	if (!has_successor(rotation))
		return NEVER;
	if (dwell == NEVER && rotation->current == rotation->visitor)
		dwell = default_screen_options.dwell;
	for (int row = 0; row < rotation->panel_rows; row++)
		if (scroll_unfinished(&rotation->scrolls[row]))
			dwell = latest(dwell, LONGEST_SCROLL);
	return after(rotation->part_started, dwell);
}

void rotation_end_part(struct rotation *rotation, msec now)
{
	const struct screen *current = rotation->current;

	if (rotation->part + 1 < rotation->part_count) {
		start_part(rotation, rotation->part + 1, now);
		return;
	}
	if (current != rotation->fallback)
		move_bookmark(bookmark_of(rotation, current), current->place + 1);
	rotation->visitor = NULL;
	start_part(rotation, 0, now);
	rotation_settle(rotation, now);
}

void rotation_cover(struct rotation *rotation, bool covered, msec now)
{
	if (covered != rotation->covered)
		resume_part(rotation, rotation->part, time_shown(rotation, now), now);
	rotation->covered = covered;
}

void rotation_visit(struct rotation *rotation, struct screen *screen, msec now)
{
	rotation->visitor = screen;
	rotation_settle(rotation, now);
	if (rotation->current == screen)
		start_part(rotation, 0, now);
}

void rotation_step(struct rotation *rotation, bool forwards, msec now)
{
	const struct screen *top = leader(rotation);

	if (!top) {
		rotation->visitor = NULL;
		return;
	}

	struct screen *screen =
		equal_near(rotation, top, rotation->current->place + forwards, forwards);

	move_bookmark(bookmark_of(rotation, screen), screen->place);
	rotation_visit(rotation, screen, now);
	if (!rotation->holding)
		rotation->visitor = NULL; /* it has an ordinary turn, which its `when` can end */
}

void rotation_hold(struct rotation *rotation, struct screen *screen)
{
	if (!screen && rotation->current != rotation->fallback)
		screen = rotation->current;
	rotation->holding = true;
	rotation->held = screen;
	rotation->visitor = NULL;
}

void rotation_resume(struct rotation *rotation, msec now)
{
	const struct screen *held = rotation->held;

	if (held)
		move_bookmark(bookmark_of(rotation, held), held->place);
	if (held && held == rotation->current)
		rotation->part_started = rotation->covered_at = now;
	rotation->holding = false;
	rotation->held = NULL;
}

void rotation_release(struct rotation *rotation, const struct screen *screen)
{
	if (rotation->visitor == screen)
		rotation->visitor = NULL;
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
