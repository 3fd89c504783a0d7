/* The screen for when there is no other: host name, address and time. */
#ifndef LCDMUX_BOARD_BUILTIN_H
#define LCDMUX_BOARD_BUILTIN_H

#include "board/screen.h"

/* Not a NAME, so that no user's screen can be mistaken for it. */
#define BUILTIN_NAME "(builtin)"

/* Replaces the rows of screen with those that suit the panel. */
void builtin_lay_out(struct screen *screen, int cols, int rows, const struct compiler *compiler);

#endif
