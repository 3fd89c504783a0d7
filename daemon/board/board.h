/* The board holds the screens, messages and values, applies commands to them, and says what the
 * panel should show and until when. It has no clock and does no I/O. A call that fails changes
 * nothing. */
#pragma once

#include "board/screens.h"
#include "proto/command.h"
#include "text/frame.h"

struct board;
struct message;

/* Hears of each message that someone dismisses, just before it is freed. */
struct dismissal_listener {
	void (*dismissed)(void *owner, const struct message *message);
	void *owner;
};

/* Borrows settings until the next board_configure() returns, and machine's owner for good. */
struct board *board_new(const struct board_settings *settings, struct machine machine,
			struct instant now);

/* Keeps the pushed screens, except one whose name the configuration now takes. */
void board_configure(struct board *board, const struct board_settings *settings,
		     struct instant now);

/* As board_configure(), for settings that differ only in their screens, glyphs and sources. The
 * menus and the light go on undisturbed. */
void board_configure_pages(struct board *board, const struct board_settings *settings,
			   struct instant now);

/* Accepts NULL. */
void board_free(struct board *board);

void board_set_dismissal_listener(struct board *board, struct dismissal_listener listener);

/* The values that its templates read; owned by the board. */
struct store *board_store(struct board *board);

/* Applies a command that changes something. Refuses those that only report, which the hub runs. */
bool board_apply(struct board *board, const struct command *command, struct instant now,
		 struct error *error);

/* Creates or replaces a pushed screen all at once. */
bool board_put_screen(struct board *board, const struct screen_spec *spec, struct instant now,
		      struct error *error);

/* Call when a button is pressed. Returns false if the panel was dark: the press then only lights
 * it. */
bool board_press(struct board *board, struct instant now);

/* Opens the menu with that name, or the root menu if name is NULL. Fails during an alert. */
bool board_open_menu(struct board *board, const char *name, struct instant now,
		     struct error *error);

/* Handles a navigation key. Returns the action that it has chosen, if any, for the caller to
 * run. */
struct menu_choice board_key(struct board *board, enum navigation_key key, struct instant now);

/* Tells the user at the panel that an action has failed: in the open menu, or as a message. */
void board_show_failure(struct board *board, const char *text, struct instant now);

/* Decides which screen, message or menu shows now. The time of each starts with its first frame, so
 * none is skipped undrawn. Returns when a screen or a waiting message next comes or goes, or
 * NEVER. */
msec board_advance(struct board *board, struct instant now);

/* Advances, and draws. Returns when the frame can next change with no input, or NEVER. */
msec board_compose(struct board *board, struct instant now, struct frame *out);

/* For how long after the last frame the values that have changed since can wait. Those that the
 * glass does not show are looked at together; for one that it may show, this is 0. */
msec board_pause_for_values(const struct board *board, msec now);

/* Composes a copy of the board, so that a report can say what shows now without changing anything.
 * Fills *out; if that is NULL, no rows are rendered. Use the copy only as a const board. */
struct board *board_dry_run(const struct board *board, struct instant now, struct frame *out);

/* Call before the board itself changes, because the copy borrows from it. */
void board_free_dry_run(struct board *dry_run);

/* Appends lines that say why a screen is showing, or is not. It must be active in the dry run. */
void board_explain(const struct board *dry_run, const struct screen *screen,
		   struct evaluation *evaluation, struct strbuf *out);

/* Draws one part of what screen_render_all() gave, unscrolled, and returns how many parts there
 * are. The screen need not be on the board. */
int board_draw_part(const struct board *board, const struct screen *screen, const struct rows *all,
		    int part, struct frame *out);

/* What is needed to compile a template against the board's values. Valid until the next
 * board_configure(). */
struct compile_context board_compile_context(struct board *board, struct instant now);

/* For running a template as the board does. */
struct evaluation board_evaluation(const struct board *board, struct instant now);

/* Draws the frame that stays on the panel after the daemon exits. */
void board_draw_goodbye(const struct board *board, struct frame *out);

/* As of the last board_advance(). Its pointers last until the next call that changes the board. */
struct board_status {
	const struct screens *screens;
	const struct active_screens *active; /* NULL except in a dry run */
	const struct screen *current; /* has the turn, even if covered; NULL if just deleted */
	const struct screen *held;    /* or NULL */
	const char *overrun; /* the last screen whose templates took too much work, or "" */
	const struct menus *menus;
	bool holding;
	bool message_showing, menu_open;
	size_t messages_waiting;
	uint64_t messages_dropped;
	enum setting backlight_mode;
	bool backlight; /* lit, apart from any blinking */
	bool power;
	int brightness;
	uint32_t color;			     /* where no screen, message or alert has its own */
	int32_t brightness_mode, color_mode; /* as commanded, or AUTOMATIC */
};

struct board_status board_status(const struct board *board);
