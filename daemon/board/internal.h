/* The inside of the board, for the files of this folder only. */
#pragma once

#include "board/board.h"
#include "board/menu/menu.h"
#include "board/messages.h"
#include "board/rotation.h"
#include "board/screen_cache.h"
#include "render/saver.h"

/* What decides whether the panel is lit, and how brightly. */
struct light {
	enum setting mode;
	bool power;
	int32_t brightness, color; /* as commanded, or AUTOMATIC */
	struct user_text when, dimming;
	msec timeout;	  /* or NEVER */
	msec active_at;	  /* the last message or button, or the start */
	msec lit_until;	  /* after a message or button; only on auto */
	msec woken_until; /* after a button in the dark; overrides every setting */
};

/* What is showing, as far as the light cares. */
struct light_inputs {
	bool alert;
	bool message;		/* one that will end, or a menu */
	enum setting requested; /* by an external screen */
};

/* What light_decide() has decided. */
struct lighting {
	bool display_on, backlight;
	int brightness; /* in percent */
};

struct board {
	/* What there is to show. Only commands and reloads change it; a dry run borrows it. */
	const struct board_settings *settings;
	struct store *store;
	struct screens screens; /* the board owns them, and the built-in one */
	struct screen *builtin;
	uint64_t state_changes; /* rises whenever what must survive a restart may differ */
	struct dismissal_listener listener; /* or { 0 } */

	/* What shows now. It changes with time, so a dry run has its own copy. */
	struct rotation rotation;
	struct messages messages;
	struct menus menus;
	struct light light;
	struct saver saver;
	struct lighting lighting;     /* of the last frame */
	const struct screen *in_view; /* the last frame's screen, if it was one */
	char overrun[MAX_NAME_LENGTH + 1];
	bool is_dry_run;
	bool skips_rows; /* a dry run whose frame nobody wants; rows may be costly */
};

/* Takes the screen off the board, and frees it. */
void board_delete_screen(struct board *board, struct screen *screen);

/* Whether the configuration has a screen with that name. */
bool board_is_configured(const struct board_settings *settings, const char *name);

/* Gives an external screen another name, because a configured screen now has its old one. */
void board_rename_external_screen(struct board *board, struct screen *screen);

/* The backlight's colour where no screen, message or alert has its own. */
uint32_t board_usual_color(const struct board *board);

/* Whether the current screen, or any message, has the priority alert. */
bool board_has_alert(const struct board *board);

/* Advances the board, and fails if an alert is showing. */
bool board_check_no_alert(struct board *board, struct instant now, struct error *error);

/* The part of board_key() that follows board_press(). speed is that of a real knob, and else 0. */
struct menu_choice board_take_key(struct board *board, enum navigation_key key, double speed,
				  struct instant now);

/* Removes the message of board_show_failure(), if it is still there. */
void board_withdraw_failure(struct board *board);

/* Records for the log that this screen's templates took too much work. */
void board_note_overrun(struct board *board, const struct screen *screen);

/* Draws the menu, message or screen, and starts its time. Returns when the picture next changes. */
msec board_draw(struct board *board, struct instant now, struct frame *out);

/* In how many parts the showing message shows. */
int board_message_parts(const struct board *board);

/* Lights an automatic backlight for a while. */
void light_note_message(struct light *light, msec now);

/* Does what a message does. If the panel was dark, also wakes it for a while whatever is set. */
void light_note_button(struct light *light, bool dark, msec now);

/* Lowers evaluation->next_change to when the answer changes by itself. */
struct lighting light_decide(const struct light *light, struct light_inputs inputs,
			     struct evaluation *evaluation);
