/* The inside of the board, for the files of this folder only. */
#ifndef LCDMUX_BOARD_PARTS_H
#define LCDMUX_BOARD_PARTS_H

#include "board/board.h"
#include "board/light.h"
#include "board/menu.h"
#include "board/messages.h"
#include "board/rotation.h"
#include "render/saver.h"

struct board {
	/* What there is to show. Only commands and reloads change it; a forecast borrows it. */
	const struct board_settings *settings;
	struct store *store;
	struct screens screens; /* the board owns them, and the built-in one */
	struct screen *builtin;
	uint64_t kept_changes; /* rises whenever what must survive a restart may differ */

	/* Whose turn it is. Time moves it on; a forecast has a copy of its own. */
	struct rotation rotation;
	struct messages messages;
	struct menus menus;
	struct light light;
	struct saver saver;
	struct lighting lighting;     /* of the last frame */
	const struct screen *in_view; /* the last frame's screen, if it was one */
	char overrun[MAX_NAME_LENGTH + 1];
	bool is_forecast;
};

void board_delete_screen(struct board *board, struct screen *screen);

bool board_is_configured(const struct board_settings *settings, const char *name);

/* Gives a guest another name, because the configuration takes its own. */
void board_rename_guest(struct board *board, struct screen *screen);

uint32_t board_usual_color(const struct board *board);

bool board_has_alert(const struct board *board);

void board_note_overrun(struct board *board, const struct screen *screen);

/* Draws whose turn it is, and starts that turn's time. Returns when the picture next changes. */
msec board_draw(struct board *board, struct instant now, struct frame *out);

/* Draws the showing part of the showing message, and returns how many parts it has. */
int board_draw_message(const struct board *board, struct canvas *canvas);

#endif
