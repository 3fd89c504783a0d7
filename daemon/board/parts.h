/* The inside of the board, for the files of this folder only. */
#ifndef LCDMUX_BOARD_PARTS_H
#define LCDMUX_BOARD_PARTS_H

#include "board/board.h"
#include "board/light.h"
#include "board/messages.h"
#include "board/rotation.h"
#include "render/saver.h"

struct board {
	const struct board_settings *settings;
	struct store *store;
	struct screens screens; /* the board owns them, and the rotation's fallback */
	struct rotation rotation;
	struct messages messages;
	struct light light;
	struct saver saver;

	struct lighting lighting;     /* of the last frame */
	const struct screen *in_view; /* the last frame's screen, if it was one */
	uint64_t kept_changes;	      /* rises whenever what must survive a restart may differ */
};

void board_delete_screen(struct board *board, struct screen *screen);

#endif
