/* Advances the board to an instant: decides what shows then. A dry run does so on a copy. */
#include <stdlib.h>

#include "board/internal.h"
#include "proto/base/alloc.h"

/* Deletes the screens whose ttl has ended; a dry run only leaves them out. */
static void list_active_screens(struct board *board, msec now)
{
	struct active_screens *active = &board->rotation.active;

	active->entries =
		xreallocarray(active->entries, board->screens.count, sizeof *active->entries);
	active->count = 0;
	for (struct screen *screen = TAILQ_FIRST(&board->screens.list), *next; screen;
	     screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (screen_expiry(screen) > now)
			active->entries[active->count++] =
				(struct active_screen){ screen, screen->visibility, false };
		else if (board->is_dry_run)
			rotation_forget(&board->rotation, screen);
		else
			board_delete_screen(board, screen);
	}
}

/* A page with graphs must always be counted, which tells what histories to record. */
static bool can_be_postponed(const struct screen *screen)
{
	return screen->cache->is_costly && screen->options.priority != PRIORITY_ALERT &&
	       !screen->options.graph;
}

/* Finds which screens want to show, but postpones counting the rows of costly pages. Returns when
 * to call again. If there is more work than one pass of the event loop may take, that is at once,
 * and the remaining screens stay as they were. */
static msec update_visibility(struct rotation *rotation, struct screen_pass pass)
{
	struct active_screens *active = &rotation->active;

	active->has_alerts = false;
	for (size_t i = 0; i < active->count; i++) {
		struct active_screen *entry = &active->entries[i];

		if (entry->screen->options.priority != PRIORITY_ALERT)
			continue;
		active->has_alerts = true;
		screen_update_visibility(entry->screen, true, &pass, &entry->visibility);
	}
	/* Alerts have a budget of their own, so that one never waits behind costly pages. */
	pass.work = 0;
	for (size_t i = 0; i < active->count; i++) {
		size_t index = (active->resume_at + i) % active->count;
		struct active_screen *entry = &active->entries[index];

		entry->is_postponed =
			entry->screen != rotation->current && can_be_postponed(entry->screen);
		if (!screen_update_visibility(entry->screen, !entry->is_postponed, &pass,
					      &entry->visibility)) {
			active->resume_at = index;
			return pass.evaluation->now.mono + 1;
		}
	}
	return pass.deadline;
}

/* Goes on with all the postponed pages, or with those that could show now. */
static msec count_postponed(struct rotation *rotation, bool needs_all, struct screen_pass pass)
{
	struct active_screens *active = &rotation->active;
	msec now = pass.evaluation->now.mono;

	for (size_t i = 0; i < active->count; i++) {
		size_t index = (active->resume_postponed_at + i) % active->count;
		struct active_screen *entry = &active->entries[index];

		if (!entry->is_postponed ||
		    (!needs_all && !rotation_may_change_to(rotation, entry, now)))
			continue;
		entry->is_postponed = false;
		if (!screen_update_visibility(entry->screen, true, &pass, &entry->visibility)) {
			active->resume_postponed_at = index;
			return now + 1;
		}
	}
	return pass.deadline;
}

/* An alert that is over must not be held, or it would go on hiding every message. Nor may a screen
 * that has been switched off. */
static void release_ended_screens(struct rotation *rotation)
{
	for (size_t i = 0; i < rotation->active.count; i++) {
		const struct active_screen *entry = &rotation->active.entries[i];

		if (entry->screen->disabled ||
		    (entry->screen->visibility.wanted && !entry->visibility.wanted &&
		     entry->screen->options.priority == PRIORITY_ALERT))
			rotation_release(rotation, entry->screen);
	}
}

/* The expired screens have gone, so the active screens and the list of all screens match. */
static void record_visibility(struct board *board)
{
	const struct active_screen *entry = board->rotation.active.entries;
	struct screen *screen;

	TAILQ_FOREACH(screen, &board->screens.list, link) {
		screen->visibility = entry++->visibility;
		if (screen->visibility.over_budget)
			board_note_overrun(board, screen);
	}
}

