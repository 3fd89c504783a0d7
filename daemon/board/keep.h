/* What of the board outlives the process, as the JSON of the state file (docs/state.md). */
#ifndef LCDMUX_BOARD_KEEP_H
#define LCDMUX_BOARD_KEEP_H

#include "board/board.h"

/* After so long, sources' values and messages are too old to come back. */
#define LONGEST_DOWNTIME HOUR

/* Rises whenever board_save_kept() may give something else. */
uint64_t board_kept_changes(const struct board *board);

/* Each sets members of the object: the screens with keep=yes and the light's settings; the
 * variables and histories; and what is saved only at a clean stop. */
void board_save_kept(const struct board *board, json_t *state);
void board_save_values(const struct board *board, struct instant now, json_t *state);
void board_save_session(const struct board *board, struct instant now, json_t *session);

/* To be called in this order. They trust nothing in the JSON, and restore what they can even if
 * they fail. Of a session, only the ages of screens count after LONGEST_DOWNTIME. */
bool board_restore_kept(struct board *board, const json_t *state, struct instant now,
			struct error *error);
bool board_restore_values(struct board *board, const json_t *state, msec downtime,
			  struct instant now, struct error *error);
bool board_restore_session(struct board *board, const json_t *session, msec downtime,
			   struct instant now, struct error *error);

#endif
