/* Saves and restores the board as the JSON of the state file (docs/state.md). The restore functions
 * trust nothing in the JSON, and restore what they can even if they fail. Call them in the order in
 * which they are declared. */
#pragma once

#include "board/board.h"

/* After so long, sources' values and messages are too old to come back. */
#define LONGEST_DOWNTIME HOUR

/* Rises whenever board_save_kept() may give something else. */
uint64_t board_kept_changes(const struct board *board);

/* Adds the screens with keep=yes, and the settings of the light. */
void board_save_kept(const struct board *board, json_t *state);

/* Adds the variables and the histories. */
void board_save_values(const struct board *board, struct instant now, json_t *state);

/* Adds what is saved only at a clean stop: sources' values, endless messages, and screens' ages. */
void board_save_session(const struct board *board, struct instant now, json_t *session);

/* Reads what board_save_kept() wrote. */
bool board_restore_kept(struct board *board, const json_t *state, struct instant now,
			struct error *error);

/* Reads what board_save_values() wrote. */
bool board_restore_values(struct board *board, const json_t *state, msec downtime,
			  struct instant now, struct error *error);

/* Reads what board_save_session() wrote. After LONGEST_DOWNTIME, it reads only the screens'
 * ages. */
bool board_restore_session(struct board *board, const json_t *session, msec downtime,
			   struct instant now, struct error *error);