/* Which histories a page of items needs is known only once its patterns have been matched. A new
 * one has a deadline of its own, which the store tells at the next pass. */
static msec follow_histories(struct board *board, struct instant now)
{
	struct compile_context context = board_compile_context(board, now);
	struct screen *screen;
	bool changed = false;

	TAILQ_FOREACH(screen, &board->screens.list, link)
		changed |= screen_follow_histories(screen, &context);
	return changed ? now.mono + 1 : NEVER;
}

static msec update_screens(struct board *board, bool needs_all, struct instant now)
{
	struct rotation *rotation = &board->rotation;
	struct evaluation evaluation = board_evaluation(board, now);
	struct screen_pass pass = { board->store, &evaluation, .deadline = NEVER };

	list_active_screens(board, now.mono);

	msec deadline = update_visibility(rotation, pass);

	deadline = earliest(deadline, count_postponed(rotation, needs_all, pass));
	release_ended_screens(rotation);
	if (board->is_dry_run)
		return deadline;
	record_visibility(board);
	return earliest(deadline, follow_histories(board, now));
}

/* Returns when a waiting message is next dropped. */
static msec advance_messages(struct board *board, msec now)
{
	struct messages *messages = &board->messages;
	enum priority least = menus_cover(&board->menus)
				      ? PRIORITY_ALERT
				      : board->rotation.current->options.priority;

	for (;;) {
		msec deadline = messages_select(messages, least, now);

		if (!messages->showing)
			return deadline;

		int parts = board_message_parts(board);

		if (messages->part < parts && messages_deadline(messages, parts) > now)
			return deadline;
		messages_end_part(messages, parts, now);
	}
}

/* Returns when the menu, or a knob's value, goes by itself. */
static msec advance_menu(struct board *board, msec now)
{
	struct menus *menus = &board->menus;

	if (!menus_cover(menus))
		return NEVER;
	if (now < menus_deadline(menus) && !board_has_alert(board))
		return menus_deadline(menus);
	if (board->is_dry_run)
		menus->external = NULL; /* a dry run must not call its service */
	menus_close(menus);
	return NEVER;
}

/* A frame needs to know only of the pages that could show now; commands and questions need all. */
static msec advance(struct board *board, bool needs_all, struct instant now)
{
	struct rotation *rotation = &board->rotation;
	msec deadline = board->is_dry_run ? NEVER : store_advance(board->store, now);

	deadline = earliest(deadline, update_screens(board, needs_all, now));
	rotation_select(rotation, now.mono);
	deadline = earliest(deadline, advance_menu(board, now.mono));
	for (;;) {
		msec next_drop = advance_messages(board, now.mono);

		rotation_cover(rotation, board->messages.showing || menus_cover(&board->menus),
			       now.mono);
		if (rotation->covered || rotation_deadline(rotation) > now.mono)
			return earliest(deadline, next_drop);
		rotation_end_part(rotation, now.mono);
	}
}

msec board_advance(struct board *board, struct instant now)
{
	return advance(board, true, now);
}

/* Only drawing tells that a row has scrolled to its end, which may be what the turn waited for. */
msec board_compose(struct board *board, struct instant now, struct frame *out)
{
	msec turns, picture;

	do {
		turns = advance(board, board->is_dry_run, now);
		picture = board_draw(board, now, out);
	} while (rotation_deadline(&board->rotation) <= now.mono && !board->rotation.covered);
	return earliest(turns, picture);
}

struct board *board_dry_run(const struct board *board, struct instant now, struct frame *out)
{
	struct board *dry_run = xcalloc(1, sizeof *dry_run);
	struct frame unwanted;

	*dry_run = *board;
	dry_run->is_dry_run = true;
	dry_run->skips_rows = !out;
	dry_run->rotation.active.entries = NULL;
	messages_copy(&dry_run->messages, &board->messages);
	board_compose(dry_run, now, out ? out : &unwanted);
	return dry_run;
}

void board_free_dry_run(struct board *dry_run)
{
	messages_clear(&dry_run->messages);
	free(dry_run->rotation.active.entries);
	free(dry_run);
}
