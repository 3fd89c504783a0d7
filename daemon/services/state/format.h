/* The content of the state file, which docs/state.md describes. No I/O. */
#ifndef LCDMUX_STATE_FORMAT_H
#define LCDMUX_STATE_FORMAT_H

#include "board/board.h"
#include "store/replays.h"

/* A moment that another process can measure from. */
struct moment {
	struct instant now;
	char boot_id[40];
	msec uptime;
};

/* Returns the text for free(). With stop, it includes what is saved only at a clean stop. */
char *state_encode(const struct board *board, const struct replays *replays,
		   const struct moment *stop);

enum state_verdict { STATE_WHOLE, STATE_DAMAGED, STATE_NEWER };

/* Restores as much as it can. *error is set unless the state was whole. */
enum state_verdict state_decode(const char *bytes, size_t length, struct board *board,
				struct replays *replays, const struct moment *start,
				struct error *error);

#endif
